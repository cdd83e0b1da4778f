package formula

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Operand is a shader's expression for a variable or a result.
type Operand struct {
	Text string
	Unit float64 // the true value is Text times Unit
	Size float64 // of a variable: the rough size of its true value
}

// An emitted value is its true value over a power of two near its size, so
// that 1e-40 * C^2 at C = 1e20 stays within float32.
type emitted struct {
	text string
	size float64
}

// scaleOf is 1 for all ordinary sizes, so ordinary formulas pay nothing.
func scaleOf(size float64) float64 {
	if !(size > 0) {
		return 1
	}
	return math.Exp2(32 * max(-30, min(30, math.Round(math.Log2(size)/32))))
}

// Literal writes a number as a GLSL float.
func Literal(value float64) string {
	rounded := float32(value)
	if value != value || math.IsInf(float64(rounded), 0) {
		return fmt.Sprintf("uintBitsToFloat(%#xu)", math.Float32bits(rounded))
	}
	text := strconv.FormatFloat(float64(rounded), 'e', -1, 32)
	if math.Signbit(value) {
		return "(" + text + ")"
	}
	return text
}

func times(text string, factor float64) string {
	if factor == 1 {
		return text
	}
	return "(" + text + " * " + Literal(factor) + ")"
}

// in gives the value in the given unit.
func (e emitted) in(unit float64) string {
	if e.size == 0 {
		return e.text
	}
	return times(e.text, scaleOf(e.size)/unit)
}

// GLSL writes a block that assigns each formula to its result. It calls the
// functions of formula.glsl, and holds no text that the user wrote.
func (p *Program) GLSL(variable func(slot int) Operand, results []Operand) string {
	var code strings.Builder
	code.WriteString("\t{\n")
	values := make([]emitted, len(p.steps))
	for i, s := range p.steps {
		if s.op == OpConstant {
			size := math.Abs(s.value)
			if math.IsInf(size, 0) || size != size {
				size = 0 // like 0, these are the same in every unit
			}
			values[i] = emitted{Literal(s.value / scaleOf(size)), size}
			continue
		}
		var text string
		var unit, size float64
		if s.op == OpVariable {
			v := variable(s.slot)
			text, unit, size = v.Text, v.Unit, v.Size
		} else {
			text, unit, size = emit(s.op, values[s.args[0]], values[s.args[1]], values[s.args[2]], p.steps[s.args[1]])
		}
		if !(size > 0) || math.IsInf(size, 0) {
			size = 1
		}
		values[i] = emitted{fmt.Sprintf("f%d", i), size}
		fmt.Fprintf(&code, "\t\tfloat f%d = %s;\n", i, times(text, unit/scaleOf(size)))
	}
	for i, output := range p.outputs {
		fmt.Fprintf(&code, "\t\t%s = %s;\n", results[i].Text, values[output].in(results[i].Unit))
	}
	return code.String() + "\t}\n"
}

// The operations whose arguments and result share a unit, those that compare,
// and those that need true values.
var (
	sameUnit = map[Op]string{
		OpAdd: "(%s + %s)", OpSub: "(%s - %s)", OpMin: "min(%s, %s)", OpMax: "max(%s, %s)",
		OpMod: "mod(%s, %s)", OpHypot: "length(vec2(%s, %s))",
	}
	comparing = map[Op]string{
		OpLess: "float(%s < %s)", OpLessEqual: "float(%s <= %s)", OpEqual: "float(%s == %s)", OpAtan2: "angleOf(%s, %s)",
	}
	unitless = map[Op]string{
		OpFloor: "floor", OpCeil: "ceil", OpExp: "exp", OpSin: "sine", OpCos: "cosine",
		OpTanh: "hyperbolicTangent", OpErf: "errorFunction",
	}
)

// emit returns an operation's expression, its unit and its rough size. second
// is the step that gave b.
func emit(op Op, a, b, c emitted, second step) (text string, unit, size float64) {
	sa, sb, larger := scaleOf(a.size), scaleOf(b.size), max(a.size, b.size)
	switch op {
	case OpMul:
		return "(" + a.text + " * " + b.text + ")", sa * sb, a.size * b.size
	case OpDiv:
		return "(" + a.text + " / " + b.text + ")", sa / sb, a.size / b.size
	case OpNeg:
		return "(-" + a.text + ")", sa, a.size
	case OpAbs:
		return "abs(" + a.text + ")", sa, a.size
	case OpSign:
		return "sign(" + a.text + ")", 1, 1
	case OpSqrt:
		return "root(" + a.text + ")", math.Sqrt(sa), math.Sqrt(a.size)
	case OpLog:
		return "(logarithm(" + a.text + ") + " + Literal(math.Log(sa)) + ")", 1, 1
	case OpPow:
		if second.op == OpConstant {
			return "power(" + a.text + ", " + b.in(1) + ")", math.Pow(sa, second.value), math.Pow(a.size, second.value)
		}
		return "power(" + a.in(1) + ", " + b.in(1) + ")", 1, 1
	case OpIf:
		size = max(b.size, c.size)
		unit = scaleOf(size)
		return "(" + a.text + " != 0.0 ? " + b.in(unit) + " : " + c.in(unit) + ")", unit, size
	case OpFloor, OpCeil:
		return unitless[op] + "(" + a.in(1) + ")", 1, max(a.size, 1)
	case OpMin, OpMax:
		// A bound such as 1e300 stands for "none", and must not set the unit.
		if smaller := min(a.size, b.size); smaller > 0 && larger > 1e20*smaller {
			larger = smaller
		}
	default:
	}
	unit = scaleOf(larger)
	if format, ok := sameUnit[op]; ok {
		return fmt.Sprintf(format, a.in(unit), b.in(unit)), unit, larger
	}
	if format, ok := comparing[op]; ok {
		return fmt.Sprintf(format, a.in(unit), b.in(unit)), 1, 1
	}
	return unitless[op] + "(" + a.in(1) + ")", 1, 1
}
