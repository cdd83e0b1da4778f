package sim

import (
	"errors"

	"sdpd/internal/base/version"
	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
)

// Checkpoint reads back all that the simulation needs to go on. It fails after
// any fault or reset of the device.
func (s *Simulation) Checkpoint() (*checkpoint.Checkpoint, error) {
	state, err := s.Engine.State()
	if err != nil {
		return nil, err
	}
	m := s.Model
	return &checkpoint.Checkpoint{State: state, Header: checkpoint.Header{
		Program: version.String(), Dim: m.Dim, Sites: m.Domain.Sites, Spacing: m.Domain.Spacing, FluidParticles: m.FluidParticles,
		Species: m.SpeciesNames(), Physics: m.Physics, Clock: s.Clock,
		Output: checkpoint.Output{Every: m.Output.Every, SeriesEvery: m.Output.SeriesEvery, Seconds: s.Seconds},
	}}, nil
}

// Changes lists the keys that keep a case from continuing a stored run.
func Changes(c *casefile.Case, stored *checkpoint.Checkpoint) []string {
	return c.ChangedFrom(stored.Physics)
}

// ErrMismatch tells that a checkpoint's particles do not fit its case.
var ErrMismatch = errors.New("its particles are not those of its settings")

// PrepareStored is Prepare for a case that continues a stored run, and has no Changes.
func (t Target) PrepareStored(c *casefile.Case, stored *checkpoint.Checkpoint) (*model.Model, error) {
	c.KeepIntervals(stored.Output.Every, stored.Output.SeriesEvery)
	m, _, err := t.Prepare(c)
	if err != nil {
		return nil, err
	}
	if stored.Sites != m.Domain.Sites || stored.FluidParticles != m.FluidParticles || len(stored.Species) != len(m.Species) {
		return nil, ErrMismatch
	}
	return m, nil
}

// PrepareEdited is PrepareStored for a run whose state or parameters have been
// changed. Its forecasts come from the stored state, and not from the case's start.
func (t Target) PrepareEdited(c *casefile.Case, stored *checkpoint.Checkpoint) (*model.Model, error) {
	c.KeepIntervals(stored.Output.Every, stored.Output.SeriesEvery)
	m, _, err := model.New(c, stored.Saved())
	return m, err
}

// Resume continues a stored run, whose state it takes over.
func (t Target) Resume(m *model.Model, stored *checkpoint.Checkpoint) (*Simulation, error) {
	state := stored.State
	stored.State = nil
	s, err := t.Start(m, state, stored.Clock)
	if err == nil {
		s.Seconds = stored.Output.Seconds
	}
	return s, err
}
