package chemistry

import (
	"fmt"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// A namedFormula is a formula of the run, with the key that gave it.
type namedFormula struct {
	key         string
	node        *formula.Node
	surface     int // -1 if it holds all through the fluid
	notNegative bool
	reacts      bool // it is part of the reactions
}

func (m *Model) runFormulas() (all []namedFormula) {
	add := func(surface int, key string, node *formula.Node, notNegative bool) {
		if node != nil && !node.IsConstant() {
			all = append(all, namedFormula{key, node, surface, notNegative, false})
		}
	}
	addRate := func(key string, node *formula.Node, notNegative bool) {
		if node != nil && !node.IsConstant() {
			all = append(all, namedFormula{key, node, -1, notNegative, true})
		}
	}
	for a := range m.Dim {
		add(-1, fmt.Sprintf("fluid.acceleration[%d]", a+1), m.Fluid.Acceleration[a], false)
	}
	for _, s := range m.Species {
		add(-1, "species."+s.Name+".diffusivity", s.Diffusivity, true)
		addRate("species."+s.Name+".source", s.Source, false)
		for _, term := range s.Cross {
			add(-1, "species."+s.Name+".cross_diffusivity."+m.Species[term.From].Name, term.Coefficient, false)
		}
	}
	for _, r := range m.Reactions {
		addRate(r.Key+".k", r.K, true)
		addRate(r.Key+".k_reverse", r.KReverse, true)
		addRate(r.Key+".rate", r.Rate, false)
	}
	for i, s := range m.Surfaces {
		for a := range m.Dim {
			add(i, fmt.Sprintf("%s.velocity[%d]", s.Key, a+1), s.Velocity[a], false)
		}
		for j, species := range m.Species {
			add(i, s.Key+".value."+species.Name, s.Value[j], m.Chemistry.Molecules > 0)
			add(i, s.Key+".flux."+species.Name, s.Flux[j], false)
		}
	}
	return all
}

// checkFormulas evaluates every formula of the run on the starting state.
func (m *Model) checkFormulas(start *particle.State) error {
	var problems input.Problems
	for _, f := range m.runFormulas() {
		e := formula.Compile(f.node).Evaluator()
		for id := range m.FluidParticles {
			x, near := m.NearSurface(f.surface, start.Position[id])
			if !near {
				continue
			}
			value := e.At(m.Absolute(x), 0, m.SpeciesOf(start, id))[0]
			if !particle.Finite(value) {
				problems = append(problems, m.Problem(f.key, "is %g at the start, at %s: not a finite number", value, m.Describe(x)))
				break
			}
			if f.notNegative && value < 0 {
				problems = append(problems, m.Problem(f.key, "must not be negative, and is %g at the start, at %s", value, m.Describe(x)))
				break
			}
		}
	}
	return problems.Err()
}
