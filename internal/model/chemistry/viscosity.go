package chemistry

import (
	"math"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
	"sdpd/internal/model/start"
)

// Viscosities are what is known of the viscosity before the run. For a number, each is that number.
type Viscosities struct {
	Least float64 // at the start
	Fed   float64 // the largest that an inlet or a surface's value may bring at any moment, or 0
	Peak  float64 // the largest that is forecast, with no transport

	Timed, OfSpecies bool      // what it depends on, beside the place
	Turns            []float64 // the times at which it may jump or peak, and those midway
	Surges           []Surge
}

// A Surge is a time in which the reactions are forecast to thicken the fluid.
type Surge struct {
	From, To  float64
	Viscosity float64 // at its end
	Rate      float64 // of its logarithm
}

// surveyViscosity checks a formula on the starting state, and settles Fluid.Viscosity.
func (m *Model) surveyViscosity(state *start.State) error {
	v, f := &m.Viscosities, &m.Fluid
	if !m.ViscosityVaries() {
		*v = Viscosities{Least: f.Viscosity, Fed: f.Viscosity, Peak: f.Viscosity}
		return nil
	}
	f.ViscosityFormula = f.ViscosityFormula.WithSpecies(m.perSpecies(func(s casefile.Species) *formula.Node { return s.Assigned }))
	e, most := formula.Compile(f.ViscosityFormula).Evaluator(), 0.0
	v.Least, v.Timed = math.Inf(1), f.ViscosityFormula.Uses(formula.T)
	for p := range state.Fluid() {
		value := e.At(m.Absolute(p.Position), 0, p.Species)[0]
		if !(value > 0) || !particle.Finite(value) {
			return m.Problem("fluid.viscosity", "must be positive and finite, not negative or 0, and is %g at the start, at %s", value, m.Describe(p.Position))
		}
		v.Least, most = min(v.Least, value), max(most, value)
	}
	for s := range m.Species {
		v.OfSpecies = v.OfSpecies || f.ViscosityFormula.Uses(formula.FirstSpecies+s)
	}
	m.SetViscosity(most)
	return state.Err
}

// forecastViscosity takes the states that the reactions are expected to pass through.
func (m *Model) forecastViscosity(state *start.State, samples []sample) {
	v, node := &m.Viscosities, m.Fluid.ViscosityFormula
	if node == nil {
		return
	}
	for i := range m.Surfaces {
		if fed := node.WithSpecies(m.fedBy(i)); fed.Canonical() != node.Canonical() {
			v.Fed = max(v.Fed, m.PeakOn(state, i, fed))
		}
	}
	v.Peak = max(m.Fluid.Viscosity, v.Fed, m.peakAlong(samples, node))
	if v.Timed {
		m.findTurns(state)
	}
	if v.OfSpecies && m.Kinetics != nil {
		m.findSurges(samples)
	}
}

// findTurns also looks for the peak at each, in the starting fluid.
func (m *Model) findTurns(state *start.State) {
	v, node := &m.Viscosities, m.Fluid.ViscosityFormula
	turns, _ := formula.Landmarks([]*formula.Node{node}, m.Time.End, maxLandmarks) // so many are as good as all
	v.Turns = append(v.Turns, withMidpoints(turns)...)
	var samples []sample
	for _, t := range v.Turns[:min(len(v.Turns), 1000)] {
		for _, p := range state.Samples {
			samples = append(samples, sample{p.Position, t, p.Species})
		}
	}
	v.Peak = max(v.Peak, m.peakAlong(samples, node), m.PeakOn(state, -1, node))
}

// fedBy gives the species that a surface sets, and nil for the rest.
func (m *Model) fedBy(surface int) []*formula.Node {
	s := m.Surfaces[surface]
	values, inlet := slices.Clone(s.Value), surface/2 < m.Dim && m.InletEnd(surface/2) == surface%2
	for i, fixed := range s.Fixed {
		if !fixed && !inlet {
			values[i] = nil
		}
	}
	return values
}

// findSurges looks between the states of each course, whose times rise. It halves a steep rise
// until the parts are gentle, or so short that it is a jump.
func (m *Model) findSurges(samples []sample) {
	const (
		slight, gentle = 1.05, 1.3
		doubt          = 0.02 // of the forecast's times
		mostHalvings   = 10
	)
	e, solver := formula.Compile(m.Fluid.ViscosityFormula).Evaluator(), m.Kinetics.Solver()
	solver.MaxAttempts = 100
	var look func(from, to sample, halvings int)
	look = func(from, to sample, halvings int) {
		x, width := m.Absolute(to.x), to.t-from.t
		before := e.At(x, to.t, from.c)[0]
		after := e.At(x, to.t, to.c)[0]
		if !(width > 0 && before > 0 && after > slight*before && particle.Finite(after)) {
			return
		}
		if middle := (sample{to.x, from.t + width/2, slices.Clone(from.c)}); after > gentle*before && halvings < mostHalvings {
			if _, converged := solver.Advance(x, from.t, width/2, middle.c); converged {
				look(from, middle, halvings+1)
				look(middle, to, halvings+1)
				return
			}
		}
		m.Viscosities.Surges = append(m.Viscosities.Surges, Surge{(1 - doubt) * from.t, (1 + doubt) * to.t, after, math.Log(after/before) / width})
	}
	for i := 1; i < len(samples); i++ {
		look(samples[i-1], samples[i], 0)
	}
}

// FirstViscosity is the largest that the first steps must carry.
func (m *Model) FirstViscosity() float64 { return max(m.Fluid.Viscosity, m.Viscosities.Fed) }

// ViscosityChanges reports whether the largest viscosity of a moving fluid may change.
func (m *Model) ViscosityChanges() bool {
	return m.Moving && (m.Viscosities.Timed || m.Viscosities.OfSpecies)
}

// LeastKinematicViscosity is nu in the thinnest of the starting fluid.
func (m *Model) LeastKinematicViscosity() float64 { return m.Viscosities.Least / m.Fluid.Density }
