package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/input/formula"
)

// Rates are the fastest that the case is expected to reach. They come from a
// sample of particles, whose reactions are followed over the run with no transport.
type Rates struct {
	FlowSpeed    float64 // of the start and of the walls
	Speed        float64 // the same with thermal motion
	Acceleration float64
	Diffusivity  float64
	Reaction     float64 // bounds the eigenvalues of the sources' Jacobian
	Surface      float64 // of fluxes that diffusion does not hold back
	Forcing      float64 // the angular frequency of formulas of time
	Timed        bool    // some formula depends on time

	peakDiffusivities []float64 // by species
}

type sample struct {
	x Vector
	t float64
	c []float64
}

func (m *Model) probe(start *State) {
	samples := m.startingSamples(start)
	m.Sizes = largest(samples, len(m.Species), math.Inf(1))
	if m.Kinetics != nil {
		m.setFloors(samples)
		samples = m.followReactions(samples)
	}
	m.completeSizes(samples)
	if m.Kinetics != nil {
		m.setFloors(m.startingSamples(start))
		m.Reaction = m.fastestReaction(samples)
	}
	m.DiffusivityBound = m.diffusivityBound()
	// The run follows a diffusivity as it grows, so a late one, which transport may
	// never let it reach, must not set the first steps.
	early := slices.DeleteFunc(slices.Clone(samples), func(s sample) bool { return s.t > m.Time.End/100 })
	m.Diffusivity = max(m.peak(early, -1, m.DiffusivityBound), m.peakAtStart(start, m.DiffusivityBound))
	for _, d := range m.Diffusivities() {
		m.peakDiffusivities = append(m.peakDiffusivities, m.peak(samples, -1, d))
	}
	m.Acceleration = m.peak(samples, -1, m.Fluid.Acceleration[:]...)
	for i, s := range m.Surfaces {
		m.FlowSpeed = max(m.FlowSpeed, m.peak(samples, i, s.Velocity[:]...))
		for j, species := range m.Species {
			if !species.Diffusivity.IsConstant() || species.Diffusivity.Is(0) {
				m.Surface = max(m.Surface, m.peak(samples, i, s.FluxSlope[j])/m.Domain.Spacing)
			}
		}
	}
	m.Speed = max(m.FlowSpeed, fastest(start.Velocity))
	for _, f := range m.runFormulas() {
		if !f.node.Uses(formula.T) {
			continue
		}
		m.Timed = true
		if size := m.peak(samples, f.surface, f.node); size > 0 {
			m.Forcing = max(m.Forcing, m.peak(samples, f.surface, f.node.Derivative(formula.T))/size)
		}
	}
}

func fastest(velocities []Vector) (speed float64) {
	for _, v := range velocities {
		speed = max(speed, v[0]*v[0]+v[1]*v[1]+v[2]*v[2])
	}
	return math.Sqrt(speed)
}

// startingSamples takes particles from all over the box, each species' extremes,
// the mean mixture, and what the surfaces feed in.
func (m *Model) startingSamples(start *State) (samples []sample) {
	const spread = 24
	var ids []int
	for i := range spread {
		_, share := math.Modf(float64(i) * math.Phi)
		ids = append(ids, int(share*float64(m.FluidParticles)))
	}
	mean := make([]float64, len(m.Species))
	for s := range m.Species {
		least, most := 0, 0
		for id := range m.FluidParticles {
			value := m.speciesOf(start, id)[s]
			if mean[s] += value / float64(m.FluidParticles); value < m.speciesOf(start, least)[s] {
				least = id
			} else if value > m.speciesOf(start, most)[s] {
				most = id
			}
		}
		ids = append(ids, least, most)
	}
	for _, id := range slices.Compact(slices.Sorted(slices.Values(ids))) {
		samples = append(samples, sample{start.Position[id], 0, m.speciesOf(start, id)})
	}
	samples = append(samples, sample{start.Position[m.FluidParticles/2], 0, mean})
	for i, surface := range m.Surfaces {
		if slices.Contains(surface.Fixed, true) {
			fed := slices.Clone(mean)
			for s, fixed := range surface.Fixed {
				if fixed {
					fed[s] = m.peak(samples, i, surface.Value[s])
				}
			}
			samples = append(samples, sample{samples[0].x, 0, fed})
		}
	}
	return samples
}

// largest gives each species' largest size up to a time.
func largest(samples []sample, species int, until float64) []float64 {
	sizes := make([]float64, species)
	for _, s := range samples {
		for i, value := range s.c {
			if s.t <= until {
				sizes[i] = max(sizes[i], math.Abs(value))
			}
		}
	}
	return sizes
}

// completeSizes gives a size to the species that start at 0: what they reach
// early, or at all, or what a flux brings, or the size of the others. Too small
// a size does no harm, but too large a one hides errors.
func (m *Model) completeSizes(samples []sample) {
	early, ever := largest(samples, len(m.Species), m.Time.End/100), largest(samples, len(m.Species), m.Time.End)
	for s := range m.Sizes {
		brought := 0.0
		for i, surface := range m.Surfaces {
			brought = max(brought, m.peak(samples, i, surface.Flux[s])*m.Time.End/slices.Max(m.Domain.Size[:]))
		}
		assigned := 0.0
		if rule := m.Species[s].Assigned; rule != nil {
			assigned = m.peak(samples, -1, rule)
		}
		for _, size := range []float64{assigned, early[s], ever[s], brought} {
			if m.Sizes[s] == 0 {
				m.Sizes[s] = size
			}
		}
	}
	m.Sizes = m.orLargest(m.Sizes)
}

