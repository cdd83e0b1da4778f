package chemistry

import (
	"math"
	"slices"

	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/kinetics"
)

// buildNetwork splits the reactions into events that fire one at a time.
func (m *Model) buildNetwork() error {
	problems := m.checkWholeMolecules()
	if len(problems) > 0 || len(m.Reactions) == 0 {
		return problems.Err()
	}
	m.Network = &kinetics.Network{Molecules: m.Chemistry.Molecules, Sensed: make([]bool, len(m.Species))}
	for _, r := range m.Reactions {
		if r.Rate != nil {
			m.addEvent(r.Key, r.Rate, r.Reactants, r.Products)
			continue
		}
		m.addEvent(r.Key, m.combinations(r.K, r.Reactants), r.Reactants, r.Products)
		if r.Reversible {
			m.addEvent(r.Key, m.combinations(r.KReverse, r.Products), r.Products, r.Reactants)
		}
	}
	return nil
}

func (m *Model) checkWholeMolecules() (problems input.Problems) {
	refuse := func(key, why string) {
		problems = append(problems, m.Problem(key, "cannot be used with chemistry.molecules: %s", why))
	}
	for _, s := range m.Species {
		if !s.Source.Is(0) {
			refuse("species."+s.Name+".source", "a net rate does not say which events make and remove molecules; write each as one of the [[reactions]]")
		}
		if len(s.Cross) > 0 {
			refuse("species."+s.Name+".cross_diffusivity", "it gives no rate at which a molecule jumps")
		}
	}
	for _, r := range m.Reactions {
		if r.Rate != nil && r.Reversible {
			refuse(r.Key+".rate", "the net rate of a reversible reaction cannot be split into firing events; write two one-way reactions")
		}
		if slices.ContainsFunc(slices.Concat(r.Reactants, r.Products), func(t casefile.Term) bool { return t.Count != math.Trunc(t.Count) }) {
			refuse(r.Key+".equation", "it has a fraction of a molecule")
		}
	}
	for _, s := range m.Surfaces {
		for i, value := range s.Value {
			if value.IsConstant() && value.Value < 0 {
				refuse(s.Key+".value."+m.Species[i].Name, "a number of molecules is never negative")
			}
		}
	}
	return problems
}

// combinations is mass action among whole molecules, with n (n-1) … in place of
// a power of n.
func (m *Model) combinations(k *formula.Node, reactants []casefile.Term) *formula.Node {
	for _, term := range reactants {
		for taken := range int(term.Count) {
			k = formula.Mul(k, formula.Sub(concentration(term.Species), formula.Constant(float64(taken)/m.Chemistry.Molecules)))
		}
	}
	return k
}

func (m *Model) addEvent(key string, rate *formula.Node, reactants, products []casefile.Term) {
	n := m.Network
	event := kinetics.Event{Key: key, Propensity: formula.Mul(formula.Constant(n.Molecules), rate)}
	for _, term := range reactants {
		// No event fires without its reactants, whatever its rate says.
		enough := formula.Apply(formula.OpLess, formula.Constant((term.Count-0.5)/n.Molecules), concentration(term.Species))
		event.Propensity = formula.If(enough, event.Propensity, formula.Constant(0))
	}
	for s, count := range m.netChange(reactants, products) {
		if count != 0 {
			event.Change = append(event.Change, casefile.Term{Species: s, Count: count})
		}
		n.Sensed[s] = n.Sensed[s] || event.Propensity.Uses(formula.FirstSpecies+s)
	}
	n.Events = append(n.Events, event)
}
