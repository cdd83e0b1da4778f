package chemistry

import (
	"fmt"
	"slices"

	"sdpd/internal/base/parallel"
	"sdpd/internal/input"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
	"sdpd/internal/model/start"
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
	if m.Moving {
		add(-1, "fluid.viscosity", m.Fluid.ViscosityFormula, false)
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
			if s.Slip != nil {
				add(i, s.Key+".slip."+species.Name, s.Slip[j], false)
			}
		}
	}
	return all
}

// checkFormulas evaluates every formula of the run on the starting state.
func (m *Model) checkFormulas(state *start.State) error {
	formulas := m.runFormulas()
	if len(formulas) == 0 {
		return nil
	}
	evaluators, found := make([]*formula.Evaluator, len(formulas)), make([]input.Problems, len(formulas))
	for i, f := range formulas {
		evaluators[i] = formula.Compile(f.node).Evaluator()
	}
	for chunk := range state.FluidChunks() {
		parallel.InBlocks(parallel.Workers(), len(formulas), 1, func(_, i, _ int) {
			if found[i] == nil {
				found[i] = m.checkFormula(formulas[i], evaluators[i], chunk)
			}
		})
	}
	return slices.Concat(found...).Err()
}

func (m *Model) checkFormula(f namedFormula, e *formula.Evaluator, chunk *particle.State) input.Problems {
	for i, position := range chunk.Position {
		x, near := m.NearSurface(f.surface, position)
		if !near {
			continue
		}
		value := e.At(m.Absolute(x), 0, chunk.SpeciesOf(i))[0]
		if !particle.Finite(value) {
			return input.Problems{m.Problem(f.key, "is %g at the start, at %s: not a finite number", value, m.Describe(x))}
		}
		if f.notNegative && value < 0 {
			return input.Problems{m.Problem(f.key, "must not be negative, and is %g at the start, at %s", value, m.Describe(x))}
		}
	}
	return nil
}
