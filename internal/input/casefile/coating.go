package casefile

import (
	"fmt"
	"slices"
	"strings"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
)

// FirstSurfaceSpecies stands for the first of Case.SurfaceSpecies in a Term. Their slots
// in formulas follow from it as those of the fluid's species do, beyond any other.
const FirstSurfaceSpecies = 1 << 12

// SurfaceSlot is the slot of a surface species in a formula.
func SurfaceSlot(species int) int { return formula.FirstSpecies + FirstSurfaceSpecies + species }

// SurfaceSet has a bit for each surface, by its number.
type SurfaceSet uint64

// Has reports whether a surface is in the set.
func (s SurfaceSet) Has(surface int) bool { return s>>surface&1 != 0 }

// SurfaceSpecies is a [species.*] table with the key on: an amount per area.
// Only Name, Initial and Image are set.
type SurfaceSpecies struct {
	Species
	On SurfaceSet
}

// SurfaceReaction names a surface species. It happens where all that it names live, at a rate per area.
type SurfaceReaction struct {
	Reaction
	On SurfaceSet
}

// CoatFormula is a measure's formula and condition over the surfaces where all their species live.
type CoatFormula struct {
	Value, Where *formula.Node
	On           SurfaceSet
}

// SurfaceSpeciesNames lists them in the order of the file.
func (c *Case) SurfaceSpeciesNames() (names []string) {
	for _, s := range c.SurfaceSpecies {
		names = append(names, s.Name)
	}
	return names
}

// AllSpeciesNames lists the fluid's species, then the surfaces'.
func (c *Case) AllSpeciesNames() []string {
	return append(c.SpeciesNames(), c.SurfaceSpeciesNames()...)
}

// Coated is the surfaces that any species lives on.
func (c *Case) Coated() (all SurfaceSet) {
	for _, s := range c.SurfaceSpecies {
		all |= s.On
	}
	return all
}

// HomeOf gives the surfaces that hold all the surface species in some formulas, and reports whether there is any such species.
func (c *Case) HomeOf(nodes ...*formula.Node) (home SurfaceSet, found bool) {
	home = c.Coated()
	for j, s := range c.SurfaceSpecies {
		if reads(nodes, SurfaceSlot(j)) {
			home, found = home&s.On, true
		}
	}
	return home, found
}

func reads(nodes []*formula.Node, slot int) bool {
	return slices.ContainsFunc(nodes, func(n *formula.Node) bool { return n != nil && n.Uses(slot) })
}

// named lists the formulas of a reaction, and a variable for each term.
func (r Reaction) named() []*formula.Node {
	nodes := []*formula.Node{r.K, r.KReverse, r.Rate}
	for _, term := range slices.Concat(r.Reactants, r.Products) {
		nodes = append(nodes, formula.Variable(formula.FirstSpecies+term.Species))
	}
	return nodes
}

// Change is how many of a species one turn of the reaction makes.
func (r Reaction) Change(species int) float64 {
	return countOf(r.Products, species) - countOf(r.Reactants, species)
}

func countOf(terms []Term, species int) float64 {
	if i := slices.IndexFunc(terms, func(t Term) bool { return t.Species == species }); i >= 0 {
		return terms[i].Count
	}
	return 0
}

// Reads reports whether the rate depends on a species.
func (r Reaction) Reads(species int) bool {
	return reads([]*formula.Node{r.K, r.KReverse, r.Rate}, formula.FirstSpecies+species) ||
		r.K != nil && countOf(r.Reactants, species) > 0 || r.KReverse != nil && countOf(r.Products, species) > 0
}

// declareSurfaceSpecies reports whether a table is of one.
func (r *reader) declareSurfaceSpecies(all *table, n *node) bool {
	switch key := all.key(n.name); {
	case n.kind != tableKind || n.child("on") == nil:
		return false
	case r.speciesIndex(n.name) >= 0:
		r.fail(key+".on", "%s comes from the SBML model, whose species are all in the fluid", n.name)
	case len(r.SurfaceSpecies) == MaxSpecies:
		r.fail(all.path, "there are more surface species than the limit of %d", MaxSpecies)
	case slices.Contains(outputNames, n.name) || n.name == "area":
		r.fail(key, "the name %s is taken by an output column; choose another", n.name)
	default:
		if r.checkName(key, n.name); r.document.child("parameters").child(n.name) != nil {
			r.fail("parameters."+n.name, "%s is a species too; rename one of them", n.name)
		}
		r.SurfaceSpecies = append(r.SurfaceSpecies, SurfaceSpecies{Species: Species{Name: n.name}})
	}
	return true
}

// surfaceVariable gives nil for the name of no surface species.
func (r *reader) surfaceVariable(name string, allowed uses) (*formula.Node, error) {
	switch j := slices.Index(r.SurfaceSpeciesNames(), name); {
	case j < 0:
		return nil, nil
	case allowed&usesCoat == 0:
		return nil, fmt.Errorf("%s lives on a surface, so only reactions, measures and pictures can read it", name)
	default:
		return formula.Variable(SurfaceSlot(j)), nil
	}
}

// addReaction takes one whose terms count through AllSpeciesNames.
func (r *reader) addReaction(reaction Reaction) {
	for _, terms := range [][]Term{reaction.Reactants, reaction.Products} {
		for i, term := range terms {
			if term.Species >= len(r.Species) {
				terms[i].Species += FirstSurfaceSpecies - len(r.Species)
			}
		}
	}
	if _, onSurface := r.HomeOf(reaction.named()...); onSurface {
		r.SurfaceReactions = append(r.SurfaceReactions, SurfaceReaction{Reaction: reaction})
	} else {
		r.Reactions = append(r.Reactions, reaction)
	}
}

