package limits

import (
	"math"

	"sdpd/internal/model/particle"
)

// A scheme is a Runge-Kutta step of second order. Each stage moves the starting values by
// its share of the step, along the rate at the stage before. So a wave that decays as exp(z)
// is multiplied by 1 + z (1 + z/2 (1 + ...)), with the shares from last to first.
type scheme struct {
	shares []float64
	reach  float64 // the largest -z that it is taken for
}

var (
	twoStages   = scheme{[]float64{0.5, 1}, 1.5}
	threeStages = scheme{[]float64{2.0 / 15, 0.5, 1}, 5.7}
	// These have the longest reach at which no short wave keeps more than 0.7 of itself.
	longSchemes = []scheme{
		{[]float64{0.051371, 0.169359, 0.5, 1}, 10.3},
		{[]float64{0.0247248, 0.0724064, 0.1830814, 0.5, 1}, 16.8},
	}
)

// usualReach leaves three stages a margin, and damps the shortest waves.
const usualReach = 4.7

// DiffusionStages gives the shares of the cheapest scheme for a step. A diffusivity that
// changes may outrun the forecast, so it always gets three stages.
func (m *Model) DiffusionStages(width float64) []float64 {
	reach := width * m.diffusionRate(m.Diffusivity)
	switch {
	case m.DiffusivityBound.IsConstant() && reach <= twoStages.reach:
		return twoStages.shares
	case !m.longSteps || reach <= threeStages.reach:
		return threeStages.shares
	case reach <= 1.0001*longSchemes[0].reach:
		return longSchemes[0].shares
	}
	return longSchemes[1].shares
}

// StableReach is the largest stable product of the diffusion rate and a span.
func (m *Model) StableReach() float64 {
	switch {
	case m.Chemistry.Molecules > 0:
		return 1 // a molecule jumps at most once a span
	case m.longSteps:
		return longSchemes[1].reach
	}
	return threeStages.reach
}

// takesLongSteps reports whether the eigenvalues are real and known, and an estimate of the error guards the step.
func (m *Model) takesLongSteps() bool {
	return m.Controlled() && !m.Moving && len(m.Cross) == 0 && m.DiffusivityBound.IsConstant() && (m.Kinetics == nil || m.Gentle)
}

// roundingGain is how much the later stages magnify the rounding of the first, in the shortest wave.
func (s scheme) roundingGain() float64 {
	gain := 1.0
	for _, share := range s.shares[1:] {
		gain *= share * s.reach
	}
	return gain
}

// LongestSpan bounds the steps of more than three stages, after a span with an error of some size.
// Errors add up over a long run, so these get only a part of the tolerance. Their rounding in
// float32 gets less still, so a faint pattern on a large value takes fewer stages.
func (m *Model) LongestSpan(taken, size float64, now particle.Statistics, p Pace) float64 {
	const errorPart, roundingPart, rounding = 0.1, 0.05, 3e-8
	if !m.longSteps {
		return math.Inf(1)
	}
	gain, reach := math.Inf(1), usualReach
	for s, c := range now.Species {
		if c.Max > c.Min && m.Travels(s) {
			gain = min(gain, roundingPart*m.Time.Tolerance*(c.Max-c.Min)/(rounding*max(c.Max, -c.Min)))
		}
	}
	for _, s := range longSchemes {
		if s.roundingGain() <= gain {
			reach = s.reach
		}
	}
	return max(usualReach/p.DiffusionRate, min(reach/p.DiffusionRate, taken*math.Sqrt(errorPart/size)))
}
