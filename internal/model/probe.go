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
	peakForces        Vector    // by axis
}

type sample struct {
	x Vector
	t float64
	c []float64
}

// probe returns the states that it expects.
func (m *Model) probe(start *State) []sample {
	samples, mean := m.startingSamples(start)
	m.Sizes = largest(samples, len(m.Species), math.Inf(1))
	if m.Kinetics != nil {
		samples = m.forecast(samples, mean)
		m.Reaction = m.fastestReaction(samples)
	} else {
		m.completeSizes(samples)
	}
	m.DiffusivityBound = m.diffusivityBound()
	// The run follows a diffusivity as it grows, so a late one, which transport may
	// never let it reach, must not set the first steps.
	early := slices.DeleteFunc(slices.Clone(samples), func(s sample) bool { return s.t > m.Time.End/100 })
	m.Diffusivity = max(m.peak(early, -1, m.DiffusivityBound), m.peakAtStart(start, m.DiffusivityBound))
	for _, d := range m.Diffusivities() {
		m.peakDiffusivities = append(m.peakDiffusivities, m.peak(samples, -1, d))
	}
	for a, force := range m.Fluid.Acceleration {
		m.peakForces[a] = m.peak(samples, -1, force)
	}
	m.Acceleration = m.peak(samples, -1, m.Fluid.Acceleration[:]...)
	for i, s := range m.Surfaces {
		m.FlowSpeed = max(m.FlowSpeed, m.peak(samples, i, s.Velocity[:]...))
		for j, species := range m.Species {
			if !s.FluxSlope[j].Is(0) && m.vanishesOn(i, species.Diffusivity, start) {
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
		size := m.peak(samples, f.surface, f.node)
		if f.reacts && m.Kinetics != nil && m.Chemistry.Molecules == 0 {
			if !m.transports() && !m.Moving && !m.Kinetics.Placed() && len(m.Kinetics.Landmarks) > 0 {
				continue // the solver follows it, and there is nothing to split it from
			}
			size = max(size, m.peakAlong(samples, f.node)) // the far tail of a pulse is steep, and of no account
		}
		if size > 0 {
			m.Forcing = max(m.Forcing, m.peak(samples, f.surface, f.node.Derivative(formula.T))/size)
		}
	}
	return samples
}

// vanishesOn reports whether a diffusivity starts at 0 anywhere beside a surface.
func (m *Model) vanishesOn(surface int, diffusivity *formula.Node, start *State) bool {
	e := formula.Compile(diffusivity).Evaluator()
	for id, x := range start.Position[:m.FluidParticles] {
		if _, near := m.nearSurface(surface, x); near && e.At(m.Absolute(x), 0, m.speciesOf(start, id))[0] <= 0 {
			return true
		}
	}
	return false
}

func fastest(velocities []Vector) (speed float64) {
	for _, v := range velocities {
		speed = max(speed, v[0]*v[0]+v[1]*v[1]+v[2]*v[2])
	}
	return math.Sqrt(speed)
}

// startingSamples takes particles from all over the box, each species' extremes,
// the mean mixture, and what the surfaces feed in.
func (m *Model) startingSamples(start *State) (samples []sample, mixture sample) {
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
	for s := range mean { // the rounding of the sum must not make a uniform start look otherwise
		if !slices.ContainsFunc(samples, func(other sample) bool { return other.c[s] != samples[0].c[s] }) {
			mean[s] = samples[0].c[s]
		}
	}
	mixture = sample{start.Position[m.FluidParticles/2], 0, mean}
	samples = append(samples, mixture)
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
	return samples, mixture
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
// early, or what a flux brings, or the size of the others. Too small
// a size does no harm, but too large a one hides errors.
func (m *Model) completeSizes(samples []sample) {
	early, ever := largest(samples, len(m.Species), m.Time.End/100), largest(samples, len(m.Species), m.Time.End)
	// An early value may be the far tail of a pulse or cascade, so it counts as at least a
	// share of the peak. The peak is in doubt if it comes of growth that transport may stop.
	share := 1e-4
	for s, size := range m.Sizes {
		if size > 0 && m.transports() {
			share = min(share, 1e-4*size/ever[s])
		}
	}
	for s := range m.Sizes {
		brought := 0.0
		for i, surface := range m.Surfaces {
			brought = max(brought, m.peak(samples, i, surface.Flux[s])*m.Time.End/slices.Max(m.Domain.Size[:]))
		}
		assigned := 0.0
		if rule := m.Species[s].Assigned; rule != nil {
			assigned = m.peak(samples, -1, rule)
		}
		for _, size := range []float64{assigned, max(early[s], share*ever[s]), brought} {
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

func thin(samples []sample, most int) (kept []sample) {
	for i := 0; i < len(samples); i += (len(samples) + most - 1) / most {
		kept = append(kept, samples[i])
	}
	return kept
}

// A jacobian evaluates the sources, and their slopes that are not always 0.
type jacobian struct {
	formulas *formula.Evaluator
	places   []matrixPlace
}

type matrixPlace struct{ row, column int }

func (m *Model) newJacobian() (j jacobian) {
	nodes := slices.Clone(m.Kinetics.Sources)
	for row, slopes := range m.Kinetics.Slopes {
		for column, slope := range slopes[:len(m.Species)] {
			if !slope.Is(0) {
				nodes, j.places = append(nodes, slope), append(j.places, matrixPlace{row, column})
			}
		}
	}
	j.formulas = formula.Compile(nodes...).Evaluator()
	return j
}

// at gives 0 for what is no number.
func (j jacobian) at(x Vector, s sample) (sources, slopes []float64) {
	values := j.formulas.At(x, s.t, s.c)
	for i, value := range values {
		if !finite(value) {
			values[i] = 0
		}
	}
	return values[:len(s.c)], values[len(s.c):]
}

// fastestReaction is the largest spectral radius of the Jacobian's absolute
// values, by power iteration. It does not depend on the species' units.
func (m *Model) fastestReaction(samples []sample) (rate float64) {
	const warmUp, iterations = 8, 16
	n := len(m.Species)
	slopes := m.newJacobian()
	v, next := make([]float64, n), make([]float64, n)
	for _, s := range thin(samples, 2000) {
		_, entries := slopes.at(m.Absolute(s.x), s)
		growth := 0.0
		copy(v, m.Sizes)
		for round := range warmUp + iterations {
			clear(next)
			for k, place := range slopes.places {
				next[place.row] += math.Abs(entries[k]) * v[place.column]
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

// peakAlong is the largest finite size of a formula in the samples, each at its own time.
func (m *Model) peakAlong(samples []sample, node *formula.Node) (peak float64) {
	e := formula.Compile(node).Evaluator()
	for _, s := range samples {
		if size := math.Abs(e.At(m.Absolute(s.x), s.t, s.c)[0]); finite(size) {
			peak = max(peak, size)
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
