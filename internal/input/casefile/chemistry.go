package casefile

import (
	"fmt"
	"slices"
	"strings"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
)

// The limits on the chemistry.
const (
	MaxSpecies   = 64
	maxReactions = 1000
)

// declareSpecies makes the names known before any formula is read.
func (r *reader) declareSpecies(t *table) {
	for _, name := range r.imported.speciesNames() {
		r.Species = append(r.Species, Species{Name: name})
	}
	for _, n := range t.node.children {
		t.get(n.name, nil)
		if r.declareSurfaceSpecies(t, n) || r.speciesIndex(n.name) >= 0 || len(r.Species) > MaxSpecies {
			continue
		}
		r.checkName(t.key(n.name), n.name)
		if n.override || r.imported.model != nil {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s adds a new species%s", t.key(n.name), input.Suggest(n.name, r.SpeciesNames())))
		}
		r.Species = append(r.Species, Species{Name: n.name})
	}
	if len(r.Species) > MaxSpecies {
		r.fail(t.path, "there are more species than the limit of %d", MaxSpecies)
		r.Species, r.imported = nil, imported{}
	}
	for _, name := range r.SpeciesNames() {
		if slices.Contains(outputNames, name) && r.imported.index(name) < 0 {
			r.fail(t.key(name), "the name %s is taken by an output column; choose another", name)
		}
	}
	r.record("species", strings.Join(r.SpeciesNames(), ", "))
}

func (r *reader) readSpecies(all *table) {
	for i := range r.Species {
		s := &r.Species[i]
		t := all.table(s.Name)
		t.asked = append(t.asked, "on") // which would have made it a surface species
		if r.amountOf(i) > 0 {
			t.readDiluted(i, all)
			continue
		}
		if s.Diffusivity == nil || t.has("diffusivity") {
			s.Diffusivity = t.coefficient("diffusivity", anyValue)
		}
		t.readInitial(s)
		if source := t.formula("source", 0, anyValue); s.Source == nil {
			s.Source = source
		} else {
			s.Source = formula.Add(s.Source, source)
		}
		if s.Assigned != nil && (t.has("initial") || !s.Diffusivity.Is(0) || !s.Source.Is(0)) {
			t.fail(t.path, "an assignment rule of the SBML model gives %s, so it takes no settings", s.Name)
		}
		t.bySpecies("cross_diffusivity", anyValue, func(key string, from int, value *formula.Node) {
			if from == i {
				t.fail(key, "a species' own coefficient is its diffusivity")
			}
			s.Cross = append(s.Cross, CrossTerm{from, value})
		})
		slices.SortFunc(s.Cross, func(a, b CrossTerm) int { return a.From - b.From })
	}
}

func (t *table) readInitial(s *Species) {
	switch key := t.key("initial"); {
	case t.has("image"):
		s.Image, s.Initial = t.picture(), t.parse(key, t.get("initial", &node{kind: stringKind, text: imageName}), startValue|usesImage)
		if !t.mentionsImage() {
			t.fail(key, `leaves the picture unused; write a formula of its shade, such as "5*image", and call no parameter image`)
		}
	case t.has("initial") && isPictureName(t.get("initial", nil).text):
		t.fail(key, "is a formula; a picture is named with the key image")
	case s.Initial == nil || t.has("initial"):
		s.Initial = t.formula("initial", 0, startValue)
	}
}

// mentionsImage goes by the text, and so lets "k*image" pass where k is 0, as in a sweep.
func (t *table) mentionsImage() bool {
	return strings.Contains(t.get("initial", nil).text, imageName) && t.parameters.table.node.child(imageName) == nil
}

// bySpecies reads a table such as { A = 1, B = "2*x" }, if it is there.
func (t *table) bySpecies(name string, allowed uses, take func(key string, species int, value *formula.Node)) {
	if !t.has(name) {
		return
	}
	if t.get(name, nil).kind != tableKind {
		t.fail(t.key(name), "must name each species, as in %s = { C = 1 }", name)
		return
	}
	values := t.table(name)
	for _, n := range values.node.children {
		value, key := values.formula(n.name, 0, allowed), values.key(n.name)
		if i := t.speciesIndex(n.name); i >= 0 {
			take(key, i, value)
		} else if slices.Contains(t.SurfaceSpeciesNames(), n.name) {
			t.fail(key, "%s lives on a surface, and this is for the fluid's species", n.name)
		} else {
			t.fail(key, "unknown species %s%s", input.Quote(n.name), input.Suggest(n.name, t.SpeciesNames()))
		}
	}
}

// coefficient reads a formula that, if it is a number, must not be negative.
func (t *table) coefficient(name string, allowed uses) *formula.Node {
	value := t.formula(name, 0, allowed)
	if value.IsConstant() && value.Value < 0 {
		t.fail(t.key(name), "must not be negative, and is %g", value.Value)
	}
	return value
}

func (r *reader) readReactions(tables []*table) {
	for _, t := range tables {
		t.require("equation", `"A + B -> C"`)
		reaction, err := parseEquation(t.text("equation", "->"), r.AllSpeciesNames())
		if err != nil {
			r.fail(t.key("equation"), "%v", err)
		}
		r.record(t.key("equation"), fmt.Sprint(reaction.Reactants, reaction.Products, reaction.Reversible))
		reaction.Key = t.path
		t.readRate(&reaction, err == nil)
		r.addReaction(reaction)
	}
}

func (t *table) readRate(reaction *Reaction, arrowKnown bool) {
	hasRate, hasK, hasReverse := t.has("rate"), t.has("k"), t.has("k_reverse")
	switch {
	case hasRate && (hasK || hasReverse):
		t.fail(t.key("rate"), "give rate, or k and k_reverse, but not both")
	case hasRate:
		reaction.Rate = t.formula("rate", 0, anyValue|usesCoat)
	case !hasK:
		t.fail(t.key("k"), "is missing; a reaction needs k, for mass action, or rate")
	case arrowKnown && reaction.Reversible && !hasReverse:
		t.fail(t.key("k_reverse"), "is missing, and the equation has <->")
	case arrowKnown && !reaction.Reversible && hasReverse:
		t.fail(t.key("k_reverse"), "needs an equation with <->")
	default:
		reaction.K = t.coefficient("k", anyValue|usesCoat)
		if hasReverse {
			reaction.KReverse = t.coefficient("k_reverse", anyValue|usesCoat)
		}
	}
}

func (r *reader) readChemistry(t *table) {
	r.Chemistry.Solver = t.word("solver", AutoSolver, ExplicitSolver, StiffSolver)
	if t.has("molecules") {
		r.Chemistry.Molecules = t.positive("molecules", 1)
	}
	r.Chemistry.Tolerance = t.number("tolerance", 1e-6)
	if tolerance := r.Chemistry.Tolerance; tolerance < 1e-12 || tolerance > 1e-2 {
		r.fail(t.key("tolerance"), "must lie between 1e-12 and 0.01, not %g", tolerance)
	}
}
