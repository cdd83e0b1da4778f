package formula

import "math"

// Derivative differentiates the formula by the variable in a slot. At a kink it
// takes one side, and a jump counts as flat.
func (n *Node) Derivative(slot int) *Node {
	slopes := map[*Node]*Node{}
	walk([]*Node{n}, func(m *Node) {
		var d [3]*Node
		flat := true
		for i, arg := range m.Args {
			d[i] = slopes[arg]
			flat = flat && d[i].Is(0)
		}
		switch {
		case m.Op == OpVariable && m.Slot == slot:
			slopes[m] = Constant(1)
		case flat:
			slopes[m] = Constant(0)
		default:
			slopes[m] = chain(m, d)
		}
	})
	return slopes[n]
}

// chain gives the derivative of n from the derivatives d of its arguments.
func chain(n *Node, d [3]*Node) *Node {
	a, b := n.Args[0], n.Args[len(n.Args)-1]
	switch n.Op {
	case OpAdd, OpSub:
		return Apply(n.Op, d[0], d[1])
	case OpNeg:
		return Apply(OpNeg, d[0])
	case OpMul:
		return Add(Mul(d[0], b), Mul(a, d[1]))
	case OpDiv:
		return Div(Sub(d[0], Mul(n, d[1])), b)
	case OpPow:
		byBase := Mul(Mul(b, Apply(OpPow, a, Sub(b, Constant(1)))), d[0])
		if d[1].Is(0) {
			return byBase
		}
		return Add(byBase, Mul(Mul(n, Apply(OpLog, a)), d[1]))
	case OpIf:
		return If(a, d[1], d[2])
	case OpMin:
		return If(Apply(OpLess, a, b), d[0], d[1])
	case OpMax:
		return If(Apply(OpLess, b, a), d[0], d[1])
	case OpAbs:
		return Mul(Apply(OpSign, a), d[0])
	case OpMod:
		return Sub(d[0], Mul(Apply(OpFloor, Div(a, b)), d[1]))
	case OpSqrt:
		return Div(d[0], Mul(Constant(2), n))
	case OpExp:
		return Mul(n, d[0])
	case OpLog:
		return Div(d[0], a)
	case OpSin:
		return Mul(Apply(OpCos, a), d[0])
	case OpCos:
		return Apply(OpNeg, Mul(Apply(OpSin, a), d[0]))
	case OpTanh:
		return Mul(Sub(Constant(1), Mul(n, n)), d[0])
	case OpAtan2:
		return Div(Sub(Mul(b, d[0]), Mul(a, d[1])), Add(Mul(a, a), Mul(b, b)))
	case OpHypot:
		return Div(Add(Mul(a, d[0]), Mul(b, d[1])), n)
	case OpErf:
		return Mul(Mul(Constant(2/math.SqrtPi), Apply(OpExp, Apply(OpNeg, Mul(a, a)))), d[0])
	default:
		return Constant(0)
	}
}
