package compute

import (
	"fmt"
	"slices"
	"strings"

	"sdpd/gpu"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/measure"
)

// probeRoom is for twice the particles that are within a probe's reach in 3D.
const probeRoom = 256

// readingWords is what a measure takes of the buffer of readings.
func readingWords(m casefile.Measure) int {
	switch {
	case m.Formula == nil:
		return 0
	case m.Kind == casefile.Probe:
		return 1 + 4*probeRoom
	case m.Kind == casefile.Profile:
		return 2 * sumWords * m.Bins
	}
	return 2*sumWords + 2
}

// measuredVariable names a formula's variables in the function that measured writes.
func (w *writer) measuredVariable(slot int) formula.Operand {
	c, density := w.Fluid.SoundSpeed, w.Fluid.Density
	switch k := slot - formula.FirstSpecies - len(w.Species); {
	case k < 0:
		return w.variable(slot)
	case k < 3:
		return formula.Operand{Text: fmt.Sprintf("v[%d]", k), Unit: w.velocity(), Size: c / 10}
	case casefile.FluidVariables[k] == "density":
		return formula.Operand{Text: "density", Unit: density, Size: density}
	}
	return formula.Operand{Text: "pressure", Unit: w.pressureUnit(), Size: density * c * c / 100}
}

// A measuredFormula is the code of a measure's value and condition, and the value's unit.
type measuredFormula struct {
	code string
	unit float64
}

// defineMeasures fixes the formulas' units at once, since the sound speed may rise.
func (w *writer) defineMeasures() {
	w.pieces["measured"], w.pieces["gauges"] = w.measured, w.gauges
	w.formulas = make([]measuredFormula, len(w.Measures))
	for k, m := range w.Measures {
		if m.Formula != nil {
			results := []formula.Operand{{Text: "result.x", Unit: m.Formula.Unit(w.measuredVariable)}, {Text: "result.y", Unit: m.Where.Unit(w.measuredVariable)}}
			w.formulas[k] = measuredFormula{formula.Compile(m.Formula, m.Where).GLSL(w.measuredVariable, results), results[0].Unit}
		}
	}
}

func (w *writer) measured() string {
	var code strings.Builder
	for k, f := range w.formulas {
		fmt.Fprintf(&code, "#if MEASURED == %d\n%s#endif\n", k, f.code)
	}
	return "vec2 measured(Vec x, float t, Mix c, vec3 v, float density, float pressure) {\n\tvec2 result;\n" + code.String() + "\treturn result;\n}\n"
}

// readingVariant is shared by the measures of one kind and formula, such as a row of probes.
func (w *writer) readingVariant(k int) variant {
	v := variant{pass: "reduce", measured: slices.Index(w.formulas, w.formulas[k])}
	if kind := w.Measures[k].Kind; kind == casefile.Probe || kind == casefile.Profile {
		v.pass = string(kind)
	}
	return v
}

// Readings gives one for each measure.
func (e *Engine) Readings(time float64) ([]measure.Reading, error) {
	readings, firsts := make([]measure.Reading, len(e.Measures)), []int{0}
	if e.readings == nil {
		return readings, e.Wait()
	}
	e.readings.Fill(0)
	for k, m := range e.Measures {
		if firsts = append(firsts, firsts[k]); measure.Reads(m, time) {
			e.queueReading(k, gpu.Storage("Sums", e.readings), gpu.Uint("firstWord", uint32(firsts[k])), e.timeArg("time", time))
			firsts[k+1] += readingWords(m)
		}
	}
	parts := e.collectParts(e.readings, firsts[len(e.Measures)])
	for k, m := range e.Measures {
		if parts != nil && measure.Reads(m, time) {
			readings[k] = decodeReading(m, parts, firsts[k], e.formulas[k].unit)
		}
	}
	return readings, e.err
}

// collectParts gives rank 0 the first words of a buffer on each rank.
func (e *Engine) collectParts(buffer *gpu.Buffer, words int) [][]uint32 {
	words = max(words, 1)
	return slices.Collect(slices.Chunk(e.collect(buffer, 0, words), words))
}

func (e *Engine) queueReading(k int, args ...gpu.Arg) {
	switch m, v := e.Measures[k], e.readingVariant(k); v.pass {
	case "probe":
		var point [3]uint32
		for a := range e.Dim {
			point[a] = e.fixedPoint(e.InBox(m.Point)[a], a)
		}
		e.dispatch(v, 0, 1, append(args, gpu.Uint("pointX", point[0]), gpu.Uint("pointY", point[1]), gpu.Uint("pointZ", point[2]),
			gpu.Uint("room", probeRoom), gpu.Float("reach", e.ProbeReach()))...)
	case "profile":
		e.dispatch(v, e.first, e.end, append(args, gpu.Uint("axis", uint32(m.Axis)), gpu.Uint("bins", uint32(m.Bins)), gpu.Float("sliver", measure.Sliver))...)
	default:
		e.dispatch(v, 0, e.shares(), append(args, gpu.Uint("shares", uint32(e.shares())))...)
	}
}

func decodeReading(m casefile.Measure, parts [][]uint32, first int, unit float64) (r measure.Reading) {
	if m.Kind == casefile.Probe {
		for _, part := range parts {
			for words := range slices.Chunk(part[first+1:][:4*part[first]], 4) {
				r.Near = append(r.Near, measure.Neighbour{Offset: [3]float64{value(words[0]), value(words[1]), value(words[2])}, Value: value(words[3]) * unit})
			}
		}
		return r
	}
	r.Bins = measure.NewBins(max(1, m.Bins))
	for bin := range r.Sums {
		r.Weights[bin], r.Sums[bin] = roundedSum(parts, first+2*bin*sumWords), roundedSum(parts, first+(2*bin+1)*sumWords)*unit
	}
	if m.Kind != casefile.Profile {
		var least, most uint32
		for _, part := range parts {
			least, most = max(least, part[first+2*sumWords]), max(most, part[first+2*sumWords+1])
		}
		r.Least, r.Most = unordered(^least)*unit, unordered(most)*unit
	}
	return r
}

// unordered undoes ordered in reduce.comp.
func unordered(word uint32) float64 {
	if word>>31 == 0 {
		return value(^word)
	}
	return value(word &^ (1 << 31))
}
