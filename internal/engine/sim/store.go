package sim

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/base/version"
	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// Checkpoint has all that the simulation needs to go on. Its Particles come from the
// engine, so they must be read before the next step. They fail after any fault, or
// a reset of the device.
func (s *Simulation) Checkpoint() (*checkpoint.Checkpoint, error) {
	if err := s.gather(); err != nil {
		return nil, err
	}
	coat, err := s.Coat()
	if err != nil {
		return nil, err
	}
	m, clock := s.Model, s.Clock
	clock.Errors = slices.Clone(clock.Errors)
	return &checkpoint.Checkpoint{Particles: particle.Await(s.Engine.ExportState), Header: checkpoint.Header{
		Program: version.String(), Dim: m.Dim, Sites: m.Domain.Sites, Spacing: m.Domain.Spacing, FluidParticles: m.FluidParticles, FluidSites: m.FluidSites(),
		Species: m.SpeciesNames(), Physics: m.Physics, Clock: clock, Course: m.Course(), Moving: m.Moving, Shifting: m.Shifted, Coat: coat,
		Events: len(m.Events) > 0,
		Bodies: m.BodyCount(), BodySeed: m.BodySeed(),
		Output: checkpoint.Output{Every: m.Output.Every, SeriesEvery: m.Output.SeriesEvery, Seconds: s.Seconds},
	}}, nil
}

// Changes lists the keys that keep a case from continuing a stored run.
func Changes(c *casefile.Case, stored *checkpoint.Checkpoint) []string {
	keys := c.ChangedFrom(stored.Physics)
	if c.Fluid.Scheme != casefile.AutoScheme && c.Fluid.Scheme != stored.Course.Scheme {
		keys = append(keys, "fluid.scheme")
	}
	return keys
}

// ErrMismatch tells that a checkpoint's particles do not fit its case.
var ErrMismatch = errors.New("its particles are not those of its settings")

// PrepareStored is Prepare for a case that continues a stored run, and has no Changes.
func (t Target) PrepareStored(c *casefile.Case, stored *checkpoint.Checkpoint) (*model.Model, error) {
	c.KeepIntervals(stored.Output.Every, stored.Output.SeriesEvery)
	m, err := t.prepareOn(c, stored.Course)
	if err != nil {
		return nil, err
	}
	if stored.Sites != m.Domain.Sites || stored.FluidParticles != m.FluidParticles || len(stored.Species) != len(m.Species) || stored.Bodies != m.BodyCount() ||
		m.Coating != nil && !m.Coating.Fits(stored.Coat) {
		return nil, ErrMismatch
	}
	return m, nil
}

// PrepareEdited is PrepareStored for a run whose state or parameters have been
// changed. Its forecasts come from the stored state, and not from the case's start.
// That state is then in memory, with the compressions that suit the model.
func (t Target) PrepareEdited(c *casefile.Case, stored *checkpoint.Checkpoint) (*model.Model, error) {
	c.KeepIntervals(stored.Output.Every, stored.Output.SeriesEvery)
	m, start, err := model.New(c, stored.Saved())
	if err != nil {
		return nil, err
	}
	course := stored.Course
	course.SoundSpeed = max(course.SoundSpeed, m.Fluid.SoundSpeed)
	forecast := m.Fluid.SoundSpeed
	m.Follow(course)
	state, err := particle.Collect(stored.Particles, m.Particles)
	if err != nil {
		return nil, err
	}
	if state.Compression = nil; m.Shifted {
		for chunk, err := range start {
			if err != nil {
				return nil, err
			}
			state.Compression = append(state.Compression, chunk.Compression...)
		}
	}
	state.ForgetSides()
	floats.Scale(m.CompressionFrom(forecast), state.Compression)
	stored.Particles = state.Source()
	return m, nil
}

// prepareOn builds the model of a run that has settled its course.
func (t Target) prepareOn(c *casefile.Case, course model.Course) (*model.Model, error) {
	settled := *c
	settled.Fluid.Scheme = course.Scheme
	m, _, err := t.Prepare(&settled)
	if err == nil {
		m.Follow(course)
	}
	return m, err
}

// Resume continues a stored run.
func (t Target) Resume(m *model.Model, stored *checkpoint.Checkpoint) (*Simulation, error) {
	s, err := t.Start(m, stored.Particles, stored.Clock)
	if err == nil {
		s.Seconds, err = stored.Output.Seconds, s.LoadCoat(stored.Coat)
	}
	return s, err
}
