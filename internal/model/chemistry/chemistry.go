// Package chemistry turns species and reactions into rates, and forecasts their sizes and speeds.
package chemistry

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/kinetics"
	"sdpd/internal/model/start"
)

// Model adds the chemistry to the start.
type Model struct {
	start.Model
	Kinetics *kinetics.System  // nil with no reactions and no events, or with whole molecules
	Network  *kinetics.Network // nil unless whole molecules react
	Cross    []Cross
	// DiffusivityBound is at least the largest eigenvalue of the matrix of diffusivities.
	DiffusivityBound *formula.Node
	Sizes            []float64 // the rough size of each species' values
	Rates
	Viscosities Viscosities
}

// New checks the formulas on the starting state, and builds the reactions.
func New(started start.Model, state *start.State) (Model, error) {
	m := Model{Model: started}
	err := m.buildChemistry(state)
	if err == nil {
		err = m.buildCoating(state)
	}
	return m, err
}

// Cross adds -Coefficient grad(C[From]) to the flux of species To.
type Cross struct {
	To, From    int
	Coefficient *formula.Node
}

// Diffusivities lists each species' own.
func (m *Model) Diffusivities() []*formula.Node {
	return m.perSpecies(func(s casefile.Species) *formula.Node { return s.Diffusivity })
}

// CrossCoefficients lists the coefficients of Cross.
func (m *Model) CrossCoefficients() []*formula.Node {
	nodes := make([]*formula.Node, len(m.Cross))
	for i, c := range m.Cross {
		nodes[i] = c.Coefficient
	}
	return nodes
}

// Assignments gives each species' rule, or the species itself if it has none.
// It is nil if none has a rule.
func (m *Model) Assignments() []*formula.Node {
	if !slices.ContainsFunc(m.Species, func(s casefile.Species) bool { return s.Assigned != nil }) {
		return nil
	}
	nodes := m.perSpecies(func(s casefile.Species) *formula.Node { return s.Assigned })
	for i, n := range nodes {
		if n == nil {
			nodes[i] = concentration(i)
		}
	}
	return nodes
}

func (m *Model) perSpecies(pick func(casefile.Species) *formula.Node) []*formula.Node {
	nodes := make([]*formula.Node, len(m.Species))
	for i, s := range m.Species {
		nodes[i] = pick(s)
	}
	return nodes
}

// Diffuses reports whether any species passes between particles or through a surface.
func (m *Model) Diffuses() bool {
	return formula.AnyNotZero(m.Diffusivities()) || len(m.Cross) > 0 || m.HasFlux() || m.Coating.Reacts()
}

// Travels reports whether a species diffuses or has a flux through a surface.
func (m *Model) Travels(species int) bool {
	return !m.Species[species].Diffusivity.Is(0) || m.Coating.Changes(species) ||
		slices.ContainsFunc(m.Surfaces, func(s geometry.Surface) bool { return !s.Flux[species].Is(0) })
}

// NegligibleDiffusivity is how far below 0 a diffusivity may fall and count as 0.
func (m *Model) NegligibleDiffusivity() float64 { return 1e-3 * m.Diffusivity }

// Reacts reports whether any species changes inside a particle.
func (m *Model) Reacts() bool { return m.Kinetics != nil || m.Network != nil }

func concentration(species int) *formula.Node {
	return formula.Variable(formula.FirstSpecies + species)
}

func (m *Model) buildChemistry(state *start.State) error {
	for to, s := range m.Species {
		for _, term := range s.Cross {
			if !term.Coefficient.Is(0) {
				m.Cross = append(m.Cross, Cross{to, term.From, term.Coefficient})
			}
		}
	}
	if err := m.checkWellPosed(); err != nil {
		return err
	}
	if err := m.surveyViscosity(state); err != nil {
		return err
	}
	sources, directions := m.sources()
	if err := m.checkFormulas(state); err != nil {
		return err
	}
	if formula.AnyNotZero(sources) || len(m.Events) > 0 {
		m.Kinetics = m.newSystem(sources, state)
	}
	if err := m.addEvents(); err != nil {
		return err
	}
	samples := m.probe(state)
	m.forecastViscosity(state, samples)
	if m.Chemistry.Molecules > 0 {
		m.Kinetics = nil
		return m.buildNetwork()
	}
	if m.Kinetics != nil {
		m.Kinetics.Tolerance = m.Chemistry.Tolerance
		m.chooseLaws(directions, samples)
	}
	return nil
}

