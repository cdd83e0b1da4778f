package chemistry

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/noise"
	"sdpd/internal/model/particle"
	"sdpd/internal/model/start"
)

// timedSamples are as many as are followed through time.
const timedSamples = 64

func timed(nodes []*formula.Node) bool {
	return slices.ContainsFunc(nodes, func(n *formula.Node) bool { return n.Uses(formula.T) })
}

// peak is the largest finite length of a vector of formulas, over the samples
// and, if it depends on time, over the run.
func (m *Model) peak(samples []sample, surface int, components ...*formula.Node) (peak float64) {
	times := []float64{0}
	if timed(components) {
		for i := 1; i < 128; i++ {
			share := noise.Spread(i)
			times = append(times, share*m.Time.End)
		}
		times, samples = append(times, m.Time.End), thin(samples, timedSamples)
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

func (m *Model) peakAtStart(state *start.State, node *formula.Node) (peak float64) {
	if node.IsConstant() {
		return node.Value
	}
	e := formula.Compile(node).Evaluator()
	for p := range state.Fluid() {
		peak = max(peak, e.At(m.Absolute(p.Position), 0, p.Species)[0])
	}
	return peak
}

// PeakOn is the largest length of a vector of formulas over the run: on a surface
// or, for -1, all through the starting fluid.
func (m *Model) PeakOn(state *start.State, surface int, components ...*formula.Node) (peak float64) {
	stride, count := 1, 0
	if timed(components) {
		for range m.samplesOn(state, surface) {
			count++
		}
		stride, count = max(1, (count+timedSamples-1)/timedSamples), 0
	}
	var batch []sample
	for s := range m.samplesOn(state, surface) {
		if count%stride == 0 {
			batch = append(batch, sample{x: s.x, c: slices.Clone(s.c)})
		}
		if count++; len(batch) == 64*timedSamples {
			peak, batch = max(peak, m.peak(batch, surface, components...)), batch[:0]
		}
	}
	return max(peak, m.peak(batch, surface, components...))
}

// samplesOn yields all the particles beside a surface, put on it, or for -1 some of all.
func (m *Model) samplesOn(state *start.State, surface int) iter.Seq[sample] {
	return func(yield func(sample) bool) {
		for p := range state.Fluid() {
			x, near := m.NearSurface(surface, p.Position)
			if !near || surface < 0 && p.ID%(1+m.FluidParticles/4099) != 0 {
				continue
			}
			if surface >= geometry.FirstSolid && surface < m.FirstBody() {
				normal := m.NormalAt(x)
				floats.AddScaled(x[:], -m.DepthAt(x), normal[:])
			}
			if !yield(sample{x: x, c: p.Species}) {
				return
			}
		}
	}
}
