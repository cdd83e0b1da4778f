package sbml

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
)

// Bound is a model as formulas, in which variable i is species i.
type Bound struct {
	Variables []Variable
	Reactions []Reaction
	Events    []Event
	// Volume is the size of the first species' compartment, or 1 if that varies.
	Volume   float64
	Warnings []string

	binder *binder
}

// Variable is a species' concentration or amount, or a parameter or compartment that changes.
type Variable struct {
	Initial, Rate *formula.Node
	Assigned      *formula.Node // nil unless it follows from the others
	// Capacity is the amount that one of it stands for, over the Volume.
	Capacity float64
	// NeedsValue marks a compartment, or a parameter that an event sets: 0 does not stand for none of it.
	NeedsValue bool

	// Of a species in a varying compartment; otherwise 0 and nil.
	Amount    int // the variable that holds it
	Size      *formula.Node
	StartSize float64
}

// Reaction has a count for each variable on each side, and a rate in amount over Volume and time.
type Reaction struct {
	ID                  string
	Reactants, Products []float64
	Reversible          bool
	Rate                *formula.Node
}

// Value gives the formula of any id, and whether that is a species, whose
// formula is then its concentration.
func (b *Bound) Value(id string) (value *formula.Node, isSpecies bool, err error) {
	s := b.binder.symbols[id]
	if s == nil {
		return nil, false, fmt.Errorf("the model has no id %s", input.Quote(id))
	}
	value = b.binder.valueOf(s, false)
	return b.binder.concentration(s, value, false), s.isSpecies(), b.binder.err
}

// Amount gives the formula of a species' amount, for an id that Value calls a species.
func (b *Bound) Amount(id string) *formula.Node {
	s := b.binder.symbols[id]
	return b.binder.amount(s, b.binder.valueOf(s, false), false)
}

// A binder works out the value of each id, at the start or during the run. After
// its first error, values are dummies.
type binder struct {
	*Model
	override func(id string) (float64, bool)
	values   map[valueKey]*formula.Node // nil while it is being worked out
	volume   float64
	work     int
	depth    int
	warnings []string
	err      error
}

type valueKey struct {
	*symbol
	atStart bool
}

func (b *binder) fail(err error) *formula.Node {
	if b.err == nil {
		b.err = err
	}
	return formula.Constant(1)
}

// Bind works out the formulas. override may replace the values of global parameters.
func (m *Model) Bind(override func(id string) (float64, bool)) (*Bound, error) {
	b := &binder{Model: m, override: override, values: map[valueKey]*formula.Node{}, volume: 1}
	if len(m.variables) > 0 && m.variables[0].isSpecies() {
		b.volume = b.capacity(m.variables[0])
	}
	bound := &Bound{Volume: b.volume, binder: b, Variables: make([]Variable, len(m.variables)+len(m.amounts))}
	for i, s := range m.variables {
		if bound.Variables[i] = b.variable(s); s.amountSlot > 0 {
			bound.Variables[s.amountSlot] = Variable{Initial: b.amount(s, b.valueOf(s, true), true), Rate: b.rate(s), Capacity: 1 / b.volume}
		}
	}
	for _, r := range m.reactions {
		bound.Reactions = append(bound.Reactions, Reaction{
			ID: r.get("id"), Reactants: b.side(r.list("listOfReactants")), Products: b.side(r.list("listOfProducts")),
			Reversible: trueByDefault(r, "reversible"),
			Rate:       formula.Div(b.valueOf(m.symbols[r.get("id")], false), formula.Constant(b.volume)),
		})
	}
	bound.Events = b.bindEvents()
	b.warnOfRuledOverrides()
	bound.Warnings = b.warnings
	return bound, b.err
}

func (b *binder) warnOfRuledOverrides() {
	for _, id := range slices.Sorted(maps.Keys(b.symbols)) {
		if s := b.symbols[id]; s.name.Local == "parameter" && s.assigned != nil {
			if _, given := b.override(id); given {
				b.warnings = append(b.warnings, "an assignment rule gives "+id+", so parameters."+id+" does not replace it in the model")
			}
		}
	}
}

// rate is that of an id's rate rule, or 0.
func (b *binder) rate(s *symbol) *formula.Node {
	if s.change == nil {
		return formula.Constant(0)
	}
	return b.math(s.change, scope{})
}

func (b *binder) variable(s *symbol) Variable {
	v := Variable{
		Initial: b.concentration(s, b.valueOf(s, true), true), Rate: formula.Constant(0), Capacity: 1,
		NeedsValue: s.name.Local == "compartment" || !s.isSpecies() && s.change == nil,
	}
	if s.isSpecies() {
		v.Capacity = b.capacity(s) / b.volume
	}
	if s.amountSlot > 0 {
		v.Amount, v.Size, v.StartSize = s.amountSlot, b.size(s, false), b.size(s, true).Value
	} else {
		v.Rate = b.concentration(s, b.rate(s), false)
	}
	if s.assigned != nil || s.amountSlot > 0 {
		v.Assigned = b.concentration(s, b.valueOf(s, false), false)
	}
	switch value := v.Initial.Value; {
	case !math.IsNaN(value) && !math.IsInf(value, 0):
	case s.assigned != nil && !v.Assigned.IsConstant():
		// This is only what the output shows: a rate that uses the species holds its rule.
		v.Initial, v.Assigned = formula.Constant(0), v.Assigned.ZeroWhereUndefined()
		b.warnings = append(b.warnings, "the rule for "+s.get("id")+" gives no number at the start; where it divides by 0, the output takes the quotient as 0")
	default:
		b.fail(s.errorf("%s starts at %g, not a finite number", s.get("id"), value))
	}
	return v
}

