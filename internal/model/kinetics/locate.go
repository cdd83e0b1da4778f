package kinetics

import (
	"math"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// The solver finds the time of an event by halving the step that passes it, until that
// changes nothing by more than a small share of the tolerance. The first half is taken if
// it stays short of the event. So the step that fires it ends just beyond its threshold.

// locatingShare is of the tolerance.
const locatingShare = 1e-4

// Begin takes up a particle at the start, and fires any events that are due there. A fault
// of theirs is left for the run to report.
func (s *Solver) Begin(x [3]float64, c []float64) {
	if s.Triggers = (particle.Triggers{}); s.watch != nil {
		s.Advance(x, 0, 0, c)
	}
}

// timeAt is the time that the triggers see.
func (s Stretch) timeAt(elapsed float64, last bool) float64 {
	if last {
		return s.To
	}
	return min(s.From+elapsed, s.To)
}

// timedAt gives the conditions on time that hold after a step.
func (s Stretch) timedAt(last bool) uint32 {
	if last {
		return s.AtEnd
	}
	return s.During
}

// crosses reports whether the step in hand would take a comparison to another side.
func (s *Solver) crosses(x [3]float64, t float64, c []float64) bool {
	for i := range c {
		s.y[i] = c[i] + s.change[i]
	}
	return s.watch.sidesOf(x, t, s.y).differFrom(s.Triggers)
}

// isFine reports whether the step in hand, which ends at t, is short enough to tell the time of an event.
func (s *Solver) isFine(t, h float64, c []float64) bool {
	share := max(1e-15, locatingShare*s.system.Tolerance)
	for i, change := range s.change {
		if math.Abs(change) > share*errorScale(c[i], change, s.system.Floors[i]) {
			return false
		}
	}
	return !s.watch.Clocked || h <= share*t
}

// settle fires the events that are due. If they do not come to rest, or leave no number, it names the culprit.
func (s *Solver) settle(x [3]float64, t float64, timed uint32, c []float64) (culprit int, settled bool) {
	before := s.watch.firings
	if !s.watch.settle(x, t, timed, c, &s.Triggers) {
		return len(c) + s.watch.latest, false
	}
	if s.watch.firings == before {
		return 0, true
	}
	for i, value := range c {
		if !(math.Abs(value) <= math.MaxFloat64) {
			return i, false
		}
	}
	if s.Visit != nil {
		s.Visit(t, c)
	}
	return 0, true
}

// noteEvents leaves to the single solver each particle of a row in which an event may be
// due, after some share of the span.
func (r *RowSolver) noteEvents(row formula.Row, span, share float64, excess []float64, particleAt func(k int) int) {
	if r.sides == nil {
		return
	}
	w, stretch, n := r.single.watch, r.single.stretchesOf(row.Time, span)[0], row.Len()
	row.Time = stretch.timeAt(share*span, share == 1)
	r.sides.Over(&row, r.sideValues)
	var judged sides
	holding := w.triggersAt(judged, stretch.During)
	for k := range excess {
		var now sides
		for i := range formula.Sides * len(w.Parts) {
			now[i%formula.Sides] |= uint32(r.sideValues[i*n+k]) << (i / formula.Sides)
		}
		if now != judged { // neighbours are mostly on the same sides
			judged, holding = now, w.triggersAt(now, stretch.During)
		}
		if memory := r.Triggers[particleAt(k)]; now.differFrom(memory) || holding != memory[particle.Turned]^w.Initial {
			excess[k] = math.Inf(1)
		}
	}
}
