package kinetics

import (
	"math"
	"slices"

	"sdpd/internal/base/parallel"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/noise"
)

// Event is one direction of a reaction among whole molecules.
type Event struct {
	Key        string
	Propensity *formula.Node // firings a unit of time in one particle, from concentrations
	Change     []casefile.Term
}

// Network is the chemistry of whole molecules.
type Network struct {
	Events    []Event
	Molecules float64 // in a particle at concentration 1
	Sensed    []bool  // by species: some propensity depends on it
}

// A leap turns over at most this share of any species that a propensity depends
// on. It is taken only if it stands for at least LeapWorth exact events.
const (
	LeapShare = 0.02
	LeapWorth = 4
)

// Firer fires the events of a Network. It serves one goroutine.
type Firer struct {
	network           *Network
	propensities      *formula.Evaluator
	c, next, turnover []float64
}

// Firer makes a firer of the network.
func (n *Network) Firer() *Firer {
	nodes := make([]*formula.Node, len(n.Events))
	for i, e := range n.Events {
		nodes[i] = e.Propensity
	}
	vector := func() []float64 { return parallel.Scratch[float64](len(n.Sensed)) }
	return &Firer{n, formula.Compile(nodes...).Evaluator(), vector(), vector(), vector()}
}

func (f *Firer) at(x [3]float64, t float64, counts []float64) []float64 {
	for s, count := range counts {
		f.c[s] = count / f.network.Molecules
	}
	return f.propensities.At(x, t, f.c)
}

// Outcome tells how Advance ended.
type Outcome int

// The outcomes.
const (
	Done Outcome = iota
	BadPropensity
	TooManyEvents
)

// Advance fires events over a span of time: one by one (Gillespie's direct
// method), or in midpoint leaps where counts are high. Formulas see the middle
// of the span as the time. After a BadPropensity, event is the one at fault.
func (f *Firer) Advance(x [3]float64, t, span float64, counts []float64, random *noise.Stream) (outcome Outcome, event int) {
	t += span / 2
	left, caution := span, 1.0
	for range MaxAttempts {
		a := f.at(x, t, counts)
		total := 0.0
		for e, rate := range a {
			if !(rate >= 0) || math.IsInf(rate, 0) {
				return BadPropensity, e
			}
			total += rate
		}
		if leap := min(left, caution*f.longestLeap(a, counts)); leap*total >= LeapWorth {
			if caution /= 2; f.leap(x, t, leap, a, counts, random) {
				left, caution = left-leap, 1
			}
		} else if left -= -math.Log(random.Uniform()) / total; left > 0 {
			f.apply(counts, pick(a, total*random.Uniform()), 1)
		}
		if left <= 0 {
			return Done, 0
		}
	}
	return TooManyEvents, 0
}

func pick(a []float64, target float64) (chosen int) {
	for e, rate := range a {
		if rate > 0 && target >= 0 {
			chosen = e
		}
		target -= rate
	}
	return chosen
}

func (f *Firer) apply(counts []float64, event int, times float64) {
	for _, term := range f.network.Events[event].Change {
		counts[term.Species] += times * term.Count
	}
}

func (f *Firer) longestLeap(a, counts []float64) float64 {
	clear(f.turnover)
	for e, rate := range a {
		for _, term := range f.network.Events[e].Change {
			f.turnover[term.Species] += math.Abs(term.Count) * rate
		}
	}
	longest := math.Inf(1)
	for s, sensed := range f.network.Sensed {
		if sensed {
			longest = min(longest, LeapShare*max(counts[s], 1)/f.turnover[s])
		}
	}
	return longest
}

// leap reports false, and changes nothing, if a count would turn negative.
func (f *Firer) leap(x [3]float64, t, leap float64, a, counts []float64, random *noise.Stream) bool {
	copy(f.next, counts)
	for e, rate := range a {
		f.apply(f.next, e, rate*leap/2)
	}
	a = f.at(x, t, f.next)
	copy(f.next, counts)
	for e, rate := range a {
		f.apply(f.next, e, random.Poisson(max(rate, 0)*leap))
	}
	if slices.Min(f.next) < 0 {
		return false
	}
	copy(counts, f.next)
	return true
}