func (b *binder) valueOf(s *symbol, atStart bool) *formula.Node {
	key := valueKey{s, atStart}
	value, begun := b.values[key]
	if begun && value == nil {
		return b.fail(s.errorf("%s is defined through itself", s.get("id")))
	}
	if !begun {
		b.values[key] = nil
		value = b.workOut(s, atStart)
		b.values[key] = value
	}
	return value
}

func (b *binder) workOut(s *symbol, atStart bool) *formula.Node {
	switch {
	case s.assigned != nil:
		return b.math(s.assigned, scope{atStart: atStart})
	case s.name.Local == "reaction":
		return b.kineticLaw(s.element, atStart)
	case !atStart && s.slot < 0:
		return b.valueOf(s, true)
	case !atStart:
		return b.present(s)
	}
	if s.name.Local == "parameter" {
		if value, given := b.override(s.get("id")); given {
			return formula.Constant(value)
		}
	}
	if s.initial != nil {
		return b.math(s.initial, scope{atStart: true})
	}
	return b.declared(s)
}

// number is nil if the attribute is missing.
func (b *binder) number(e *element, attribute string) *formula.Node {
	text, found := e.attribute(attribute)
	if !found {
		return nil
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return b.fail(e.errorf("%s=%s is not a number", attribute, input.Quote(text)))
	}
	return formula.Constant(value)
}

// declared gives the value that an element's own attributes give.
func (b *binder) declared(s *symbol) *formula.Node {
	var value *formula.Node
	switch s.name.Local {
	case "compartment":
		if value = b.number(s.element, "size"); value == nil {
			b.warnings = append(b.warnings, "compartment "+s.get("id")+" has no size, so it counts as 1")
			return formula.Constant(1)
		}
	case "species":
		amount, concentration := b.number(s.element, "initialAmount"), b.number(s.element, "initialConcentration")
		switch {
		case amount != nil && b.isAmount(s):
			value = amount
		case amount != nil:
			value = formula.Div(amount, b.size(s, true))
		case concentration != nil && b.isAmount(s):
			value = formula.Mul(concentration, b.size(s, true))
		default:
			value = concentration
		}
	case "speciesReference":
		return b.ownStoichiometry(s.element)
	default:
		value = b.number(s.element, "value")
	}
	if value == nil {
		return b.fail(s.errorf("%s %s has no value at the start", s.name.Local, s.get("id")))
	}
	return value
}

func (b *binder) kineticLaw(reaction *element, atStart bool) *formula.Node {
	law := reaction.child("kineticLaw")
	if law.child("math") == nil {
		return b.fail(reaction.errorf("reaction %s has no kinetic law", reaction.get("id")))
	}
	locals := map[string]*formula.Node{}
	for _, p := range slices.Concat(law.list("listOfParameters"), law.list("listOfLocalParameters")) {
		locals[p.get("id")] = b.declared(&symbol{element: p})
	}
	return b.math(law.child("math"), scope{atStart: atStart, locals: locals})
}

func (b *binder) ownStoichiometry(reference *element) *formula.Node {
	if math := reference.child("stoichiometryMath").child("math"); math != nil {
		return b.math(math, scope{})
	}
	if count := b.number(reference, "stoichiometry"); count != nil {
		return count
	}
	return formula.Constant(1)
}

// side counts the species that a reaction can change, times their conversion factors,
// and as they show in their own compartments.
func (b *binder) side(references []*element) []float64 {
	counts := make([]float64, len(b.variables)+len(b.amounts))
	for _, reference := range references {
		s := b.symbols[reference.get("species")]
		if s == nil || !s.isSpecies() {
			b.fail(reference.errorf("unknown species %s", input.Quote(reference.get("species"))))
			continue
		}
		if isTrue(s.get("boundaryCondition")) {
			continue
		}
		if isTrue(s.get("constant")) || s.assigned != nil || s.change != nil {
			b.fail(reference.errorf("species %s is constant or has a rule, so only as a boundary species may it react", s.get("id")))
		}
		count := b.ownStoichiometry(reference)
		if named := b.symbols[reference.get("id")]; named != nil {
			count = b.valueOf(named, false)
		}
		for _, owner := range []*element{s.element, b.root} {
			if id, found := owner.attribute("conversionFactor"); found {
				count = formula.Mul(count, b.lookup(owner, id, scope{}))
				break
			}
		}
		if !count.IsConstant() || math.IsNaN(count.Value) || math.IsInf(count.Value, 0) {
			b.fail(reference.unsupported("varying stoichiometry"))
		}
		slot, _ := b.holder(s)
		counts[slot] += count.Value * (b.volume / b.capacity(s))
	}
	return counts
}
