package formula

// A card divides by a reciprocal, and takes roots from their inverse, so 41/41 or
// sqrt(49) may fall a little short. That matters only where the result reaches a
// jump, as in floor(a/b), and only those steps pay for the functions that mend it.

// beforeJumps marks the steps whose values reach the argument of a discontinuous operation.
func (p *Program) beforeJumps() []bool {
	marked := make([]bool, len(p.steps))
	for i := len(p.steps) - 1; i >= 0; i-- {
		s := p.steps[i]
		for place, arg := range s.args[:s.arity] {
			marked[arg] = marked[arg] || marked[i] || jumpsAt(s.op, place)
		}
	}
	return marked
}

func jumpsAt(op Op, place int) bool {
	switch op {
	case OpFloor, OpCeil, OpMod, OpSign, OpLess, OpLessEqual, OpEqual:
		return true
	case OpIf:
		return place == 0
	case OpPow: // a negative base needs a whole power
		return place == 1
	default:
		return false
	}
}

// exactForms holds the mended operations, on floats and on Wides.
var exactForms = map[Op]struct{ float, wide string }{
	OpDiv:   {"exactQuotient(%s, %s)", "wideExactQuotient(%s, %s)"},
	OpSqrt:  {"exactRoot(%[1]s)", "wideExactRoot(%[1]s)"},
	OpHypot: {"exactLength(vec2(%s, %s))", "wideExactHypot(%s, %s)"},
}
