package formula

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Operand is a shader's expression for a variable or a result.
type Operand struct {
	Text string
	Unit float64 // the true value is Text times Unit
	Size float64 // of a variable: the rough size of its true value
	// Least and Most, where known, are the smallest true size that matters and the largest expected.
	Least, Most float64
	Lasting     bool // it is never expected to come near 0
	// Since, if set, names a function that takes a number, as the sum of two
	// floats, from the variable with more digits than Text has.
	Since string
}

// An emitted value is its true value over a power of two near its size, so
// that 1e-40 * C^2 at C = 1e20 stays within float32. One that no such unit
// would keep in range is wide: it carries an exponent of its own.
type emitted struct {
	text     string
	size     float64
	wide     bool
	constant float64 // the true value, if that is a finite constant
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
	if e.wide {
		return "narrow(" + wideTimes(e.text, 1/unit) + ")"
	}
	if e.size == 0 {
		return e.text
	}
	if !exactly(scaleOf(e.size)).fits(unit, true) {
		return "narrow(" + widened(e.text, scaleOf(e.size)/unit) + ")"
	}
	return times(e.text, scaleOf(e.size)/unit)
}

// GLSL writes a block that assigns each formula to its result. It calls the
// functions of formula.glsl and wide.glsl, and holds no text that the user wrote.
func (p *Program) GLSL(variable func(slot int) Operand, results []Operand) string {
	reaches := p.reaches(variable)
	inFull := p.neededInFull(reaches)
	return p.write(variable, results, func(step int, unit float64) bool { return reaches[step].fits(unit, inFull[step]) })
}

// PlainGLSL is GLSL with floats alone, for results that may be lost where a part passes their range.
func (p *Program) PlainGLSL(variable func(slot int) Operand, results []Operand) string {
	return p.write(variable, results, func(int, float64) bool { return true })
}

func (p *Program) write(variable func(slot int) Operand, results []Operand, fits func(step int, unit float64) bool) string {
	var code strings.Builder
	code.WriteString("\t{\n")
	values, exact := make([]emitted, len(p.steps)), p.beforeJumps()
	for i, s := range p.steps {
		if s.op == OpConstant {
			values[i] = emitConstant(s.value)
			continue
		}
		value := p.emitStep(s, exact[i], values, variable, func(unit float64) bool { return fits(i, unit) })
		glslType := "float"
		if value.wide {
			glslType = "Wide"
		}
		fmt.Fprintf(&code, "\t\t%s f%d = %s;\n", glslType, i, value.text)
		value.text = fmt.Sprintf("f%d", i)
		values[i] = value
	}
	for i, output := range p.outputs {
		fmt.Fprintf(&code, "\t\t%s = %s;\n", results[i].Text, values[output].in(results[i].Unit))
	}
	return code.String() + "\t}\n"
}

func emitConstant(value float64) emitted {
	size := math.Abs(value)
	if math.IsInf(size, 0) || size != size {
		size = 0 // like 0, these are the same in every unit
	}
	return emitted{text: Literal(value / scaleOf(size)), size: size, constant: math.Copysign(size, value)}
}

// emitStep writes a step as a float if fits says that its unit holds it, and as a Wide if not.
func (p *Program) emitStep(s step, exact bool, values []emitted, variable func(slot int) Operand, fits func(unit float64) bool) emitted {
	a, b, c := values[s.args[0]], values[s.args[1]], values[s.args[2]]
	if v, found := p.leaf(s, variable); found {
		if !(v.Size > 0) {
			v.Size = 1
		}
		if !fits(scaleOf(v.Size)) {
			return emitted{text: widened(v.Text, v.Unit), wide: true}
		}
		return emitted{text: times(v.Text, v.Unit/scaleOf(v.Size)), size: v.Size}
	}
	forms, mended := exactForms[s.op]
	mended = mended && exact
	asWide := func() emitted {
		if mended {
			return emitted{text: fmt.Sprintf(forms.wide, a.asWide(), b.asWide()), wide: true}
		}
		return emitWide(s.op, a, b, c)
	}
	if slices.ContainsFunc(s.args[:s.arity], func(arg int32) bool { return values[arg].wide }) {
		return asWide()
	}
	text, unit, size := emit(s.op, a, b, c, p.steps[s.args[1]])
	if !(size > 0) || math.IsInf(size, 0) {
		size = 1
	}
	if !fits(unit) || !fits(scaleOf(size)) {
		return asWide()
	}
	if mended && s.op == OpHypot {
		text = fmt.Sprintf(forms.float, a.in(unit), b.in(unit))
	} else if mended {
		text = fmt.Sprintf(forms.float, a.text, b.text)
	}
	return emitted{text: times(text, unit/scaleOf(size)), size: size}
}

// leaf gives the operand of a variable, or of a step that sets a variable with a
// Since against a constant.
func (p *Program) leaf(s step, variable func(slot int) Operand) (v Operand, found bool) {
	if s.op == OpVariable {
		return variable(s.slot), true
	}
	if s.op != OpAdd && s.op != OpSub && s.op != OpLess && s.op != OpLessEqual {
		return v, false
	}
	first, second, sign := p.steps[s.args[0]], p.steps[s.args[1]], ""
	if first.op == OpConstant {
		first, second, sign = second, first, "-"
	}
	if first.op != OpVariable || second.op != OpConstant {
		return v, false
	}
	v = variable(first.slot)
	mark := second.value / v.Unit
	if s.op == OpAdd {
		mark, sign = -mark, ""
	}
	v.Text = fmt.Sprintf("(%s%s(%s, %s))", sign, v.Since, Literal(mark), Literal(mark-float64(float32(mark))))
	found = v.Since != "" && math.Abs(mark) < 1e30
	if format, compares := comparing[s.op]; compares {
		return Operand{Text: fmt.Sprintf(format, v.Text, "0.0"), Unit: 1, Size: 1}, found
	}
	return v, found
}

// The operations whose arguments and result share a unit, those that compare,
// and those that need true values.
var (
	sameUnit = map[Op]string{
		OpAdd: "(%s + %s)", OpSub: "(%s - %s)", OpMin: "min(%s, %s)", OpMax: "max(%s, %s)",
		OpMod: "modulo(%s, %s)", OpHypot: "length(vec2(%s, %s))",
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
