package host

import (
	"context"
	"math"
	"slices"

	"sdpd/internal/engine/sim"
	"sdpd/internal/results/job"
)

// Simulation is a case on an engine. It serves one goroutine at a time.
type Simulation struct {
	inner   *sim.Simulation
	recipe  *recipe
	history *history
	frame   *Frame // of the present step, once read
	view    *view  // of the last picture
	closed  bool
}

// A history is what outlasts the engine, which a change may replace.
type history struct {
	warnings []string
	rows     [][]float64
}

// Progress is how far a run has come.
type Progress struct {
	Time, End float64
	Step      int64
	Particles int // of the fluid
}

func progressOf(s *sim.Simulation, end float64) Progress {
	return Progress{Time: s.Clock.Time, End: end, Step: s.Clock.Step, Particles: s.Model.FluidParticles}
}

var errClosed = refuse("the simulation is closed")

// Engine describes the engine and its device.
func (s *Simulation) Engine() string { return s.inner.Target.String() }

// Backend is "gpu" or "cpu".
func (s *Simulation) Backend() string { return s.inner.Target.Backend }

// End is the case's time.end.
func (s *Simulation) End() float64 { return s.inner.Model.Time.End }

// Time is the present time.
func (s *Simulation) Time() float64 { return s.inner.Clock.Time }

// Steps is the number of steps since time 0.
func (s *Simulation) Steps() int64 { return s.inner.Clock.Step }

// Warnings lists those of the case, then those that the run has raised. Each
// stands once, and the list only grows.
func (s *Simulation) Warnings() []string {
	s.keepWarnings()
	return slices.Clone(s.history.warnings)
}

func (s *Simulation) keepWarnings() {
	for _, text := range s.inner.Warnings() {
		if !slices.Contains(s.history.warnings, text) {
			s.history.warnings = append(s.history.warnings, text)
		}
	}
}

// settle makes the state that of one time, after an Advance that was stopped.
func (s *Simulation) settle() error {
	if s.closed {
		return errClosed
	}
	return mark(s.inner.Settle())
}

// Advance runs until a time or, if the case gives time.step, until the nearest
// step. It may pass time.end. It takes the steps that [Case.Run] takes, and fills
// the [Simulation.Series].
//
// progress, unless it is nil, is called twenty times a second or more, or after
// each step that takes longer; reactions at rest take up to 48 steps at a time. If ctx ends, Advance returns its cause as promptly.
// Another Advance then ends with the bytes of an unbroken one, unless the state has
// been read in between. So too for a read from within progress.
func (s *Simulation) Advance(ctx context.Context, until float64, progress func(Progress)) error {
	if err := s.checkEnd(until); err != nil {
		return err
	}
	for until = s.inner.Snap(until); s.Time() < until; {
		if ctx.Err() != nil {
			return markUnder(ctx, context.Cause(ctx))
		}
		if err := s.leave(job.NewTimetable(s.inner, until).Proceed); err != nil {
			return err
		}
		if progress != nil {
			progress(progressOf(s.inner, until))
		}
	}
	return nil
}

func (s *Simulation) checkEnd(time float64) error {
	if s.closed {
		return errClosed
	}
	if !(s.inner.Snap(time) >= sim.Tidy(s.Time())) || math.IsInf(time, 0) {
		return refuse("cannot advance from t = %g to %g", s.Time(), time)
	}
	return nil
}

// leave takes steps. The row of the present time is written only now, so that it shows any changes.
func (s *Simulation) leave(steps func() error) error {
	if s.frame = nil; s.closed {
		return errClosed
	}
	if err := s.recordRow(); err != nil {
		return mark(err)
	}
	return mark(steps())
}

// AdvanceTo runs until a time or, if the case gives time.step, until the nearest
// step. Unlike [Simulation.Advance], it does not stop for the series on the way.
func (s *Simulation) AdvanceTo(time float64) error {
	if err := s.checkEnd(time); err != nil {
		return err
	}
	if err := s.settle(); err != nil {
		return err
	}
	return s.leave(func() error { return s.inner.AdvanceTo(time) })
}

// Step takes n steps, and does not stop for the series on the way.
func (s *Simulation) Step(n int) error {
	if n < 0 {
		return refuse("cannot take %d steps", n)
	}
	if err := s.settle(); err != nil {
		return err
	}
	return s.leave(func() error { return s.inner.Step(int64(n)) })
}

// Close frees the engine. A second call does nothing.
func (s *Simulation) Close() error {
	if s.closed {
		return nil
	}
	s.closed = true
	return mark(s.inner.Close())
}