// newSystem keeps a root of a species that dies out from being no number.
func (m *Model) newSystem(sources []*formula.Node, state *start.State) *kinetics.System {
	samples, _ := m.startingSamples(state)
	slack := m.orLargest(largest(samples, len(m.Species), 0))
	for s := range slack {
		slack[s] *= 1e-5
	}
	for i, source := range sources {
		sources[i] = source.ForgivingUndershoot(slack)
	}
	return kinetics.NewSystem(sources)
}

// sources sums each species' source and reactions, and lists the directions in
// which they can change the species.
func (m *Model) sources() (sources []*formula.Node, directions [][]float64) {
	sources = m.perSpecies(func(s casefile.Species) *formula.Node { return s.Source })
	for i, source := range sources {
		if !source.Is(0) {
			directions = append(directions, m.netChange(nil, []casefile.Term{{Species: i, Count: 1}}))
		}
	}
	for _, r := range m.Reactions {
		change, rate := m.netChange(r.Reactants, r.Products), netRate(r)
		for i, count := range change {
			sources[i] = formula.Add(sources[i], formula.Mul(formula.Constant(count), rate))
		}
		if !rate.Is(0) {
			directions = append(directions, change)
		}
	}
	return sources, directions
}

func (m *Model) netChange(reactants, products []casefile.Term) []float64 {
	change := make([]float64, len(m.Species))
	for _, term := range reactants {
		change[term.Species] -= term.Count
	}
	for _, term := range products {
		change[term.Species] += term.Count
	}
	return change
}

func netRate(r casefile.Reaction) *formula.Node {
	switch {
	case r.Rate != nil:
		return r.Rate
	case r.Reversible:
		return formula.Sub(massAction(r.K, r.Reactants), massAction(r.KReverse, r.Products))
	}
	return massAction(r.K, r.Reactants)
}

func massAction(k *formula.Node, reactants []casefile.Term) *formula.Node {
	for _, term := range reactants {
		c := concentration(term.Species)
		if term.Count != math.Trunc(term.Count) {
			c = formula.Apply(formula.OpMax, c, formula.Constant(0)) // a root of a negative is no number
		}
		k = formula.Mul(k, formula.Apply(formula.OpPow, c, formula.Constant(term.Count)))
	}
	return k
}

// checkWellPosed refuses a constant matrix of diffusivities under which ever
// shorter waves grow ever faster.
func (m *Model) checkWellPosed() error {
	if len(m.Cross) == 0 || slices.ContainsFunc(append(m.Diffusivities(), m.CrossCoefficients()...),
		func(n *formula.Node) bool { return !n.IsConstant() }) {
		return nil
	}
	matrix := mat.NewDense(len(m.Species), len(m.Species), nil)
	for i, d := range m.Diffusivities() {
		matrix.Set(i, i, d.Value)
	}
	for _, c := range m.Cross {
		matrix.Set(c.To, c.From, c.Coefficient.Value)
	}
	key := "species." + m.Species[m.Cross[0].To].Name + ".cross_diffusivity"
	var eigen mat.Eigen
	if !eigen.Factorize(matrix, mat.EigenNone) {
		return m.Problem(key, "the eigenvalues of the matrix of diffusivities cannot be found")
	}
	values, largest := eigen.Values(nil), 0.0
	for _, value := range values {
		largest = max(largest, math.Hypot(real(value), imag(value)))
	}
	for _, value := range values {
		if real(value) < -1e-9*largest || real(value) < 1e-9*largest && math.Abs(imag(value)) > 1e-6*largest {
			return m.Problem(key, "the problem is ill-posed: the matrix of diffusivities has the eigenvalue %.4g, whose real part is not positive", value)
		}
	}
	return nil
}
