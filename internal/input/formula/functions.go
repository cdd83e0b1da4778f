package formula

import (
	"maps"
	"math"
	"slices"
)

type function struct {
	least, most int // arguments
	build       func(args ...*Node) *Node
}

const many = math.MaxInt

func direct(op Op, arguments int) function {
	return function{arguments, arguments, func(args ...*Node) *Node { return Apply(op, args...) }}
}

func folding(op Op) function {
	return function{2, many, func(args ...*Node) *Node {
		result := args[0]
		for _, arg := range args[1:] {
			result = Apply(op, result, arg)
		}
		return result
	}}
}

var functions = map[string]function{
	"if": direct(OpIf, 3), "min": folding(OpMin), "max": folding(OpMax), "hypot": folding(OpHypot),
	"abs": direct(OpAbs, 1), "sign": direct(OpSign, 1), "floor": direct(OpFloor, 1), "ceil": direct(OpCeil, 1),
	"mod": direct(OpMod, 2), "sqrt": direct(OpSqrt, 1), "exp": direct(OpExp, 1), "log": direct(OpLog, 1),
	"pow": direct(OpPow, 2), "sin": direct(OpSin, 1), "cos": direct(OpCos, 1), "tanh": direct(OpTanh, 1),
	"atan2": direct(OpAtan2, 2), "erf": direct(OpErf, 1),
	"clamp":  {3, 3, func(a ...*Node) *Node { return Apply(OpMin, Apply(OpMax, a[0], a[1]), a[2]) }},
	"log10":  {1, 1, func(a ...*Node) *Node { return log10(a[0]) }},
	"tan":    {1, 1, func(a ...*Node) *Node { return Div(Apply(OpSin, a[0]), Apply(OpCos, a[0])) }},
	"random": {0, 0, nil},
}

func log10(a *Node) *Node {
	if a.IsConstant() && a.Value > 0 {
		// Exact at powers of ten, so that floor(log10(1000)) is 3.
		if whole := math.Round(math.Log10(a.Value)); math.Pow(10, whole) == a.Value {
			return Constant(whole)
		}
	}
	return Div(Apply(OpLog, a), Constant(math.Ln10))
}

func functionNames() []string { return slices.Sorted(maps.Keys(functions)) }

// IsBuiltIn reports whether formulas give the name a meaning of their own.
func IsBuiltIn(name string) bool {
	_, isFunction := functions[name]
	return isFunction || slices.Contains([]string{"x", "y", "z", "t", "pi", "π", "and", "or", "not"}, name)
}

var operators = map[string]func(a, b *Node) *Node{
	"+": Add, "-": Sub, "*": Mul, "/": Div,
	"<":   func(a, b *Node) *Node { return Apply(OpLess, a, b) },
	">":   func(a, b *Node) *Node { return Apply(OpLess, b, a) },
	"<=":  func(a, b *Node) *Node { return Apply(OpLessEqual, a, b) },
	">=":  func(a, b *Node) *Node { return Apply(OpLessEqual, b, a) },
	"==":  func(a, b *Node) *Node { return Apply(OpEqual, a, b) },
	"!=":  func(a, b *Node) *Node { return Not(Apply(OpEqual, a, b)) },
	"and": func(a, b *Node) *Node { return If(a, Not(Not(b)), Constant(0)) },
	"or":  func(a, b *Node) *Node { return If(a, Constant(1), Not(Not(b))) },
}
