package job

import (
	"math"

	"sdpd/internal/engine/sim"
)

// Timetable leads a simulation through its times of output, up to an end. Every
// run that keeps one takes the same steps, whether it writes a folder or not.
type Timetable struct {
	*sim.Simulation
	end, slack float64
}

// NewTimetable takes an end that Snap has given.
func NewTimetable(s *sim.Simulation, end float64) Timetable {
	m := s.Model
	return Timetable{s, end, 1e-6 * min(m.Output.Every, m.Output.SeriesEvery, m.Time.End)}
}

// wholeRun has at least one step.
func wholeRun(s *sim.Simulation) Timetable {
	return NewTimetable(s, max(s.Snap(s.Model.Time.End), s.Model.Time.Step))
}

func (t Timetable) finished() bool { return t.Reached(t.end) }

// Proceed steps for a moment, and never past the next time of output.
func (t Timetable) Proceed() error {
	if t.Clock.Leg.End > t.end {
		if err := t.Settle(); err != nil || t.Clock.Time >= t.end {
			return err
		}
	}
	if !t.Clock.InLeg() {
		if err := t.Plan(t.next()); err != nil {
			return err
		}
	}
	return t.Continue()
}

func (t Timetable) next() float64 {
	next := t.end
	for _, interval := range []float64{t.Model.Output.Every, t.Model.Output.SeriesEvery} {
		if time := t.After(t.Clock.Time, interval); time < next-t.slack {
			next = time
		}
	}
	return next
}

// After gives the first time of an output with the given interval that follows another time.
func (t Timetable) After(time, interval float64) float64 {
	interval = max(interval, t.Model.Time.Step)
	n := math.Floor(time / interval)
	for t.Snap(n*interval) <= time+t.slack {
		n++
	}
	return t.Snap(n * interval)
}

// Reached reports whether the clock has come to a time of output.
func (t Timetable) Reached(time float64) bool { return t.Clock.Time >= time-t.slack }

// due reports whether the leg has come to the end, or to an output with the given
// interval. One that was taken back, or was very short, has come to none.
func (t Timetable) due(interval float64) bool {
	return t.finished() || t.Reached(t.After(t.Clock.Leg.Start, interval))
}
