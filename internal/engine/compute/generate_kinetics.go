package compute

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
)

func (w *writer) defineReactions() {
	w.pieces["conserve"], w.pieces["linearSolver"], w.pieces["events"] = w.conserve, w.linearSolver, w.events
	w.define("Mix", "assignments", w.speciesUnits, w.Assignments)
	w.define("Mix", "sources", w.speciesTimes(1/w.time), func() []*formula.Node { return w.Kinetics.Sources })
	w.define("Mix", "timeSlopes", w.speciesTimes(1/w.time/w.time), w.timeSlopes)
	w.define("Mix", "floors", w.speciesUnits, func() []*formula.Node { return constants(w.Kinetics.Floors) })
}

func (w *writer) timeSlopes() (nodes []*formula.Node) {
	for _, row := range w.Kinetics.Slopes {
		nodes = append(nodes, row[len(row)-1])
	}
	return nodes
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

// An elimination is Gaussian elimination worked out on the pattern of a matrix,
// so that the shader is straight code on the entries that are not zero.
type elimination struct {
	filled     [][]bool
	order      []int // of the pivots, all on the diagonal
	isLaw      []bool
	operations int
}

// planElimination plans shift - J. The row of a species that follows from a
// conservation law is that law, since in float32 shift - J is singular for a
// long step. Those rows go first, and the rest in order of least fill.
func (w *writer) planElimination() elimination {
	n := len(w.Species)
	e := elimination{filled: make([][]bool, n), isLaw: make([]bool, n)}
	for i, row := range w.Kinetics.Slopes {
		for j := range n {
			e.filled[i] = append(e.filled[i], i == j || !row[j].Is(0))
		}
	}
	for _, law := range w.Kinetics.Laws {
		row := e.filled[law.Species]
		clear(row)
		row[law.Species], e.isLaw[law.Species] = true, true
		for _, term := range law.From {
			row[term.Species] = true
		}
	}
	for len(e.order) < n {
		pivot, least := 0, math.MaxInt
		for k := range n {
			cost := len(e.below(k, e.order)) * len(e.beside(k, e.order))
			if e.isLaw[k] {
				cost = -1
			}
			if cost < least && !slices.Contains(e.order, k) {
				pivot, least = k, cost
			}
		}
		for _, i := range e.below(pivot, e.order) {
			for _, j := range e.beside(pivot, e.order) {
				e.filled[i][j] = true
				e.operations++
			}
		}
		e.order = append(e.order, pivot)
	}
	return e
}

// below lists the rows, and beside the columns, that meet a pivot and are not done.
func (e elimination) below(pivot int, done []int) []int {
	return e.remaining(pivot, done, func(k int) bool { return e.filled[k][pivot] })
}

func (e elimination) beside(pivot int, done []int) []int {
	return e.remaining(pivot, done, func(k int) bool { return e.filled[pivot][k] })
}

func (e elimination) remaining(pivot int, done []int, meets func(int) bool) (found []int) {
	for k := range e.filled {
		if k != pivot && meets(k) && !slices.Contains(done, k) {
			found = append(found, k)
		}
	}
	return found
}

func entry(i, j int) string { return fmt.Sprintf("lu%d_%d", i, j) }

// linearSolver writes factor, which leaves L and U in globals with each pivot
// inverted and returns a huge error for one that is not positive, and solve.
func (w *writer) linearSolver() string {
	e := w.planElimination()
	var factor, forward strings.Builder
	backward := ""
	declared, filledIn := w.matrixEntries(e)
	factor.WriteString(filledIn)
	for step, k := range e.order {
		fmt.Fprintf(&factor, "\tif (!(%s > 0.0)) %s = 1e30;\n\t%[1]s = 1.0 / %[1]s;\n", entry(k, k), lane("result", k))
		below, beside := e.below(k, e.order[:step]), e.beside(k, e.order[:step])
		if e.isLaw[k] {
			fmt.Fprintf(&forward, "\t%s = 0.0;\n", lane("b", k))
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
		"Mix solve(Mix b) {\n" + forward.String() + backward + "\treturn b;\n}\n"
}

// matrixEntries declares the entries, and fills them in.
func (w *writer) matrixEntries(e elimination) (declared, filledIn string) {
	var declarations, after strings.Builder
	var slopes []*formula.Node
	var results []formula.Operand
	for i, row := range e.filled {
		for j, filled := range row {
			if !filled {
				continue
			}
			fmt.Fprintf(&declarations, "float %s;\n", entry(i, j))
			if e.isLaw[i] {
				continue
			}
			slopes = append(slopes, w.Kinetics.Slopes[i][j])
			results = append(results, formula.Operand{Text: entry(i, j), Unit: w.speciesUnits[i] / w.speciesUnits[j] / w.time})
			fmt.Fprintf(&after, "\t%s = %s - usable(%[1]s);\n", entry(i, j), map[bool]string{true: "shift"}[i == j])
		}
	}
	for _, law := range w.Kinetics.Laws {
		fmt.Fprintf(&after, "\t%s = 1.0;\n", entry(law.Species, law.Species))
		for _, term := range law.From {
			fmt.Fprintf(&after, "\t%s = %s;\n", entry(law.Species, term.Species), formula.Literal(-w.lawFactor(law.Species, term)))
		}
	}
	return declarations.String(), formula.Compile(slopes...).GLSL(w.variable, results) + after.String()
}

// events writes the propensities of the network, the counts after each event
// has fired some times, and the rate at which sensed species are turned over.
func (w *writer) events() string {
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
