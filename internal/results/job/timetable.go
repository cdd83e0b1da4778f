package job

import (
	"math"

	"sdpd/internal/engine/sim"
)

// A timetable gives the times of output.
type timetable struct {
	*sim.Simulation
	end, slack float64
}

func newTimetable(s *sim.Simulation) timetable {
	m := s.Model
	return timetable{s, max(s.Snap(m.Time.End), m.Time.Step), 1e-6 * min(m.Output.Every, m.Output.SeriesEvery, m.Time.End)}
}

func (t timetable) finished() bool { return t.Clock.Time >= t.end-t.slack }

func (t timetable) next() float64 {
	next := t.end
	for _, interval := range []float64{t.Model.Output.Every, t.Model.Output.SeriesEvery} {
		interval = max(interval, t.Model.Time.Step)
		n := math.Floor(t.Clock.Time / interval)
		for t.Snap(n*interval) <= t.Clock.Time+t.slack {
			n++
		}
		if time := t.Snap(n * interval); time < next-t.slack {
			next = time
		}
	}
	return next
}

// due reports whether now is the end, or the time of an output with the given interval.
func (t timetable) due(interval float64) bool {
	return t.finished() || math.Abs(t.Snap(math.Round(t.Clock.Time/interval)*interval)-t.Clock.Time) <= t.slack
}
