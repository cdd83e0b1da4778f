package compute

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"sdpd/internal/input/formula"
	"sdpd/internal/model"
	"sdpd/internal/model/geometry"
)

func newWriter(m *model.Model, l layout, tuning Tuning) *writer {
	w := &writer{Model: m, layout: l, units: newUnits(m), tuning: tuning, groupSize: tuning.GroupSize, lattice: newLattice(m, l)}
	all := func(unit float64) []float64 { return slices.Repeat([]float64{unit}, max(3, len(m.Species))) }
	w.pieces = map[string]func() string{
		"solidOf": w.solidOf, "stencil": w.stencil, "rows": w.rows, "crossFlow": w.crossFlow,
	}
	w.define("Vec", "bodyAcceleration", all(w.acceleration()), func() []*formula.Node { return m.Fluid.Acceleration[:m.Dim] })
	w.define("float", "osmoticPressure", all(w.pressureUnit()), w.osmoticPressure)
	w.define("Mix", "diffusivities", all(w.diffusivity()), m.Diffusivities)
	w.define("float", "diffusivityBound", all(w.diffusivity()), func() []*formula.Node { return []*formula.Node{m.DiffusivityBound} })
	w.defineViscosity()
	w.defineReactions()
	w.defineMeasures()
	w.defineCoating()
	w.defineBodies()

	w.defineBySurface("Vec", "surfaceVelocity", "", all(w.velocity()), func(s geometry.Surface) []*formula.Node { return s.Velocity[:m.Dim] })
	w.defineBySurface("Mix", "surfaceFixed", "", all(1), fixedSpecies)
	w.defineBySurface("Mix", "surfaceValue", "", w.speciesUnits, func(s geometry.Surface) []*formula.Node { return s.Value })
	w.defineBySurface("Mix", "surfaceFlux", ", Mix c", w.speciesTimes(w.velocity()), func(s geometry.Surface) []*formula.Node { return s.Flux })
	w.defineBySurface("Mix", "surfaceFluxSlope", ", Mix c", all(w.velocity()), func(s geometry.Surface) []*formula.Node { return s.FluxSlope })
	return w
}

func (w *writer) speciesTimes(factor float64) []float64 {
	units := slices.Clone(w.speciesUnits)
	for i := range units {
		units[i] *= factor
	}
	return units
}

func constants(values []float64) (nodes []*formula.Node) {
	for _, value := range values {
		nodes = append(nodes, formula.Constant(value))
	}
	return nodes
}

func fixedSpecies(s geometry.Surface) []*formula.Node {
	values := make([]float64, len(s.Fixed))
	for i, fixed := range s.Fixed {
		if fixed {
			values[i] = 1
		}
	}
	return constants(values)
}

func (w *writer) osmoticPressure() []*formula.Node {
	sum := formula.Constant(0)
	for s := range w.Species {
		sum = formula.Add(sum, formula.Variable(formula.FirstSpecies+s))
	}
	return []*formula.Node{formula.Mul(formula.Constant(w.OsmoticFactor()), sum)}
}

func lane(mix string, species int) string {
	return fmt.Sprintf("%s.v[%d][%d]", mix, species/4, species%4)
}

// variable names a formula's variables in a function of (Vec x, float t, Mix c).
func (w *writer) variable(slot int) formula.Operand {
	switch s := slot - formula.FirstSpecies; {
	case s >= 0:
		return formula.Operand{Text: lane("c", s), Unit: w.speciesUnits[s], Size: w.Sizes[s]}
	case slot == formula.T:
		return formula.Operand{Text: "t", Unit: w.time, Size: w.Time.End}
	}
	origin := w.Domain.Origin[slot]
	return formula.Operand{
		Text: fmt.Sprintf("(x[%d] + %s)", slot, formula.Literal(origin/w.length)),
		Unit: w.length, Size: math.Abs(origin) + w.Domain.Size[slot],
	}
}

var zeros = map[string]string{"float": "0.0", "Vec": "Vec(0.0)", "Mix": "mixOf(0.0)"}

// assign writes the formulas into the components of the variable "result".
func (w *writer) assign(glslType string, nodes []*formula.Node, units []float64) string {
	results := make([]formula.Operand, len(nodes))
	for i := range results {
		text := map[string]string{"float": "result", "Vec": fmt.Sprintf("result[%d]", i), "Mix": lane("result", i)}[glslType]
		results[i] = formula.Operand{Text: text, Unit: units[i]}
	}
	return formula.Compile(nodes...).GLSL(w.variable, results)
}

func function(glslType, name, parameters, body string) string {
	return fmt.Sprintf("%s %s(%s) {\n\t%[1]s result = %[4]s;\n%[5]s\treturn result;\n}\n", glslType, name, parameters, zeros[glslType], body)
}

func (w *writer) define(glslType, name string, units []float64, nodes func() []*formula.Node) {
	w.pieces[name] = func() string {
		return function(glslType, name, "Vec x, float t, Mix c", w.assign(glslType, nodes(), units))
	}
}

func (w *writer) defineBySurface(glslType, name, moreParameters string, units []float64, nodes func(geometry.Surface) []*formula.Node) {
	w.pieces[name] = func() string {
		var body strings.Builder
		for i, s := range w.Surfaces {
			if formula.AnyNotZero(nodes(s)) {
				fmt.Fprintf(&body, "\tif (surface == %d)\n%s", i, w.assign(glslType, nodes(s), units))
			}
		}
		return function(glslType, name, "int surface, Vec x, float t"+moreParameters, body.String())
	}
}

func (w *writer) solidOf() string {
	sum := fmt.Sprint(geometry.FirstSolid)
	for i := 1; i < len(w.Solids); i++ {
		sum += fmt.Sprintf(" + int(id >= %du)", w.Geometry.SolidEnd[i-1])
	}
	return "int solidOf(uint id) { return " + sum + "; }\n"
}

// crossFlow multiplies differences by the matrix of cross-diffusivities.
func (w *writer) crossFlow() string {
	var declared, summed strings.Builder
	results := make([]formula.Operand, len(w.Cross))
	for i, c := range w.Cross {
		results[i] = formula.Operand{Text: fmt.Sprint("d", i), Unit: w.diffusivity() * w.speciesUnits[c.To] / w.speciesUnits[c.From]}
		fmt.Fprintf(&declared, "\tfloat d%d;\n", i)
		fmt.Fprintf(&summed, "\t%s += d%d * %s;\n", lane("result", c.To), i, lane("difference", c.From))
	}
	body := declared.String() + formula.Compile(w.CrossCoefficients()...).GLSL(w.variable, results) + summed.String()
	return function("Mix", "crossFlow", "Vec x, float t, Mix c, Mix difference", body)
}
