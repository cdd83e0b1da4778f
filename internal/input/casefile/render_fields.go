package casefile

import (
	"fmt"
	"slices"
	"strings"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
)

// Vorticities name the components of the curl of the velocity. They are not reserved.
var Vorticities = []string{"vorticity_x", "vorticity_y", "vorticity_z"}

// FieldSlot is the slot that a drawn formula gives to the nth of FluidFields and
// then Vorticities. They follow the species.
func (c *Case) FieldSlot(n int) int { return formula.FirstSpecies + len(c.Species) + n }

// FieldNames lists what can be drawn by name: the species, then the fluid's fields.
func (c *Case) FieldNames() []string {
	names := c.AllSpeciesNames()
	for _, name := range slices.Concat(FluidFields, []string{"vorticity"}, Vorticities) {
		if !slices.Contains(names, name) && c.fluidField(name) != nil {
			names = append(names, name)
		}
	}
	return names
}

// fluidField is nil if the case has none of that name. The vorticity is that about z
// in 2D, and its size in 3D.
func (c *Case) fluidField(name string) *formula.Node {
	curl := func(axis int) *formula.Node { return formula.Variable(c.FieldSlot(len(FluidFields) + axis)) }
	flat := c.Domain.Dim == 2
	switch {
	case slices.Contains(FluidFields, name) && (name != "vz" || !flat):
		return formula.Variable(c.FieldSlot(slices.Index(FluidFields, name)))
	case name == "vorticity" && flat:
		return curl(2)
	case name == "vorticity":
		return formula.Apply(formula.OpHypot, formula.Apply(formula.OpHypot, curl(0), curl(1)), curl(2))
	case slices.Contains(Vorticities, name) && !flat:
		return curl(slices.Index(Vorticities, name))
	}
	return nil
}

func (r *reader) readFields(t *table) {
	fallback := r.AllSpeciesNames()
	fallback = fallback[:min(len(fallback), 2)]
	if len(fallback) == 0 {
		fallback = []string{"speed"}
	}
	for _, text := range t.items("fields", fallback) {
		if lower := fixedWord(text); !slices.Contains(r.AllSpeciesNames(), text) && r.fluidField(lower) != nil {
			text = lower
		}
		value, err := r.drawnField(text)
		if err != nil {
			r.fail(t.key("fields"), "%v", err)
		}
		r.Render.Fields, r.Render.Formulas = append(r.Render.Fields, text), append(r.Render.Formulas, value)
	}
	if n := len(r.Render.Fields); n == 0 || n > maxPanels {
		r.fail(t.key("fields"), "must name 1 to %d fields", maxPanels)
	}
}

func (r *reader) drawnField(text string) (*formula.Node, error) {
	if species := r.speciesIndex(text); species >= 0 {
		return formula.Variable(formula.FirstSpecies + species), nil
	} else if field := r.fluidField(text); field != nil && !slices.Contains(r.SurfaceSpeciesNames(), text) {
		return field, nil
	}
	value, err := formula.Parse(text, formula.Scope{Lookup: func(name string) (*formula.Node, error) {
		if field := r.fluidField(name); field != nil && !slices.Contains(r.AllSpeciesNames(), name) && r.parameters.table.node.child(name) == nil {
			return field, nil
		}
		if known := slices.Concat(r.FieldNames(), r.ParameterNames(), variableNames); !slices.Contains(known, name) {
			return nil, fmt.Errorf("unknown name %s%s", input.Quote(name), input.Suggest(name, known))
		}
		return r.lookup(name, anyValue|usesCoat)
	}})
	switch {
	case formula.IsName(text) && (err != nil || value.IsConstant()):
		return nil, fmt.Errorf("unknown field %s; the choices are %s, or a formula", input.Quote(text), strings.Join(r.FieldNames(), ", "))
	case err != nil:
		return nil, fmt.Errorf("in %s: %w", input.Quote(text), err)
	}
	return value, nil
}
