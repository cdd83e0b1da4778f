package casefile

import (
	"fmt"
	"slices"

	"sdpd/internal/input/sbml"
)

// imported is the SBML model of a case. Its variables are the first species.
type imported struct {
	model *sbml.Model
	file  string
}

// speciesNames are the model's ids. One that an output column has gets a _.
func (im imported) speciesNames() (names []string) {
	if im.model == nil {
		return nil
	}
	ids := im.model.VariableIDs()
	for _, name := range ids {
		for clashes := slices.Contains(outputNames, name) || slices.Contains(variableNames[:3], name); clashes; {
			name += "_"
			clashes = slices.Contains(ids, name)
		}
		names = append(names, name)
	}
	return names
}

func (im imported) index(name string) int { return slices.Index(im.speciesNames(), name) }

func (r *reader) readModel(t *table) {
	if !t.has("sbml") {
		return
	}
	file := t.attachment("sbml", sbml.MaxBytes)
	if file == nil {
		return
	}
	model, err := sbml.Parse(file.Data)
	if err != nil {
		r.fail(t.key("sbml"), "%s:%v", file.Source, err)
		return
	}
	r.imported = imported{model, file.Source}
	for i, name := range r.imported.speciesNames() {
		if id := model.VariableIDs()[i]; id != name {
			r.Warnings = append(r.Warnings, fmt.Sprintf("the SBML id %s is also an output column, so the species is called %s", id, name))
		}
	}
}

// bindModel takes the model's chemistry. A parameter of the case overrides the
// model's global parameter of the same name.
func (r *reader) bindModel() {
	if r.imported.model == nil {
		return
	}
	bound, err := r.imported.model.Bind(func(id string) (float64, bool) {
		value := r.parameters.values[id]
		if value == nil {
			return 0, false
		}
		r.parameters.used[id] = true
		r.record("chemistry.sbml."+id, value.Canonical())
		return value.Value, true
	})
	if err != nil {
		r.fail("chemistry.sbml", "%s:%v", r.imported.file, err)
		return
	}
	r.SBML = bound
	for _, warning := range bound.Warnings {
		r.Warnings = append(r.Warnings, r.imported.file+": "+warning)
	}
	for i, v := range bound.Variables {
		r.Species[i].Initial, r.Species[i].Source, r.Species[i].Assigned = v.Initial, v.Rate, v.Assigned
	}
	for _, event := range bound.Events {
		event.Key = "chemistry.sbml." + event.Key
		r.Events = append(r.Events, event)
	}
	for _, reaction := range bound.Reactions {
		r.Reactions = append(r.Reactions, Reaction{
			Key: "chemistry.sbml." + reaction.ID, Reactants: terms(reaction.Reactants), Products: terms(reaction.Products),
			Reversible: reaction.Reversible, Rate: reaction.Rate,
		})
	}
}

func terms(counts []float64) (terms []Term) {
	for species, count := range counts {
		if count != 0 {
			terms = append(terms, Term{species, count})
		}
	}
	return terms
}
