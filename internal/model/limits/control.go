package limits

import (
	"math"
	"slices"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// Controlled reports whether an estimate of the error bounds the species' updates.
// In a moving fluid they are short enough for diffusion alone.
func (m *Model) Controlled() bool {
	return m.Time.Step == 0 && (m.Time.SpeciesEvery == 0 || !m.Moving) && m.Chemistry.Molecules == 0 && m.Diffuses() && (!m.Moving || m.Kinetics != nil)
}

// Retries reports whether a leg whose error is too large is taken again. Only reactions
// and formulas of time can make it jump, and a moving fluid is too dear to keep a copy of.
func (m *Model) Retries() bool {
	return m.Controlled() && (m.Balanced || m.Timed || m.Coating.Reacts()) && !m.Moving
}

// chooseSplitting takes the balanced step, which holds a steady state exactly. With a
// given step it could not shorten itself for a fast transient, as Strang's need not.
func (m *Model) chooseSplitting() {
	m.Balanced = m.Kinetics != nil && m.Diffuses() && (m.Controlled() || m.Reaction*m.firstSpan() <= mildReaction)
	m.Gentle = m.Balanced && m.Reaction*m.firstSpan() <= gentleReaction && !m.Kinetics.Uses(formula.T) && len(m.Events) == 0
	m.longSteps = m.takesLongSteps()
}

// gentleReaction is a rate times a span over which a plain rate predicts the reactions.
const gentleReaction = 0.25

// GentleSources are what the predictions of a step add to the rate of diffusion.
func (m *Model) GentleSources() []*formula.Node {
	if m.Gentle {
		return m.Kinetics.Sources
	}
	return slices.Repeat([]*formula.Node{formula.Constant(0)}, len(m.Species))
}

// shortestSpan is as far as the control goes. An error is at most about the span
// times the rate of diffusion, so at rest this always meets the tolerance. An inlet
// makes a new jump in each update, which must not hold a moving fluid's steps down.
func (m *Model) shortestSpan(p Pace) float64 {
	switch {
	case m.jolts: // each delays the next by a part of a span, and in a wave of them that adds up
		return 20 * m.Time.Tolerance / p.DiffusionRate
	case m.Moving && m.Gentle: // by default, the stride of diffusion alone
		return 500 * m.Time.Tolerance / p.DiffusionRate
	case m.Moving:
		return 200 * m.Time.Tolerance / p.DiffusionRate
	}
	return m.Time.Tolerance / p.DiffusionRate
}

// Within adds to a pace the span that the errors allow or, for 0, a cautious first one.
func (m *Model) Within(p Pace, span float64) Pace {
	if !m.Controlled() {
		return p
	}
	if span == 0 {
		span = 20 * m.Time.Tolerance / p.DiffusionRate
	}
	if span = max(span, m.shortestSpan(p)); span < p.Species || span < p.Limits[0].Step {
		p.Species, p.ByErrors = min(p.Species, span), !m.longSteps || span < usualReach/p.DiffusionRate
	}
	if span < p.Limits[0].Step {
		p.Limits = slices.Insert(slices.Clone(p.Limits), 0, Limit{"tolerance", span})
	}
	return p
}

// ErrorWeight times the step, times the change of the rate of diffusion between the last
// two stages, is what a step of first order would have missed. It stands for the error.
func ErrorWeight(shares []float64) float64 {
	if len(shares) == 2 {
		return 1
	}
	half, before := shares[len(shares)-2], shares[len(shares)-3]
	return half / (half - before)
}

// ErrorSize is the largest of a leg's errors over its tolerance, with the species as they are now.
func (m *Model) ErrorSize(errors []float64, now particle.Statistics, p Pace, span float64) (size float64) {
	for s, e := range errors[:min(len(errors), len(now.Species))] {
		c := now.Species[s]
		largest := max(c.Max, -c.Min)
		rounding := 1e-6 * largest * max(0.2, span*p.DiffusionRate) // of float32, on both engines so that they pace alike
		size = max(size, (e-rounding)/(m.Time.Tolerance*max(c.Max-c.Min, 1e-4*largest, 1e-6*m.Sizes[s])))
	}
	return size
}

// NextSpan follows from the error at the last one, which is of second order in it.
// Output may have cut that span short of the one allowed.
func (m *Model) NextSpan(allowed, taken, size float64) float64 {
	return min(m.Time.End, 4*max(allowed, taken), taken*max(0.1, 0.85/math.Sqrt(size)))
}

// MayShorten reports whether the control can go below a span.
func (m *Model) MayShorten(p Pace, span float64) bool { return span > 1.01*m.shortestSpan(p) }
