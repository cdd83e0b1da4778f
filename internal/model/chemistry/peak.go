package chemistry

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
)

// peak is the largest finite length of a vector of formulas, over the samples
// and, if it depends on time, over the run.
func (m *Model) peak(samples []sample, surface int, components ...*formula.Node) (peak float64) {
	times := []float64{0}
	if slices.ContainsFunc(components, func(n *formula.Node) bool { return n.Uses(formula.T) }) {
		for i := 1; i < 128; i++ {
			_, share := math.Modf(float64(i) * math.Phi) // never in step with a period
			times = append(times, share*m.Time.End)
		}
		times, samples = append(times, m.Time.End), thin(samples, 64)
	}
	e := formula.Compile(components...).Evaluator()
	for _, s := range samples {
		x, _ := m.NearSurface(surface, s.x)
		for _, t := range times {
			if length := floats.Norm(e.At(m.Absolute(x), t, s.c), 2); particle.Finite(length) {
				peak = max(peak, length)
			}
		}
	}
	return peak
}

// peakAlong is the largest finite size of a formula in the samples, each at its own time.
func (m *Model) peakAlong(samples []sample, node *formula.Node) (peak float64) {
	e := formula.Compile(node).Evaluator()
	for _, s := range samples {
		if size := math.Abs(e.At(m.Absolute(s.x), s.t, s.c)[0]); particle.Finite(size) {
			peak = max(peak, size)
		}
	}
	return peak
}

func (m *Model) peakAtStart(start *particle.State, node *formula.Node) (peak float64) {
	if node.IsConstant() {
		return node.Value
	}
	e := formula.Compile(node).Evaluator()
	for id, x := range start.Position[:m.FluidParticles] {
		peak = max(peak, e.At(m.Absolute(x), 0, m.SpeciesOf(start, id))[0])
	}
	return peak
}

// PeakOn is the largest length of a vector of formulas over the run: on a surface
// or, for -1, all through the starting fluid.
func (m *Model) PeakOn(start *particle.State, surface int, components ...*formula.Node) float64 {
	var samples []sample
	for id, x := range start.Position[:m.FluidParticles] {
		if x, near := m.NearSurface(surface, x); near && (surface >= 0 || id%(1+m.FluidParticles/4099) == 0) {
			if surface >= geometry.FirstSolid {
				normal := m.NormalAt(x)
				floats.AddScaled(x[:], -m.DepthAt(x), normal[:])
			}
			samples = append(samples, sample{x: x, c: m.SpeciesOf(start, id)})
		}
	}
	return m.peak(samples, surface, components...)
}
