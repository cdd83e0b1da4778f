package render

import (
	"math"

	"sdpd/internal/base/parallel"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// fieldIn gives the engine's field in a slot of a drawn formula, or false if it has none.
func (p *Painter) fieldIn(slot int) (model.Field, bool) {
	if fluid := slot - p.model.FieldSlot(0); fluid >= 0 {
		return model.Field(fluid), fluid < len(casefile.FluidFields)
	}
	return model.FirstSpeciesField + model.Field(slot-formula.FirstSpecies), slot >= formula.FirstSpecies
}

// plainField reports whether a drawn field is just one of the engine's.
func (p *Painter) plainField(i int) (model.Field, bool) {
	if n := p.Settings.Formulas[i]; n.Op == formula.OpVariable {
		return p.fieldIn(n.Slot)
	}
	return 0, false
}

// sample gives a drawn field at some points, and NaN where there is no fluid or no number.
// A formula is one of the fields' values at the point.
func (p *Painter) sample(i int, r model.Raster, time float64) ([]float64, error) {
	if field, plain := p.plainField(i); plain {
		return p.engine.Sample(field, r)
	}
	node, needsOutline := p.Settings.Formulas[i], true
	inputs := make([][]float64, p.model.FieldSlot(len(casefile.FluidFields)+len(casefile.Vorticities))-formula.FirstSpecies)
	for k := range inputs {
		var err error
		switch field, plain := p.fieldIn(formula.FirstSpecies + k); {
		case !node.Uses(formula.FirstSpecies + k):
		case plain:
			inputs[k], err = p.engine.Sample(field, r)
			needsOutline = false
		default:
			inputs[k], err = p.vorticity(int(field)-len(casefile.FluidFields), r)
			needsOutline = needsOutline && r.Discs
		}
		if err != nil {
			return nil, err
		}
	}
	if needsOutline { // any field tells where the fluid is
		outline, err := p.engine.Sample(model.VelocityX, r)
		if inputs = append(inputs, outline); err != nil {
			return nil, err
		}
	}
	node, inputs, err := p.sampleCoat(node, inputs, r)
	if err != nil {
		return nil, err
	}
	return p.evaluate(node, inputs, r, time), nil
}

func (p *Painter) evaluate(node *formula.Node, inputs [][]float64, r model.Raster, time float64) []float64 {
	program, values := formula.Compile(node), make([]float64, r.Points())
	parallel.For(parallel.Workers(), len(values), func(_, first, end int) {
		evaluator, here := program.Evaluator(), make([]float64, len(inputs))
		for n := first; n < end; n++ {
			known := true
			for k, input := range inputs {
				if input != nil {
					here[k], known = input[n], known && !math.IsNaN(input[n])
				}
			}
			x, _ := p.wrapped(r.At(n))
			if values[n] = evaluator.At(p.model.Absolute(x), time, here)[0]; !known || !particle.Finite(values[n]) {
				values[n] = math.NaN()
			}
		}
	})
	return values
}

// vorticity is one component of the curl of the velocity.
func (p *Painter) vorticity(axis int, r model.Raster) ([]float64, error) {
	const reach = 2.5 // spacings, within which a plane finds enough particles even in a corner
	d, next, last := p.model.Domain, (axis+1)%3, (axis+2)%3
	r.Discs, r.Radius, r.SlopeAlong = false, min(d.Cutoff, max(r.Radius, reach*d.Spacing)), &next
	curl, err := p.engine.Sample(model.VelocityX+model.Field(last), r)
	if err != nil {
		return nil, err
	}
	r.SlopeAlong = &last
	against, err := p.engine.Sample(model.VelocityX+model.Field(next), r)
	for n, slope := range against {
		curl[n] -= slope
	}
	return curl, err
}

// wrapped brings a point into the box, and reports false if it lies beyond a bounded side.
func (p *Painter) wrapped(x particle.Vector) (_ particle.Vector, inside bool) {
	inside = true
	for a, size := range p.model.Domain.Size[:p.model.Dim] {
		switch {
		case x[a] >= 0 && x[a] <= size:
		case p.model.Bounded(a):
			x[a], inside = max(0, min(x[a], size)), false
		default:
			x[a] -= size * math.Floor(x[a]/size)
		}
	}
	return x, inside
}
