package sbml

import (
	"math"
	"path"
	"slices"

	"sdpd/internal/input/formula"
)

// Each particle holds all compartments, well mixed. A species is held as its concentration
// in its own. Where that changes size, the particle holds the amount instead, which no
// change of size disturbs, and the concentration follows from it as if by a rule.

func (m *Model) compartmentOf(species *symbol) *symbol { return m.symbols[species.get("compartment")] }

// addAmounts gives a second variable to each species that a changing compartment dilutes.
func (m *Model) addAmounts() {
	varies := map[*element]bool{}
	for _, s := range m.variables {
		// A rate rule for a concentration says all that happens to it.
		if s.isSpecies() && s.assigned == nil && (s.change == nil || m.isAmount(s)) && m.varies(m.compartmentOf(s), varies) {
			id := s.get("id") + "_amount"
			for m.symbols[id] != nil {
				id += "_"
			}
			s.amountSlot, m.amounts = len(m.variables)+len(m.amounts), append(m.amounts, id)
		}
	}
}

// varies reports whether an id's value may change during the run.
func (m *Model) varies(s *symbol, known map[*element]bool) bool {
	if s.assigned != nil {
		return m.mentionsChange(s.assigned, known)
	}
	return s.slot >= 0 || s.name.Local == "reaction"
}

func (m *Model) mentionsChange(e *element, known map[*element]bool) bool {
	changes, begun := known[e]
	if begun {
		return changes
	}
	known[e] = false // a cycle is reported when it is bound
	switch s, lambda := m.symbols[e.text], m.functions[e.text]; {
	case e.name.Local == "csymbol":
		changes = path.Base(e.get("definitionURL")) == "time"
	case e.name.Local == "ci" && s != nil:
		changes = m.varies(s, known)
	case e.name.Local == "ci" && lambda != nil:
		changes = m.mentionsChange(lambda, known)
	default:
		changes = slices.ContainsFunc(e.children, func(child *element) bool { return m.mentionsChange(child, known) })
	}
	known[e] = changes
	return changes
}

// isAmount reports whether a species' id stands for its amount in the model's mathematics.
func (m *Model) isAmount(s *symbol) bool {
	return s.isSpecies() && (isTrue(s.get("hasOnlySubstanceUnits")) || m.compartmentOf(s).get("spatialDimensions") == "0")
}

// size is that of a species' compartment.
func (b *binder) size(species *symbol, atStart bool) *formula.Node {
	c := b.compartmentOf(species)
	if first := b.valueOf(c, true).Value; !(first > 0) || math.IsInf(first, 0) {
		return b.fail(c.errorf("the size of compartment %s is %g, and must be positive", c.get("id"), first))
	}
	return b.valueOf(c, atStart)
}

// concentration turns the value of a species' id into that. Other values stay as they are.
func (b *binder) concentration(s *symbol, value *formula.Node, atStart bool) *formula.Node {
	if b.isAmount(s) {
		return formula.Div(value, b.size(s, atStart))
	}
	return value
}

// amount turns the value of a species' id into that.
func (b *binder) amount(s *symbol, value *formula.Node, atStart bool) *formula.Node {
	if b.isAmount(s) {
		return value
	}
	return formula.Mul(value, b.size(s, atStart))
}

// holder gives the variable that changes when an id does, and what one of the id is worth in it.
func (b *binder) holder(s *symbol) (slot int, worth *formula.Node) {
	if s.amountSlot > 0 {
		return s.amountSlot, b.amount(s, formula.Constant(1), false)
	}
	return s.slot, b.concentration(s, formula.Constant(1), false)
}

// present gives the value of an id that the particle holds.
func (b *binder) present(s *symbol) *formula.Node {
	switch held := formula.Variable(formula.FirstSpecies + max(s.slot, s.amountSlot)); {
	case s.amountSlot > 0 && !b.isAmount(s):
		return formula.Div(held, b.size(s, false))
	case s.amountSlot == 0 && b.isAmount(s):
		return formula.Mul(held, b.size(s, false))
	default:
		return held
	}
}

// capacity is the amount that one of a species' variable stands for.
func (b *binder) capacity(s *symbol) float64 {
	if s.amountSlot > 0 {
		return 1
	}
	return b.size(s, true).Value
}
