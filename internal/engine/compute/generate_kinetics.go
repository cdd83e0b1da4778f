package compute

import (
	"fmt"
	"math"
	"strings"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/kinetics"
)

func (w *writer) defineReactions() {
	w.pieces["conserve"], w.pieces["linearSolver"], w.pieces["network"] = w.conserve, w.linearSolver, w.network
	w.pieces["eventMasks"], w.pieces["eventFormulas"] = w.eventMasks, w.eventFormulas
	w.pieces["refinement"] = w.refinement
	w.define("Mix", "assignments", w.speciesUnits, w.Assignments)
	w.define("Mix", "floors", w.speciesUnits, func() []*formula.Node { return constants(w.floors()) })
	w.define("Mix", "peaks", w.speciesUnits, func() []*formula.Node { return constants(w.Kinetics.Peaks) })
	full, plain := (*formula.Program).GLSL, (*formula.Program).PlainGLSL
	w.defineRates("sources", full, w.speciesTimes(1/w.time), func() []*formula.Node { return w.Kinetics.Sources })
	w.defineRates("gentleSources", full, w.speciesTimes(1/w.time), w.GentleSources)
	w.defineRates("timeSlopes", full, w.speciesTimes(1/w.time/w.time), func() []*formula.Node { return w.Kinetics.TimeSlopes() })
	w.defineRates("roundings", plain, w.speciesTimes(1/w.time), func() []*formula.Node { return w.Kinetics.Roundings(w.FirstStep()) })
}

type emitter func(*formula.Program, func(slot int) formula.Operand, []formula.Operand) string

// defineRates is define for react.comp, where t counts from the start of the span.
func (w *writer) defineRates(name string, write emitter, units []float64, nodes func() []*formula.Node) {
	w.pieces[name] = func() string {
		return function("Mix", name, "Vec x, float t, Mix c", write(formula.Compile(nodes()...), w.rateVariable, mixResults(units)))
	}
}

func mixResults(units []float64) []formula.Operand {
	results := make([]formula.Operand, len(units))
	for i, unit := range units {
		results[i] = formula.Operand{Text: lane("result", i), Unit: unit}
	}
	return results
}

func (w *writer) rateVariable(slot int) formula.Operand {
	v := w.variable(slot)
	if s := slot - formula.FirstSpecies; s >= 0 {
		v.Least, v.Most, v.Lasting = w.Kinetics.Needs[s], w.Kinetics.Peaks[s], w.Kinetics.Lasting[s]
	} else if slot == formula.T {
		v.Text, v.Since = "(time + t)", "SINCE"
	}
	return v
}

// refinement is what the sources gain from the digits that the species have lost.
func (w *writer) refinement() string {
	variable := func(slot int) formula.Operand {
		if s := slot - formula.FirstSpecies - len(w.Species); s >= 0 {
			return formula.Operand{Text: lane("lost", s), Unit: w.speciesUnits[s], Size: w.Sizes[s]}
		}
		return w.rateVariable(slot)
	}
	results := mixResults(w.speciesTimes(1 / w.time))
	return function("Mix", "refinement", "Vec x, float t, Mix c, Mix lost", formula.Compile(w.Kinetics.Refinements()...).PlainGLSL(variable, results))
}

// lawFactor is a term of the law of a species, in the shaders' units.
func (w *writer) lawFactor(species int, term casefile.Term) float64 {
	return term.Count * w.speciesUnits[term.Species] / w.speciesUnits[species]
}

func (w *writer) conserve() string {
	code := "void conserve(inout Mix change) {\n"
	for _, law := range w.Kinetics.Laws {
		sum := "0.0"
		for _, term := range law.From {
			sum += " + " + formula.Literal(w.lawFactor(law.Species, term)) + " * " + lane("change", term.Species)
		}
		code += fmt.Sprintf("\t%s = %s;\n", lane("change", law.Species), sum)
	}
	return code + "}\n"
}

func entry(i, j int) string { return fmt.Sprintf("lu%d_%d", i, j) }

