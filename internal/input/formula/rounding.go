package formula

import "math"

// A rounding is the error of a value in units of the last place: share times
// its own size, plus extra.
type rounding struct {
	share    float64
	extra    *Node
	positive bool // as concentrations are, so that sums of such values lose no digits
}

func abs(n *Node) *Node { return Apply(OpAbs, n) }

func (r rounding) of(n *Node) *Node { return Add(Mul(Constant(r.share), abs(n)), r.extra) }

// Rounding is the size of the formula's rounding error, over the precision of
// the arithmetic. It far exceeds the formula where that is a difference of
// nearly equal terms. t less a constant is rounded like a number no larger than since.
func (n *Node) Rounding(since float64) *Node {
	errors, zero := map[*Node]rounding{}, Constant(0)
	walk([]*Node{n}, func(m *Node) {
		if len(m.Args) == 0 {
			errors[m] = rounding{1, zero, m.Value >= 0 && (m.IsConstant() || m.Slot >= T)}
			return
		}
		a, b := m.Args[0], m.Args[len(m.Args)-1]
		ra, rb := errors[a], errors[b]
		r := rounding{1, zero, ra.positive && rb.positive}
		switch m.Op {
		case OpAdd, OpSub:
			switch {
			case a.isTime() && b.IsConstant() || b.isTime() && a.IsConstant():
				r.extra = Apply(OpMin, Variable(T), Constant(since))
			case m.Op == OpAdd && r.positive:
				r.share, r.extra = max(ra.share, rb.share), Add(ra.extra, rb.extra)
			default:
				r.share, r.extra = 0, Add(ra.of(a), rb.of(b))
			}
			r.positive = r.positive && m.Op == OpAdd
		case OpMul:
			r.share, r.extra = math.Hypot(ra.share, rb.share), Add(Mul(ra.extra, abs(b)), Mul(rb.extra, abs(a)))
		case OpDiv:
			r.share, r.extra = math.Hypot(ra.share, rb.share), Div(Add(ra.extra, Mul(rb.extra, abs(m))), abs(b))
		case OpNeg, OpAbs:
			r.share, r.extra, r.positive = ra.share, ra.extra, m.Op == OpAbs
		case OpIf:
			then := errors[m.Args[1]]
			r = rounding{max(then.share, rb.share), If(a, then.extra, rb.extra), then.positive && rb.positive}
		case OpMin, OpMax:
			r.share, r.extra = max(ra.share, rb.share), chain(m, [3]*Node{ra.extra, rb.extra})
		case OpPow, OpSqrt:
			r.share, r.extra = 4*ra.share, abs(chain(m, [3]*Node{ra.extra, zero}))
		default:
			r.positive = m.Op == OpExp
			r.extra = abs(chain(m, [3]*Node{ra.of(a), zero}))
		}
		errors[m] = r
	})
	return errors[n].of(n)
}

func (n *Node) isTime() bool { return n.Op == OpVariable && n.Slot == T }
