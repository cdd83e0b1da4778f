package compute

import (
	"fmt"
	"strings"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/kinetics"
)

func (w *writer) eventMasks() string {
	e := w.EventSet()
	if e == nil {
		return ""
	}
	return fmt.Sprintf("const uint INITIAL = %du, OWN = %du, PERSISTENT = %du, VALUES_FROM_TRIGGER = %du;\nconst bool CLOCKED = %t;\nconst int MAX_ROUNDS = %d;\n",
		e.Initial, e.Own, e.Persistent, e.ValuesFromTrigger, e.Clocked, kinetics.MaxRounds)
}

// eventVariable has the ranges of rateVariable, and the whole time.
func (w *writer) eventVariable(slot int) formula.Operand {
	if slot == formula.T {
		return w.variable(slot)
	}
	return w.rateVariable(slot)
}

// floats declares name0, name1 … as the values of formulas, in some units or, for nil, as they are.
func floats(name string, nodes []*formula.Node, units []float64, variable func(int) formula.Operand) string {
	var code strings.Builder
	results := make([]formula.Operand, len(nodes))
	for i := range results {
		if results[i] = (formula.Operand{Text: fmt.Sprint(name, i), Unit: 1}); units != nil {
			results[i].Unit = units[i]
		}
		fmt.Fprintf(&code, "\tfloat %s;\n", results[i].Text)
	}
	return code.String() + formula.Compile(nodes...).GLSL(variable, results)
}

// mask joins every stride-th of the floats holds0, holds1 … as bits.
func mask(first, stride, count int) string {
	text := "0u"
	for i := range count {
		text += fmt.Sprintf(" | uint(holds%d != 0.0) << %d", first+stride*i, i)
	}
	return text
}

// eventFormulas writes the functions that events.glsl calls.
func (w *writer) eventFormulas() string {
	e := w.EventSet()
	if e == nil {
		return ""
	}
	side := func(slot int) formula.Operand {
		k := slot - formula.FirstSpecies
		return formula.Operand{Text: fmt.Sprintf("float(sides[%d] >> %d & 1u)", k%formula.Sides, k/formula.Sides), Unit: 1, Size: 1}
	}
	sideMask := func(side int) string { return mask(side, formula.Sides, len(e.Parts)) }
	var code strings.Builder
	fmt.Fprintf(&code, "uvec3 sidesOf(Vec x, float t, Mix c) {\n%s\treturn uvec3(%s, %s, %s);\n}\n",
		floats("holds", e.SideFormulas(), nil, w.eventVariable), sideMask(formula.Below), sideMask(formula.Above), sideMask(formula.Level))
	fmt.Fprintf(&code, "uint triggersAt(uvec3 sides) {\n%s\treturn %s;\n}\n", floats("holds", e.Truths, nil, side), mask(0, 1, len(e.List)))
	return code.String() + w.firstEvent() + w.fireEvent()
}

// firstEvent takes the earliest in the list among those of the highest priority.
func (w *writer) firstEvent() string {
	var code strings.Builder
	priorities := w.EventSet().Priorities()
	code.WriteString("int firstOf(uint due, Vec x, float t, Mix c) {\n" + floats("priority", priorities, nil, w.eventVariable) + "\tint first = -1;\n\tfloat highest = 0.0;\n")
	for i := range priorities {
		fmt.Fprintf(&code, "\tif ((due >> %d & 1u) != 0u && (first < 0 || priority%[1]d > highest)) { first = %[1]d; highest = priority%[1]d; }\n", i)
	}
	return code.String() + "\treturn first;\n}\n"
}

// fireEvent writes fire, which notes the values of some events as they are now, gives
// those of one to the species, and returns the comparisons that this disturbs.
func (w *writer) fireEvent() string {
	e := w.EventSet()
	assignments, owners := e.Assignments()
	var values, scales []*formula.Node
	var valueUnits, scaleUnits []float64
	var noted, body strings.Builder
	for k, a := range assignments {
		unit := a.Scale.Unit(w.eventVariable)
		values, valueUnits = append(values, a.Value), append(valueUnits, w.speciesUnits[a.Species]/unit)
		scales, scaleUnits = append(scales, a.Scale), append(scaleUnits, unit)
		fmt.Fprintf(&noted, "float noted%d = 0.0;\n", k)
		fmt.Fprintf(&body, "\tif ((noting >> %d & 1u) != 0u) noted%d = value%[2]d;\n", owners[k], k)
		fmt.Fprintf(&body, "\tif (event == %du) { %s = noted%d * scale%[3]d; %s = 0.0; }\n", uint32(1)<<owners[k], lane("c", a.Species), k, lane("residual", a.Species))
	}
	for i, parts := range e.Disturbs {
		fmt.Fprintf(&body, "\tif (event == %du) disturbed = %du;\n", uint32(1)<<i, parts)
	}
	return noted.String() + "uint fire(uint event, uint noting, Vec x, float t, inout Mix c, inout Mix residual) {\n\tuint disturbed = 0u;\n" +
		floats("value", values, valueUnits, w.eventVariable) + floats("scale", scales, scaleUnits, w.eventVariable) + body.String() + "\treturn disturbed;\n}\n"
}
