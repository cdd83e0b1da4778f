// Package host runs a case from Go: load it, step it, read its fields, close it.
package host

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
)

// Options say how to run a case. The zero value takes the best engine.
type Options struct {
	Backend string   // "auto", "gpu" or "cpu"
	Device  int      // as `sdpd devices` numbers them
	Set     []string // overrides, such as "fluid.kT=0.025"
}

// Simulation is a case on an engine. It serves one goroutine at a time.
type Simulation struct {
	inner  *sim.Simulation
	frame  *model.Frame // of the present step, once read
	closed bool
}

var errClosed = errors.New("the simulation is closed")

// Load starts a case file, or the built-in case of that name, at time 0.
func Load(path string, o Options) (*Simulation, error) {
	c, err := casefile.Load(path, o.Set)
	if err != nil {
		return nil, err
	}
	if o.Backend == "" {
		o.Backend = sim.Auto
	}
	target, err := sim.Choose(o.Backend, o.Device)
	if err != nil {
		return nil, err
	}
	inner, err := target.Open(c)
	if err != nil {
		return nil, err
	}
	return &Simulation{inner: inner}, nil
}

// Engine describes the engine and its device.
func (s *Simulation) Engine() string { return s.inner.Target.String() }

// Time is the present time.
func (s *Simulation) Time() float64 { return s.inner.Clock.Time }

// Step takes n steps.
func (s *Simulation) Step(n int) error {
	if s.frame = nil; s.closed {
		return errClosed
	}
	if n < 0 {
		return fmt.Errorf("cannot take %d steps", n)
	}
	return s.inner.Step(int64(n))
}

// AdvanceTo runs until a time or, if the case gives time.step, until the nearest step.
func (s *Simulation) AdvanceTo(time float64) error {
	if s.frame = nil; s.closed {
		return errClosed
	}
	if !(s.inner.Snap(time) >= s.Time()) || math.IsInf(time, 0) {
		return fmt.Errorf("cannot advance from t = %g to %g", s.Time(), time)
	}
	return s.inner.AdvanceTo(time)
}

// Fields names what Field can read: the columns of a CSV frame, but for the id.
func (s *Simulation) Fields() []string { return s.inner.Model.FrameColumns(s.inner.Model.Dim) }

// Field returns a value for each fluid particle, by id.
func (s *Simulation) Field(name string) (values []float64, err error) {
	column, dim := slices.Index(s.Fields(), name), s.inner.Model.Dim
	switch {
	case s.closed:
		return nil, errClosed
	case column < 0:
		return nil, fmt.Errorf("there is no field %q; the fields are %v", name, s.Fields())
	case s.frame == nil:
		if s.frame, err = s.inner.Frame(); err != nil {
			return nil, err
		}
	}
	if column >= 2*dim {
		return slices.Clone(append([][]float64{s.frame.Density}, s.frame.Species...)[column-2*dim]), nil
	}
	for _, vector := range [][]model.Vector{s.frame.Position, s.frame.Velocity}[column/dim] {
		values = append(values, vector[column%dim])
	}
	return values, nil
}

// Close frees the engine. A second call does nothing.
func (s *Simulation) Close() error {
	if s.closed {
		return nil
	}
	s.closed = true
	return s.inner.Close()
}