// readCoating comes after the surfaces, which the species name.
func (r *reader) readCoating(all *table) {
	if len(r.SurfaceSpecies) == 0 {
		return
	}
	r.record("surface species", strings.Join(r.SurfaceSpeciesNames(), ", "))
	for j := range r.SurfaceSpecies {
		all.table(r.SurfaceSpecies[j].Name).readSurfaceSpecies(j)
	}
	if r.Chemistry.Molecules > 0 {
		r.fail("chemistry.molecules", "whole molecules do not go with surface species, such as %s", r.SurfaceSpecies[0].Name)
	}
	for i := 0; i < len(r.SurfaceReactions) && !r.failed(all.path); i++ {
		reaction := &r.SurfaceReactions[i]
		if reaction.On, _ = r.HomeOf(reaction.named()...); reaction.On == 0 {
			r.fail(reaction.Key, "its surface species share no surface, so it could happen nowhere")
		}
		for s := range r.Species {
			r.checkPartner(*reaction, s)
		}
	}
}

func (t *table) readSurfaceSpecies(j int) {
	s := &t.SurfaceSpecies[j]
	s.On = t.surfaceSet("on")
	t.readInitial(&s.Species)
	if source := t.formula("source", 0, anyValue|usesCoat); !source.Is(0) {
		t.SurfaceReactions = append(t.SurfaceReactions, SurfaceReaction{Reaction: Reaction{
			Key: t.key("source"), Products: []Term{{FirstSurfaceSpecies + j, 1}}, Rate: source,
		}})
	}
	if t.has("cross_diffusivity") {
		t.fail(t.key("cross_diffusivity"), "a surface species stays in its place")
	}
	if t.has("diffusivity") && !t.formula("diffusivity", 0, anyValue|usesCoat).Is(0) {
		t.fail(t.key("diffusivity"), "a surface species stays in its place; it does not diffuse along the surface")
	}
}

// surfaceSet reads a name or a list of them. A solid's name may hold a comma.
func (t *table) surfaceSet(name string) (set SurfaceSet) {
	key, known, texts := t.key(name), t.SurfaceNames(), t.items(name, nil)
	if lone := plainName(t.get(name, nil).text); lone != "" && slices.Contains(known, lone) {
		texts = []string{lone}
	}
	if len(texts) == 0 {
		t.fail(key, `must name a wall or a solid, as in on = "y_min", or a list of them`)
	}
	for _, text := range texts {
		if text = plainName(text); slices.Contains(faceNames, fixedWord(text)) {
			text = fixedWord(text)
		}
		switch i := slices.Index(known, text); {
		case i < 0 && slices.Contains(faceNames, text):
			t.fail(key, "the case has no [boundary.%s], so there is no wall there", text)
		case i < 0 || text == "":
			named := slices.DeleteFunc(slices.Clone(known), func(choice string) bool { return choice == "" })
			t.fail(key, "the case has no wall or named solid %s%s", input.Quote(text), input.Suggest(text, named))
		case i >= len(faceNames)+len(t.Solids):
			t.fail(key, "%s is a body, which carries no species; one lives on a wall or a solid", text)
		case t.Surface(i).Type != Wall:
			t.fail(key, "%s is an %s, which the fluid passes; a species lives on a wall or a solid", text, t.Surface(i).Type)
		default:
			set |= 1 << i
		}
	}
	t.record(key, fmt.Sprint(set))
	return set
}

// checkPartner refuses a species of the fluid that cannot reach a reaction, or that has another condition there.
func (r *reader) checkPartner(reaction SurfaceReaction, s int) {
	species, changed, read := r.Species[s], reaction.Change(s) != 0, reaction.Reads(s)
	switch {
	case species.Assigned != nil && (changed || countOf(reaction.Reactants, s)+countOf(reaction.Products, s) > 0):
		r.fail(reaction.Key, "an assignment rule of the SBML model gives %s, so it cannot react on a surface", species.Name)
	case changed && read && species.Diffusivity.Is(0):
		r.fail("species."+species.Name+".diffusivity", "is 0, so %s could never reach the surface where %s takes it up", species.Name, reaction.Key)
	}
	for i := range r.SurfaceNames() {
		if !reaction.On.Has(i) {
			continue
		}
		switch surface := r.Surface(i); {
		case changed && surface.Value[s] != nil:
			r.fail(surface.Key+".value."+species.Name, "cannot be fixed on a surface where %s changes it", reaction.Key)
		case read && (surface.Flux[s] != nil || surface.Gradient[s] != nil):
			r.fail(surface.Key, "has a flux or gradient of %s, which %s reads there; write the flux as a reaction that names a surface species", species.Name, reaction.Key)
		}
	}
}

// placeMeasure moves the formulas of one that reads a surface species into its Coat.
func (r *reader) placeMeasure(m *Measure) {
	nodes := []*formula.Node{m.Formula, m.Where}
	home, onSurface := r.HomeOf(nodes...)
	if !onSurface {
		return
	}
	for k, name := range slices.Concat(r.SpeciesNames(), FluidVariables) {
		if reads(nodes, formula.FirstSpecies+k) {
			r.fail(m.Key(), "reads a surface species, so it is over the surface, and cannot read the fluid's %s too; take two measures", name)
		}
	}
	if home == 0 && !r.failed("species") {
		r.fail(m.Key(), "its surface species share no surface")
	}
	m.Coat, m.Formula, m.Where = &CoatFormula{m.Formula, m.Where, home}, nil, nil
}
