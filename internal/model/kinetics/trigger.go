package kinetics

import (
	"math/bits"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// sides has a mask of the parts for each of formula.Sides.
type sides [formula.Sides]uint32

// A watch looks at the triggers of one particle, and fires its events.
type watch struct {
	*EventSet
	sideFormulas, truths, priorities, values, scales *formula.Evaluator
	assignments                                      []casefile.Assignment
	owners                                           []int
	inputs, noted                                    []float64
	// firings counts them until it is reset, and latest is the event of the last.
	firings, latest int
}

func (e *EventSet) watch() *watch {
	evaluator := func(nodes []*formula.Node) *formula.Evaluator { return formula.Compile(nodes...).Evaluator() }
	w := &watch{EventSet: e, sideFormulas: evaluator(e.SideFormulas()), truths: evaluator(e.Truths), priorities: evaluator(e.Priorities())}
	w.assignments, w.owners = e.Assignments()
	var values, scales []*formula.Node
	for _, a := range w.assignments {
		values, scales = append(values, a.Value), append(scales, a.Scale)
	}
	w.values, w.scales, w.inputs, w.noted = evaluator(values), evaluator(scales), vector(formula.Sides*len(e.Parts)), vector(len(values))
	return w
}

func (w *watch) sidesOf(x [3]float64, t float64, c []float64) (s sides) {
	for k, holds := range w.sideFormulas.At(x, t, c) {
		s[k%formula.Sides] |= uint32(holds) << (k / formula.Sides)
	}
	return s
}

// differFrom reports whether any comparison has left the side that a particle remembers.
func (s sides) differFrom(memory particle.Triggers) bool {
	return s[formula.Below] != memory[particle.WasBelow] || s[formula.Above] != memory[particle.WasAbove]
}

// triggersAt takes some parts as level, whatever side they are on.
func (w *watch) triggersAt(s sides, level uint32) (holding uint32) {
	s = sides{formula.Below: s[formula.Below] &^ level, formula.Above: s[formula.Above] &^ level, formula.Level: s[formula.Level] | level}
	for k := range w.inputs {
		w.inputs[k] = float64(s[k%formula.Sides] >> (k / formula.Sides) & 1)
	}
	for i, truth := range w.truths.At([3]float64{}, 0, w.inputs) {
		holding |= uint32(truth) << i
	}
	return holding
}

// settle fires the events that are due, and those that they set off, one at a time. A
// comparison that has changed sides is first taken as level, which it was on its way.
// It reports false if the events do not come to rest.
func (w *watch) settle(x [3]float64, t float64, timed uint32, c []float64, memory *particle.Triggers) bool {
	var due uint32
	now := w.sidesOf(x, t, c)
	passing := memory[particle.WasBelow]&now[formula.Above] | memory[particle.WasAbove]&now[formula.Below]
	for range MaxRounds {
		holding := w.triggersAt(now, passing|timed)
		risen := holding &^ (memory[particle.Turned] ^ w.Initial)
		*memory = particle.Triggers{particle.Turned: holding ^ w.Initial, particle.WasBelow: now[formula.Below], particle.WasAbove: now[formula.Above]}
		if again := risen & due; again != 0 {
			w.latest = bits.TrailingZeros32(again)
			return false
		}
		if due = (due | risen) & (holding | w.Persistent); due == 0 {
			if passing == 0 {
				return true
			}
			passing = 0
			continue
		}
		event := w.firstOf(due, x, t, c)
		w.fire(event, risen&w.ValuesFromTrigger|1<<event&^w.ValuesFromTrigger, x, t, c)
		due, passing, now = due&^(1<<event), passing&^w.Disturbs[event], w.sidesOf(x, t, c)
	}
	return false
}

// firstOf takes the earliest in the list among those of the highest priority.
func (w *watch) firstOf(due uint32, x [3]float64, t float64, c []float64) int {
	first, priorities := bits.TrailingZeros32(due), w.priorities.At(x, t, c)
	for i, priority := range priorities {
		if due>>i&1 == 1 && priority > priorities[first] {
			first = i
		}
	}
	return first
}

// fire notes the values of some events as they are now, then gives those of one to the species.
func (w *watch) fire(event int, noting uint32, x [3]float64, t float64, c []float64) {
	values, scales := w.values.At(x, t, c), w.scales.At(x, t, c)
	for k, owner := range w.owners {
		if noting>>owner&1 == 1 {
			w.noted[k] = values[k]
		}
		if owner == event {
			c[w.assignments[k].Species] = w.noted[k] * scales[k]
		}
	}
	w.firings, w.latest = w.firings+1, event
}
