// Package formula parses the formulas of a case once into a tree, then
// differentiates it, evaluates it in Go and emits it as GLSL.
package formula

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Op is what a Node computes. A condition is true when it is not 0.
type Op uint8

// The operations.
const (
	OpConstant Op = iota
	OpVariable
	OpRandom
	OpAdd
	OpSub
	OpMul
	OpDiv
	OpPow
	OpNeg
	OpLess
	OpLessEqual
	OpEqual
	OpIf
	OpMin
	OpMax
	OpAbs
	OpSign
	OpFloor
	OpCeil
	OpMod
	OpSqrt
	OpExp
	OpLog
	OpSin
	OpCos
	OpTanh
	OpAtan2
	OpHypot
	OpErf
)

// The slots of the variables. Species s has the slot FirstSpecies + s.
const (
	X = iota
	Y
	Z
	T
	FirstSpecies
)

// Node is a formula. Nodes never change, so trees may share them.
type Node struct {
	Op    Op
	Value float64 // of a constant
	Slot  int     // of a variable; for random(), which draw it is
	Args  []*Node
}

// Constant is a number.
func Constant(value float64) *Node { return &Node{Op: OpConstant, Value: value} }

// Variable is the variable in a slot.
func Variable(slot int) *Node { return &Node{Op: OpVariable, Slot: slot} }

// Is reports whether the formula is the given constant.
func (n *Node) Is(value float64) bool { return n.Op == OpConstant && n.Value == value }

// IsConstant reports whether the formula is a number.
func (n *Node) IsConstant() bool { return n.Op == OpConstant }

// Apply builds an operation, and works out what it can at once.
func Apply(op Op, args ...*Node) *Node {
	var values [3]float64
	constant := true
	for i, arg := range args {
		values[i], constant = arg.Value, constant && arg.IsConstant()
	}
	if constant {
		return Constant(compute(op, values[0], values[1], values[2]))
	}
	if simpler := simplify(op, args); simpler != nil {
		return simpler
	}
	return &Node{Op: op, Args: args}
}

func simplify(op Op, args []*Node) *Node {
	a, b := args[0], args[len(args)-1]
	switch {
	case op == OpAdd && a.Is(0), op == OpMul && a.Is(1), op == OpMul && b.Is(0):
		return b
	case (op == OpAdd || op == OpSub) && b.Is(0),
		(op == OpMul || op == OpDiv || op == OpPow) && b.Is(1),
		(op == OpMul || op == OpDiv) && a.Is(0):
		return a
	case op == OpSub && a.Is(0), op == OpMul && a.Is(-1):
		return Apply(OpNeg, b)
	case op == OpPow && b.IsConstant() && b.Value == math.Trunc(b.Value) && math.Abs(b.Value) <= 64:
		return wholePower(a, int(b.Value))
	case op == OpIf && a.Is(0):
		return b
	case op == OpIf && (a.IsConstant() || b.IsConstant() && args[1].Is(b.Value)):
		return args[1]
	}
	return nil
}

// wholePower multiplies, since GLSL's pow is undefined for a negative base.
func wholePower(base *Node, n int) *Node {
	switch {
	case n < 0:
		return Div(Constant(1), wholePower(base, -n))
	case n == 0:
		return Constant(1)
	case n%2 == 1:
		return Mul(wholePower(base, n-1), base)
	}
	half := wholePower(base, n/2)
	return Mul(half, half)
}

// Add is a + b.
func Add(a, b *Node) *Node { return Apply(OpAdd, a, b) }

// Sub is a - b.
func Sub(a, b *Node) *Node { return Apply(OpSub, a, b) }

// Mul is a b.
func Mul(a, b *Node) *Node { return Apply(OpMul, a, b) }

// Div is a / b.
func Div(a, b *Node) *Node { return Apply(OpDiv, a, b) }

// If is then where condition is not 0, and otherwise elsewhere.
func If(condition, then, otherwise *Node) *Node { return Apply(OpIf, condition, then, otherwise) }

// Not is 1 where a is 0, and 0 elsewhere.
func Not(a *Node) *Node { return Apply(OpEqual, a, Constant(0)) }

// walk visits each distinct node once, arguments first.
func walk(roots []*Node, visit func(*Node)) {
	seen := map[*Node]bool{}
	var descend func(*Node)
	descend = func(n *Node) {
		if seen[n] {
			return
		}
		seen[n] = true
		for _, arg := range n.Args {
			descend(arg)
		}
		visit(n)
	}
	for _, root := range roots {
		descend(root)
	}
}

// Uses reports whether the formula reads the variable in a slot.
func (n *Node) Uses(slot int) bool {
	return n.contains(func(m *Node) bool { return m.Op == OpVariable && m.Slot == slot })
}

func (n *Node) contains(match func(*Node) bool) bool {
	found := false
	walk([]*Node{n}, func(m *Node) { found = found || match(m) })
	return found
}

// opNames appear in checkpoints, through Canonical, so they must not change.
var opNames = [...]string{
	OpVariable: "variable", OpRandom: "random", OpAdd: "add", OpSub: "sub", OpMul: "mul", OpDiv: "div", OpPow: "pow",
	OpNeg: "neg", OpLess: "less", OpLessEqual: "lessEqual", OpEqual: "equal", OpIf: "if", OpMin: "min", OpMax: "max",
	OpAbs: "abs", OpSign: "sign", OpFloor: "floor", OpCeil: "ceil", OpMod: "mod", OpSqrt: "sqrt", OpExp: "exp",
	OpLog: "log", OpSin: "sin", OpCos: "cos", OpTanh: "tanh", OpAtan2: "atan2", OpHypot: "hypot", OpErf: "erf",
}

// Canonical is a text that is the same for formulas that differ only in
// spelling and in the names of parameters.
func (n *Node) Canonical() string {
	var steps []string
	for _, step := range Compile(n).steps {
		switch step.op {
		case OpConstant:
			steps = append(steps, strconv.FormatFloat(step.value, 'g', 14, 64))
		case OpVariable, OpRandom:
			steps = append(steps, fmt.Sprint(opNames[step.op], step.slot))
		default:
			steps = append(steps, fmt.Sprint(opNames[step.op], step.args[:step.arity]))
		}
	}
	return strings.Join(steps, " ")
}

// AnyNotZero reports whether any of the formulas is other than the number 0.
func AnyNotZero(nodes []*Node) bool {
	return slices.ContainsFunc(nodes, func(n *Node) bool { return !n.Is(0) })
}
