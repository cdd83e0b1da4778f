package formula

// Unit is one in which float32 holds the formula, going by the sizes of its variables.
// It is 1 for all ordinary sizes.
func (n *Node) Unit(variable func(slot int) Operand) float64 {
	p := Compile(n)
	values := make([]emitted, len(p.steps))
	for i, s := range p.steps {
		if s.op == OpConstant {
			values[i] = emitConstant(s.value)
		} else {
			values[i].size = p.emitStep(s, false, values, variable, func(float64) bool { return true }).size
		}
	}
	return scaleOf(values[p.outputs[0]].size)
}
