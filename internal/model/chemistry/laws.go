package chemistry

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/model/kinetics"
)

// chooseLaws lets the species that are largest early on follow from the others. Where one
// of those later dwindles in a fast equilibrium, its law can make a pivot of the stiff solver
// negative, which passes for growth and holds the steps down. Those that stay large follow then.
func (m *Model) chooseLaws(directions [][]float64, samples []sample) {
	early := m.findLaws(directions, m.lastingSizes(samples))
	late := thin(slices.DeleteFunc(slices.Clone(samples), func(s sample) bool { return s.t <= m.Time.End/100 }), 64)
	if m.Kinetics.Laws = early; m.Reaction*m.Time.End < crawl {
		return
	}
	if before := m.heldDown(late); before > 0 {
		if m.Kinetics.Laws = m.findLaws(directions, largest(late, len(m.Species), math.Inf(1))); m.heldDown(late) >= before {
			m.Kinetics.Laws = early
		}
	}
}

// crawl is more steps than a smooth run should need.
const crawl = 1e5

// heldDown counts the samples at which the stiff solver would crawl, however small its errors.
func (m *Model) heldDown(samples []sample) (count int) {
	solver := m.Kinetics.Solver()
	for _, s := range samples {
		if !solver.Allows(m.Absolute(s.x), s.t, s.c, m.Time.End/crawl) {
			count++
		}
	}
	return count
}

// findLaws works in amounts, lest a compartment that is tiny beside another look like rounding.
func (m *Model) findLaws(directions [][]float64, sizes []float64) []kinetics.Law {
	capacities := m.Capacities()
	if floats.Min(capacities) == floats.Max(capacities) {
		return kinetics.FindLaws(directions, sizes)
	}
	var inAmounts [][]float64
	for _, direction := range directions {
		row := floats.MulTo(make([]float64, len(direction)), direction, capacities)
		if largest := floats.Norm(row, math.Inf(1)); largest > 0 {
			floats.Scale(1/largest, row)
			inAmounts = append(inAmounts, row)
		}
	}
	floats.Mul(sizes, capacities)
	laws := kinetics.FindLaws(inAmounts, sizes)
	for _, law := range laws {
		for i, term := range law.From {
			law.From[i].Count *= capacities[term.Species] / capacities[law.Species]
		}
	}
	return laws
}

// lastingSizes ranks the species for the conservation laws, by their size early
// on and then at all. One that never appears is 0, and so takes no rounding from others.
func (m *Model) lastingSizes(samples []sample) []float64 {
	sizes := largest(samples, len(m.Species), m.Time.End/100)
	for s, ever := range largest(samples, len(m.Species), math.Inf(1)) {
		sizes[s] = max(sizes[s], 1e-30*ever)
	}
	return sizes
}
