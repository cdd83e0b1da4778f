package casefile

import (
	"fmt"
	"slices"

	"sdpd/internal/input/formula"
	"sdpd/internal/input/sbml"
)

// Capacities gives the amount that one of each species stands for, relative to the others.
// It is 1 for all, unless an SBML model has compartments of several sizes.
func (c *Case) Capacities() []float64 {
	capacities := slices.Repeat([]float64{1}, len(c.Species))
	for i, v := range c.modelVariables() {
		capacities[i] = v.Capacity
	}
	return capacities
}

func (c *Case) modelVariables() []sbml.Variable {
	if c.SBML == nil {
		return nil
	}
	return c.SBML.Variables
}

// amountOf gives the species that holds the amount of one in a varying compartment, or 0.
func (c *Case) amountOf(species int) int {
	if variables := c.modelVariables(); species >= 0 && species < len(variables) {
		return variables[species].Amount
	}
	return 0
}

func (c *Case) whyAssigned(species int) string {
	name := c.Species[species].Name
	if amount := c.amountOf(species); amount > 0 {
		return fmt.Sprintf("%s lies in a compartment that changes size, and follows from its amount: name %s instead", name, c.Species[amount].Name)
	}
	return "an assignment rule of the SBML model gives " + name
}

// readDiluted passes the diffusivity and the start of a species in a varying compartment on to its amount.
func (t *table) readDiluted(species int, all *table) {
	s, amount, size := &t.Species[species], &t.Species[t.amountOf(species)], t.SBML.Variables[species].Size
	own := all.node.child(amount.Name)
	passes := func(key string) bool {
		if t.has(key) && own != nil && own.child(key) != nil {
			t.fail(t.key(key), "is given for %s too; give one of them", amount.Name)
		}
		return t.has(key)
	}
	if passes("diffusivity") {
		amount.Diffusivity = t.coefficient("diffusivity", anyValue)
	}
	if t.has("image") || passes("initial") {
		t.readInitial(amount)
		amount.Initial = formula.Mul(amount.Initial, formula.Constant(t.SBML.Variables[species].StartSize))
		for i, other := range t.Species {
			if given := all.node.child(other.Name); given != nil && given.child("initial") != nil && size.Uses(formula.FirstSpecies+i) {
				t.fail(t.key("initial"), "the start of %s changes the size of its compartment; give that of %s instead", other.Name, amount.Name)
			}
		}
	}
	for _, key := range []string{"source", "cross_diffusivity"} {
		if t.has(key) {
			t.fail(t.key(key), "%s", t.whyAssigned(species))
		}
	}
	s.Diffusivity = formula.Constant(0)
}

// checkCompartments refuses what would take the variables of an SBML model for concentrations in one volume.
func (r *reader) checkCompartments() {
	variables := r.modelVariables()
	several := slices.ContainsFunc(variables, func(v sbml.Variable) bool { return v.Capacity != 1 || v.Amount > 0 })
	if several && r.Chemistry.Molecules > 0 {
		r.fail("chemistry.molecules", "sdpd does not support whole molecules in compartments of several sizes, or of varying size")
	}
	if r.Fluid.Osmotic && (several || slices.ContainsFunc(variables, func(v sbml.Variable) bool { return v.NeedsValue })) {
		r.fail("fluid.osmotic", "it sums concentrations in one volume, and the SBML model has compartments of several sizes, or parameters that events set")
	}
	for i, v := range variables {
		if v.Amount > 0 {
			r.checkUnnamed(i)
		} else if v.Assigned != nil {
			r.warnOfOverruled(i)
		}
		for number := range faceNames {
			if face := r.Surface(number); v.NeedsValue && face != nil && face.Type == Inlet && face.Value[i] == nil {
				r.fail(face.Key+".value", "must give %s, a parameter or compartment that the SBML model changes, or it would enter at 0", r.Species[i].Name)
			}
		}
	}
}

// checkUnnamed refuses the keys that would move a species which only follows its amount.
func (r *reader) checkUnnamed(species int) {
	refuse := func(key string, named bool) {
		if named {
			r.fail(key, "%s", r.whyAssigned(species))
		}
	}
	for _, reaction := range r.Reactions {
		refuse(reaction.Key+".equation", reaction.names(species))
	}
	for _, s := range r.Species {
		refuse("species."+s.Name+".cross_diffusivity", slices.ContainsFunc(s.Cross, func(t CrossTerm) bool { return t.From == species }))
	}
	for _, s := range r.surfacesThatSet(species) {
		refuse(s.Key, true)
	}
	for _, m := range r.Measures {
		refuse(m.Key(), m.Kind == Flux && m.Species == species)
	}
}

// warnOfOverruled names the keys that would move a species which its rule then overwrites.
func (r *reader) warnOfOverruled(species int) {
	warn := func(key string, named bool) {
		if named {
			r.Warnings = append(r.Warnings, r.Problem(key, "%s, so this does not change it", r.whyAssigned(species)).Error())
		}
	}
	warn("species."+r.Species[species].Name+".cross_diffusivity", r.Species[species].Cross != nil)
	for _, s := range r.surfacesThatSet(species) {
		warn(s.Key, true)
	}
	for _, reaction := range r.Reactions {
		warn(reaction.Key+".equation", reaction.names(species))
	}
}

func (r Reaction) names(species int) bool {
	return slices.ContainsFunc(slices.Concat(r.Reactants, r.Products), func(t Term) bool { return t.Species == species })
}

func (r *reader) surfacesThatSet(species int) (found []*Surface) {
	for number := range r.SurfaceNames() {
		if s := r.Surface(number); s != nil && (s.Value[species] != nil || s.Gradient[species] != nil || s.Flux[species] != nil) {
			found = append(found, s)
		}
	}
	return found
}
