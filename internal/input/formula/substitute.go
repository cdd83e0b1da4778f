package formula

// WithVariables is the formula with each variable replaced by what its slot gives, unless that is nil.
func (n *Node) WithVariables(replacement func(slot int) *Node) *Node {
	replaced := func(m *Node) *Node {
		if m.Op == OpVariable {
			if other := replacement(m.Slot); other != nil {
				return other
			}
		}
		return m
	}
	built := map[*Node]*Node{}
	walk([]*Node{n}, func(m *Node) {
		if built[m] = replaced(m); len(m.Args) > 0 {
			args := make([]*Node, len(m.Args))
			for i, arg := range m.Args {
				args[i] = built[arg]
			}
			built[m] = Apply(m.Op, args...)
		}
	})
	return built[n]
}
