package limits

import (
	"math"
	"slices"

	"sdpd/internal/model/geometry"
)

func (m *Model) diffusionRate(diffusivity float64) float64 {
	// F is positive definite, so no eigenvalue exceeds the sum over all j, i included.
	l := &m.Lattice
	rate := 2 * diffusivity * l.SumF / (l.Density * l.Density * m.Domain.Spacing * m.Domain.Spacing)
	if m.Moving {
		rate *= 1.25 // sums over disordered neighbours vary
	}
	extrapolated := m.Surfaces[geometry.FirstSolid:]
	if m.Chemistry.Molecules > 0 {
		extrapolated = m.Surfaces
	}
	const touching = 2.7 // a particle at MinDepth exchanges this much faster
	if m.Coating.Reacts() || slices.ContainsFunc(extrapolated, func(s geometry.Surface) bool { return slices.Contains(s.Fixed, true) }) {
		return touching*rate + m.Surface
	}
	// Diffusion holds back a flux that depends on the species, however steeply it does.
	return min(touching*rate, rate+m.steepestUptake()/m.Domain.Spacing) + m.Surface
}

// steepestUptake bounds the sum of a flux's slopes over the surfaces. It is infinite if one varies.
func (m *Model) steepestUptake() (steepest float64) {
	for s := range m.Species {
		sum := 0.0
		for _, surface := range m.Surfaces {
			if !surface.FluxSlope[s].IsConstant() {
				return math.Inf(1)
			}
			sum += math.Abs(surface.FluxSlope[s].Value)
		}
		steepest = max(steepest, sum)
	}
	return steepest
}

func (m *Model) speciesLimits(diffusionRate float64) (automatic, stable []Limit) {
	reach := usualReach
	switch {
	case m.Chemistry.Molecules > 0:
		reach = 0.5
	case len(m.Cross) > 0 || !m.DiffusivityBound.IsConstant():
		reach /= 2 // eigenvalues may be complex, or grow
	}
	diffusive := reach / diffusionRate
	if m.longSteps {
		diffusive = max(diffusive, min(m.StableReach()/diffusionRate, gentleReaction/m.Reaction))
	}
	automatic = []Limit{
		{"diffusive", diffusive},
		{"surface", 0.1 / m.Surface}, // a physical rate, to be followed closely
		{"forcing", 0.1 / m.Forcing},
		{"output", min(m.Output.Every, m.Output.SeriesEvery, m.Time.End)},
	}
	if m.Diffuses() && !m.Controlled() {
		// Reactions control their own error; this bounds that of splitting them
		// from diffusion. Diffusion cannot follow what is faster than its own rate.
		automatic = append(automatic, Limit{"reaction", max(0.036/m.Reaction, 0.5/diffusionRate)})
	}
	if m.jolts { // no estimate of the error foresees an event late in a step
		automatic = append(automatic, Limit{"events", 500 * m.Time.Tolerance / diffusionRate})
	}
	if m.Timed {
		automatic = append(automatic, Limit{"span", m.Time.End / 200}) // formulas of time may jump
	}
	return automatic, []Limit{{"diffusive", m.StableReach() / diffusionRate}}
}