func (m *Model) orLargest(sizes []float64) []float64 {
	sizes = slices.Clone(sizes)
	for s := range sizes {
		if sizes[s] == 0 {
			sizes[s] = slices.Max(sizes)
		}
		if sizes[s] == 0 {
			sizes[s] = 1
		}
	}
	return sizes
}

// setFloors puts each floor far below the species' size, and below any trace
// that it starts with, since a trace may grow.
func (m *Model) setFloors(samples []sample) {
	m.Kinetics.Floors = m.orLargest(m.Sizes)
	for s, size := range m.Kinetics.Floors {
		floor := 1e-4 * size
		for _, sample := range samples {
			if trace := math.Abs(sample.c[s]); trace > 0 {
				floor = min(floor, max(trace, 1e-12*size))
			}
		}
		m.Kinetics.Floors[s] = floor
	}
}

// followReactions adds the states that the samples pass through. It is a rough
// look ahead, and stops early where the reactions are hard to follow.
func (m *Model) followReactions(starts []sample) []sample {
	samples := slices.Clone(starts)
	m.Kinetics.Stiff, m.Kinetics.Tolerance = true, 1e-3
	solver := m.Kinetics.Solver()
	solver.MaxAttempts = 150
	placed := slices.ContainsFunc(m.Kinetics.Sources, func(n *formula.Node) bool {
		return n.Uses(formula.X) || n.Uses(formula.Y) || n.Uses(formula.Z)
	})
	for i, start := range starts {
		if !placed && slices.ContainsFunc(starts[:i], func(s sample) bool { return slices.Equal(s.c, start.c) }) {
			continue
		}
		before, c, early := len(samples), slices.Clone(start.c), m.Time.End/100
		solver.Visit = func(t float64, c []float64) { samples = append(samples, sample{start.x, t, slices.Clone(c)}) }
		if _, converged := solver.Advance(m.Absolute(start.x), 0, early, c); converged {
			solver.Advance(m.Absolute(start.x), early, m.Time.End-early, c)
		}
		if before < len(samples) && len(starts) > 32 { // keep the work in bounds
			samples = append(samples[:before], thin(samples[before:], 16)...)
		}
	}
	return samples
}

func thin(samples []sample, most int) (kept []sample) {
	for i := 0; i < len(samples); i += (len(samples) + most - 1) / most {
		kept = append(kept, samples[i])
	}
	return kept
}

// fastestReaction is the largest spectral radius of the Jacobian's absolute
// values, by power iteration. It does not depend on the species' units.
func (m *Model) fastestReaction(samples []sample) (rate float64) {
	const warmUp, iterations = 8, 16
	n := len(m.Species)
	slopes := formula.Compile(slices.Concat(m.Kinetics.Slopes...)...).Evaluator()
	v, next := make([]float64, n), make([]float64, n)
	for _, s := range samples {
		jacobian, growth := slopes.At(m.Absolute(s.x), s.t, s.c), 0.0
		copy(v, m.Sizes)
		for round := range warmUp + iterations {
			for i := range next {
				next[i] = 0
				for j, slope := range jacobian[i*(n+1):][:n] {
					if finite(slope) {
						next[i] += math.Abs(slope) * v[j]
					}
				}
			}
			norm := floats.Sum(next)
			if floats.ScaleTo(v, 1/norm, next); round >= warmUp {
				growth += math.Log(norm) / iterations
			}
		}
		if finite(growth) {
			rate = max(rate, math.Exp(growth))
		}
	}
	return rate
}

// diffusivityBound is Gershgorin's, with each species in units of its size.
func (m *Model) diffusivityBound() *formula.Node {
	rows := m.Diffusivities()
	for _, c := range m.Cross {
		ratio := formula.Constant(m.Sizes[c.From] / m.Sizes[c.To])
		rows[c.To] = formula.Add(rows[c.To], formula.Mul(ratio, formula.Apply(formula.OpAbs, c.Coefficient)))
	}
	bound := formula.Constant(0)
	for _, row := range rows {
		bound = formula.Apply(formula.OpMax, bound, row)
	}
	return bound
}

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
		x, _ := m.nearSurface(surface, s.x)
		for _, t := range times {
			if length := floats.Norm(e.At(m.Absolute(x), t, s.c), 2); finite(length) {
				peak = max(peak, length)
			}
		}
	}
	return peak
}

func (m *Model) peakAtStart(start *State, node *formula.Node) (peak float64) {
	if node.IsConstant() {
		return node.Value
	}
	e := formula.Compile(node).Evaluator()
	for id, x := range start.Position[:m.FluidParticles] {
		peak = max(peak, e.At(m.Absolute(x), 0, m.speciesOf(start, id))[0])
	}
	return peak
}
