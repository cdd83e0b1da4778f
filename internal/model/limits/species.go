package limits

import (
	"math"
	"slices"

	"sdpd/internal/model/geometry"
)

// DiffusionStages gives the shares of a step by which each stage moves the
// starting values, along the rate at the stage before. Both schemes are of
// second order. The three-stage one has 1 + z + z^2/2 + z^3/15, which is stable
// down to z = -5.8 and damps the shortest waves. A diffusivity that changes may
// outrun the forecast, so it always gets three.
func (m *Model) DiffusionStages(width float64) []float64 {
	if m.DiffusivityBound.IsConstant() && width*m.diffusionRate(m.Diffusivity) <= 1.5 {
		return []float64{0.5, 1}
	}
	return []float64{2.0 / 15, 0.5, 1}
}

// StableReach is the largest stable product of the diffusion rate and a span.
func (m *Model) StableReach() float64 {
	if m.Chemistry.Molecules > 0 {
		return 1 // a molecule jumps at most once a span
	}
	return 5.7
}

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
	if slices.ContainsFunc(extrapolated, func(s geometry.Surface) bool { return slices.Contains(s.Fixed, true) }) {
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
	reach := 4.7
	switch {
	case m.Chemistry.Molecules > 0:
		reach = 0.5
	case len(m.Cross) > 0 || !m.DiffusivityBound.IsConstant():
		reach /= 2 // eigenvalues may be complex, or grow
	}
	automatic = []Limit{
		{"diffusive", reach / diffusionRate},
		{"surface", 0.1 / m.Surface}, // a physical rate, to be followed closely
		{"forcing", 0.1 / m.Forcing},
		{"output", min(m.Output.Every, m.Output.SeriesEvery, m.Time.End)},
	}
	if m.Diffuses() && !m.Controlled() {
		// Reactions control their own error; this bounds that of splitting them
		// from diffusion. Diffusion cannot follow what is faster than its own rate.
		automatic = append(automatic, Limit{"reaction", max(0.036/m.Reaction, 0.5/diffusionRate)})
	}
	if m.Timed {
		automatic = append(automatic, Limit{"span", m.Time.End / 200}) // formulas of time may jump
	}
	return automatic, []Limit{{"diffusive", m.StableReach() / diffusionRate}}
}
