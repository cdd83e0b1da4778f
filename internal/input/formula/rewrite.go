package formula

import "cmp"

// rewrite builds the formula again from its leaves, with edit in the place of Apply.
func (n *Node) rewrite(edit func(op Op, args []*Node) *Node) *Node {
	return n.rewriteAll(func(leaf *Node) *Node { return leaf }, edit)
}

func (n *Node) rewriteAll(replace func(leaf *Node) *Node, edit func(op Op, args []*Node) *Node) *Node {
	built := map[*Node]*Node{}
	walk([]*Node{n}, func(m *Node) {
		if built[m] = replace(m); len(m.Args) > 0 {
			args := make([]*Node, len(m.Args))
			for i, arg := range m.Args {
				args[i] = built[arg]
			}
			built[m] = edit(m.Op, args)
		}
	})
	return built[n]
}

// WithSpecies is the formula with others in the place of its species, all at once. Where one is nil, the species stays.
func (n *Node) WithSpecies(others []*Node) *Node {
	return n.WithVariables(func(slot int) *Node {
		if s := slot - FirstSpecies; s >= 0 && s < len(others) {
			return others[s]
		}
		return nil
	})
}

// WithVariables is the formula with each variable replaced by what its slot gives, unless that is nil.
func (n *Node) WithVariables(replacement func(slot int) *Node) *Node {
	return n.rewriteAll(func(leaf *Node) *Node {
		if leaf.Op == OpVariable {
			return cmp.Or(replacement(leaf.Slot), leaf)
		}
		return leaf
	}, func(op Op, args []*Node) *Node { return Apply(op, args...) })
}

// ZeroWhereUndefined is the formula with every division by 0 giving 0.
func (n *Node) ZeroWhereUndefined() *Node {
	return n.rewrite(func(op Op, args []*Node) *Node {
		if op == OpDiv {
			return If(args[1], Div(args[0], args[1]), Constant(0))
		}
		return Apply(op, args...)
	})
}

// ForgivingUndershoot is the formula with roots and fractional powers that put up
// with a species which has dipped below 0 by less than its slack, as one that
// dies out does within a solver's tolerance. Further down they are still no number.
func (n *Node) ForgivingUndershoot(slack []float64) *Node {
	const deepest = 4 // factors; shared ones would be visited again and again
	var forgive func(base *Node, divides bool, depth int) *Node
	forgive = func(base *Node, divides bool, depth int) *Node {
		switch {
		case base.Op == OpVariable && base.Slot >= FirstSpecies:
			lifted := Apply(OpMax, base, Constant(0))
			if divides {
				lifted = abs(base)
			}
			return If(Apply(OpLess, base, Constant(-slack[base.Slot-FirstSpecies])), base, lifted)
		case (base.Op == OpMul || base.Op == OpDiv) && depth < deepest:
			return Apply(base.Op, forgive(base.Args[0], divides, depth+1), forgive(base.Args[1], divides != (base.Op == OpDiv), depth+1))
		}
		return base
	}
	return n.rewrite(func(op Op, args []*Node) *Node {
		if op == OpSqrt || op == OpPow && args[1].IsConstant() && compute(OpMod, args[1].Value, 1, 0) != 0 {
			args[0] = forgive(args[0], op == OpPow && args[1].Value < 0, 0)
		}
		return Apply(op, args...)
	})
}