// linearSolver writes factor, which leaves L and U in globals with each pivot
// inverted and returns a huge error for one that is not positive, and solve, which
// takes a multiple of unlawful for the right side of each law.
func (w *writer) linearSolver() string {
	e := w.Kinetics.PlanElimination()
	var factor, forward strings.Builder
	backward := ""
	declared, filledIn := w.matrixEntries(e)
	factor.WriteString(filledIn)
	for _, pivot := range e.Pivots {
		k, below, beside := pivot.Species, pivot.Below, pivot.Beside
		fmt.Fprintf(&factor, "\tif (!(%s > 0.0)) %s = UNSAFE;\n\t%[1]s = 1.0 / %[1]s;\n", entry(k, k), lane("result", k))
		if e.IsLaw[k] {
			fmt.Fprintf(&forward, "\t%s = multiple * %s;\n", lane("b", k), lane("unlawful", k))
		}
		for _, i := range below {
			fmt.Fprintf(&factor, "\t%s *= %s;\n", entry(i, k), entry(k, k))
			for _, j := range beside {
				fmt.Fprintf(&factor, "\t%s -= %s * %s;\n", entry(i, j), entry(i, k), entry(k, j))
			}
			fmt.Fprintf(&forward, "\t%s -= %s * %s;\n", lane("b", i), entry(i, k), lane("b", k))
		}
		rest := lane("b", k)
		for _, j := range beside {
			rest += fmt.Sprintf(" - %s * %s", entry(k, j), lane("b", j))
		}
		backward = fmt.Sprintf("\t%s = (%s) * %s;\n", lane("b", k), rest, entry(k, k)) + backward
	}
	return declared + function("Mix", "factor", "Vec x, float t, Mix c, float shift", factor.String()) +
		"Mix solve(Mix b, float multiple) {\n" + forward.String() + backward + "\treturn b;\n}\n"
}

// matrixEntries declares the entries, and fills them in. The row of a law has no
// source of its own, and so a damping that leaves no rounding.
func (w *writer) matrixEntries(e kinetics.Elimination) (declared, filledIn string) {
	var declarations, after strings.Builder
	var slopes []*formula.Node
	var results []formula.Operand
	for i, row := range e.Filled {
		for j, filled := range row {
			if !filled {
				continue
			}
			fmt.Fprintf(&declarations, "float %s;\n", entry(i, j))
			if e.IsLaw[i] {
				continue
			}
			slopes = append(slopes, w.Kinetics.Slopes[i][j])
			results = append(results, formula.Operand{Text: entry(i, j), Unit: w.speciesUnits[i] / w.speciesUnits[j] / w.time})
			if i == j {
				fmt.Fprintf(&after, "\t%s = abs(usable(%s));\n", lane("damping", i), entry(i, i))
			}
			fmt.Fprintf(&after, "\t%s = %s - usable(%[1]s);\n", entry(i, j), map[bool]string{true: "shift"}[i == j])
		}
	}
	for _, law := range w.Kinetics.Laws {
		fmt.Fprintf(&after, "\t%s = 1.0;\n\t%s = 1e20;\n", entry(law.Species, law.Species), lane("damping", law.Species))
		for _, term := range law.From {
			fmt.Fprintf(&after, "\t%s = %s;\n", entry(law.Species, term.Species), formula.Literal(-w.lawFactor(law.Species, term)))
		}
	}
	return declarations.String(), formula.Compile(slopes...).GLSL(w.rateVariable, results) + after.String()
}

// network writes the propensities, the counts after each event
// has fired some times, and the rate at which sensed species are turned over.
func (w *writer) network() string {
	var nodes []*formula.Node
	var results []formula.Operand
	var fired, turnover strings.Builder
	for i, event := range w.Network.Events {
		nodes = append(nodes, event.Propensity)
		results = append(results, formula.Operand{Text: fmt.Sprintf("a[%d]", i), Unit: 1 / w.time})
		for _, term := range event.Change {
			fmt.Fprintf(&fired, "\t%s += %s * times[%d];\n", lane("result", term.Species), formula.Literal(term.Count), i)
			if w.Network.Sensed[term.Species] {
				fmt.Fprintf(&turnover, "\t%s += %s * a[%d];\n", lane("result", term.Species), formula.Literal(math.Abs(term.Count)), i)
			}
		}
	}
	return fmt.Sprintf("const int EVENTS = %d;\n", len(nodes)) +
		"void propensities(Vec x, float t, Mix c, out float a[EVENTS]) {\n" + formula.Compile(nodes...).GLSL(w.variable, results) + "}\n" +
		function("Mix", "fired", "Mix counts, float times[EVENTS]", "\tresult = counts;\n"+fired.String()) +
		function("Mix", "turnover", "float a[EVENTS]", turnover.String())
}
