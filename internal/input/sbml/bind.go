package sbml

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
)

// Bound is a model as formulas, in which variable i is species i. Species are
// concentrations.
type Bound struct {
	Variables []Variable
	Reactions []Reaction
	Volume    float64
	Warnings  []string

	binder *binder
}

// Variable is a species, or a parameter with a rate rule.
type Variable struct {
	Initial, Rate *formula.Node
	Assigned      *formula.Node // nil unless a rule gives it
}

// Reaction has a count for each variable on each side, and a rate in concentration over time.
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
	return b.binder.stored(s, value), s.name.Local == "species", b.binder.err
}

// A binder works out the value of each id, at the start or during the run. After
// its first error, values are dummies.
type binder struct {
	*Model
	override func(id string) (float64, bool)
	values   map[valueKey]*formula.Node // nil while it is being worked out
	volume   *formula.Node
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
	b := &binder{Model: m, override: override, values: map[valueKey]*formula.Node{}}
	bound := &Bound{Volume: b.size().Value, binder: b}
	for _, s := range m.variables {
		v := Variable{Initial: b.stored(s, b.valueOf(s, true)), Rate: formula.Constant(0)}
		if s.change != nil {
			v.Rate = b.stored(s, b.math(s.change, scope{}))
		}
		if s.assigned != nil {
			v.Assigned = b.stored(s, b.valueOf(s, false))
		}
		switch value := v.Initial.Value; {
		case !math.IsNaN(value) && !math.IsInf(value, 0):
		case v.Assigned != nil && !v.Assigned.IsConstant():
			// This is only what the output shows: a rate that uses the species holds its rule.
			v.Initial, v.Assigned = formula.Constant(0), v.Assigned.ZeroWhereUndefined()
			b.warnings = append(b.warnings, "the rule for "+s.get("id")+" gives no number at the start; where it divides by 0, the output takes the quotient as 0")
		default:
			b.fail(s.errorf("%s starts at %g, not a finite number", s.get("id"), value))
		}
		bound.Variables = append(bound.Variables, v)
	}
	for _, r := range m.reactions {
		bound.Reactions = append(bound.Reactions, Reaction{
			ID: r.get("id"), Reactants: b.side(r.list("listOfReactants")), Products: b.side(r.list("listOfProducts")),
			// Level 2 takes a reaction to be reversible unless it says otherwise.
			Reversible: r.get("reversible") == "" || isTrue(r.get("reversible")),
			Rate:       formula.Div(b.valueOf(m.symbols[r.get("id")], false), b.size()),
		})
	}
	bound.Warnings = b.warnings
	return bound, b.err
}

// size is the compartment's.
func (b *binder) size() *formula.Node {
	if b.volume != nil {
		return b.volume
	}
	size := formula.Constant(1)
	if c := b.compartment; c != nil {
		if size = b.valueOf(b.symbols[c.get("id")], false); !size.IsConstant() {
			size = b.fail(c.unsupported("a compartment of varying size"))
		} else if !(size.Value > 0) || math.IsInf(size.Value, 0) {
			size = b.fail(c.errorf("the compartment's size is %g, and must be positive", size.Value))
		}
	}
	b.volume = size
	return size
}

// isAmount reports whether a species' id stands for its amount in the model's mathematics.
func (b *binder) isAmount(s *symbol) bool {
	return s.name.Local == "species" && (isTrue(s.get("hasOnlySubstanceUnits")) || b.compartment.get("spatialDimensions") == "0")
}

// stored turns the value of an id into what a particle holds.
func (b *binder) stored(s *symbol, value *formula.Node) *formula.Node {
	if b.isAmount(s) {
		return formula.Div(value, b.size())
	}
	return value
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
	case !atStart && b.isAmount(s):
		return formula.Mul(formula.Variable(formula.FirstSpecies+s.slot), b.size())
	case !atStart:
		return formula.Variable(formula.FirstSpecies + s.slot)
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
			value = formula.Div(amount, b.size())
		case concentration != nil && b.isAmount(s):
			value = formula.Mul(concentration, b.size())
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

// side counts the species that a reaction can change, times their conversion factors.
func (b *binder) side(references []*element) []float64 {
	counts := make([]float64, len(b.variables))
	for _, reference := range references {
		s := b.symbols[reference.get("species")]
		if s == nil || s.name.Local != "species" {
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
		counts[s.slot] += count.Value
	}
	return counts
}
