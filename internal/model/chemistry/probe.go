package chemistry

import (
	"math"
	"slices"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
	"sdpd/internal/model/start"
)

// Rates are the fastest that the case is expected to reach. They come from a
// sample of particles, whose reactions are followed over the run with no transport.
type Rates struct {
	Speed        float64 // of the start, thermal motion included, and of the surfaces
	Acceleration float64
	Diffusivity  float64
	Reaction     float64 // bounds the eigenvalues of the sources' Jacobian
	Surface      float64 // of fluxes that diffusion does not hold back
	Forcing      float64 // the angular frequency of formulas of time
	Timed        bool    // some formula depends on time

	PeakDiffusivities []float64       // by species
	PeakForces        particle.Vector // by axis
}

type sample struct {
	x particle.Vector
	t float64
	c []float64
}

// probe returns the states that it expects.
func (m *Model) probe(state *start.State) []sample {
	samples, mean := m.startingSamples(state)
	samples = append(samples, m.afterEvents(samples, mean)...)
	m.Sizes = largest(samples, len(m.Species), math.Inf(1))
	if m.Kinetics != nil {
		samples = m.forecast(samples, mean)
		m.Reaction = m.fastestReaction(samples)
	} else {
		m.completeSizes(samples)
		if !m.transports() {
			m.warnOfRules(samples)
		}
	}
	m.DiffusivityBound = m.diffusivityBound()
	// The run follows a diffusivity as it grows, so a late one, which transport may
	// never let it reach, must not set the first steps.
	early := slices.DeleteFunc(slices.Clone(samples), func(s sample) bool { return s.t > m.Time.End/100 })
	m.Diffusivity = max(m.peak(early, -1, m.DiffusivityBound), m.peakAtStart(state, m.DiffusivityBound))
	for _, d := range m.Diffusivities() {
		m.PeakDiffusivities = append(m.PeakDiffusivities, m.peak(samples, -1, d))
	}
	for a, force := range m.Fluid.Acceleration {
		m.PeakForces[a] = m.peak(samples, -1, force)
	}
	m.Acceleration = m.peak(samples, -1, m.Fluid.Acceleration[:]...)
	for i, s := range m.Surfaces {
		m.Speed = max(m.Speed, m.peak(samples, i, s.Velocity[:]...))
		for j, species := range m.Species {
			if !s.FluxSlope[j].Is(0) && m.vanishesOn(i, species.Diffusivity, state) {
				m.Surface = max(m.Surface, m.peak(samples, i, s.FluxSlope[j])/m.Domain.Spacing)
			}
		}
	}
	m.Speed = max(m.Speed, state.Fastest)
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
func (m *Model) vanishesOn(surface int, diffusivity *formula.Node, state *start.State) bool {
	if diffusivity.IsConstant() && diffusivity.Value > 0 {
		return false
	}
	e := formula.Compile(diffusivity).Evaluator()
	for p := range state.Fluid() {
		if _, near := m.NearSurface(surface, p.Position); near && e.At(m.Absolute(p.Position), 0, p.Species)[0] <= 0 {
			return true
		}
	}
	return false
}

// startingSamples takes particles from all over the box, each species' extremes,
// the mean mixture, and what the surfaces feed in.
func (m *Model) startingSamples(state *start.State) (samples []sample, mixture sample) {
	for _, p := range state.Samples {
		samples = append(samples, sample{p.Position, 0, p.Species})
	}
	mean := slices.Clone(state.Mixture.Species)
	for s := range mean { // the rounding of the sum must not make a uniform start look otherwise
		if !slices.ContainsFunc(samples, func(other sample) bool { return other.c[s] != samples[0].c[s] }) {
			mean[s] = samples[0].c[s]
		}
	}
	mixture = sample{state.Mixture.Position, 0, mean}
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
	return append(samples, m.fedByCoating(samples, mixture)...), mixture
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
