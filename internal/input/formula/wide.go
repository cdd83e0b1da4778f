package formula

import (
	"fmt"
	"math"
)

// wideLiteral writes a finite number other than 0 as a Wide of wide.glsl.
func wideLiteral(value float64) string {
	fraction, exponent := math.Frexp(value)
	return fmt.Sprintf("Wide(%s, %d)", Literal(2*fraction), exponent-1)
}

// wideTimes multiplies a Wide by a number.
func wideTimes(text string, factor float64) string {
	if fraction, exponent := math.Frexp(factor); fraction == 0.5 {
		return fmt.Sprintf("shifted(%s, %d)", text, exponent-1)
	}
	return "wideProduct(" + text + ", " + wideLiteral(factor) + ")"
}

// widened writes a float in some unit as a Wide.
func widened(text string, unit float64) string {
	fraction, exponent := math.Frexp(unit)
	return fmt.Sprintf("wide(%s, %d)", times(text, 2*fraction), exponent-1)
}

func (e emitted) asWide() string {
	if e.wide {
		return e.text
	}
	if e.constant != 0 {
		return wideLiteral(e.constant)
	}
	return widened(e.text, scaleOf(e.size))
}

// The operations on Wides that give a Wide, and those that give a float.
var (
	wideToWide = map[Op]string{
		OpAdd: "wideSum(%s, %s)", OpSub: "wideSum(%s, wideNegative(%s))", OpMul: "wideProduct(%s, %s)", OpDiv: "wideQuotient(%s, %s)",
		OpMin: "wideMin(%s, %s)", OpMax: "wideMax(%s, %s)", OpHypot: "wideHypot(%s, %s)", OpMod: "wideMod(%s, %s)",
		OpNeg: "wideNegative(%[1]s)", OpAbs: "wideAbs(%[1]s)", OpSqrt: "wideRoot(%[1]s)",
		OpPow: "widePower(%s, narrow(%s))", OpExp: "wideExp(narrow(%[1]s))",
		OpFloor: "wideFloor(%[1]s)", OpCeil: "wideNegative(wideFloor(wideNegative(%[1]s)))",
	}
	wideToFloat = map[Op]string{
		OpLess: "float(wideOrder(%s, %s) < 0.0)", OpLessEqual: "float(wideOrder(%s, %s) <= 0.0)", OpEqual: "float(wideOrder(%s, %s) == 0.0)",
		OpAtan2: "wideAngle(%s, %s)", OpLog: "wideLog(%[1]s)", OpSign: "sign(%[1]s.fraction)",
	}
)

// emitWide is emit for values that may pass float32's range.
func emitWide(op Op, a, b, c emitted) emitted {
	if op == OpIf {
		return emitted{text: fmt.Sprintf("wideIf(%s.fraction != 0.0, %s, %s)", a.asWide(), b.asWide(), c.asWide()), wide: true}
	}
	if format, ok := wideToWide[op]; ok {
		return emitted{text: fmt.Sprintf(format, a.asWide(), b.asWide()), wide: true}
	}
	if format, ok := wideToFloat[op]; ok {
		return emitted{text: fmt.Sprintf(format, a.asWide(), b.asWide()), size: 1}
	}
	return emitted{text: unitless[op] + "(" + a.in(1) + ")", size: 1}
}
