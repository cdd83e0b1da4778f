package formula

import (
	"math"
	"slices"
)

// A pass works out one step for a whole row.
type pass struct {
	step  int32
	args  []int32 // the steps whose rows it reads
	fills bool    // the step is the same for every particle
	blend *blend  // or nil, for the step's own operation
}

// RowEvaluator makes an evaluator of the program for rows.
func (p *Program) RowEvaluator() *RowEvaluator {
	e := &RowEvaluator{program: p, values: make([]float64, len(p.steps)), rows: make([][]float64, len(p.steps))}
	varies := make([]bool, len(p.steps))
	for i, s := range p.steps {
		varies[i] = s.op == OpVariable && s.slot != T || slices.ContainsFunc(s.args[:s.arity], func(arg int32) bool { return varies[arg] })
		if e.values[i] = s.value; !varies[i] && s.op != OpConstant {
			e.shared = append(e.shared, int32(i))
		}
	}
	planned := make([]bool, len(p.steps))
	var plan func(i int32)
	plan = func(i int32) {
		if planned[i] {
			return
		}
		planned[i] = true
		switch s := &p.steps[i]; {
		case s.op == OpConstant:
			e.rows[i] = slices.Repeat([]float64{s.value}, RowLength)
		case s.op == OpVariable && s.slot >= FirstSpecies:
			e.inputs = append(e.inputs, i)
		case !varies[i]:
			e.passes = append(e.passes, pass{step: i, fills: true})
		default:
			next := p.passOf(i)
			for _, arg := range next.args {
				plan(arg)
			}
			e.passes = append(e.passes, next)
		}
	}
	for _, output := range p.outputs {
		plan(output)
	}
	e.allotRows()
	return e
}

// allotRows gives a pass the row of an earlier one that is no longer needed.
func (e *RowEvaluator) allotRows() {
	outputs := e.program.outputs
	temporary, lastRead := make([]bool, len(e.rows)), make([]int, len(e.rows))
	for k, p := range e.passes {
		temporary[p.step] = true
		for _, arg := range p.args {
			lastRead[arg] = k
		}
	}
	for _, i := range outputs {
		e.direct, temporary[i] = append(e.direct, temporary[i]), false
	}
	var free [][]float64
	for k, p := range e.passes {
		for _, arg := range p.args {
			if temporary[arg] && lastRead[arg] == k {
				free, temporary[arg] = append(free, e.rows[arg]), false
			}
		}
		if !temporary[p.step] {
			continue
		}
		if len(free) == 0 {
			free = append(free, make([]float64, RowLength))
		}
		e.rows[p.step], free = free[len(free)-1], free[:len(free)-1]
	}
}

// passOf takes as many steps into a blend as it can, from the outside in, with no
// change in the order of the arithmetic.
func (p *Program) passOf(i int32) pass {
	f := &blend{r: math.Copysign(0, -1), low: math.Inf(-1), high: math.Inf(1)} // adding -0 changes nothing
	rest := p.peel(p.peel(i, OpMin, &f.high), OpMax, &f.low)
	if s := &p.steps[rest]; s.op == OpSub && p.steps[s.args[1]].op == OpConstant {
		rest, f.r = s.args[0], -p.steps[s.args[1]].value
	} else {
		rest = p.peel(rest, OpAdd, &f.r)
	}
	s := &p.steps[rest]
	if f.two = s.op == OpAdd || s.op == OpSub; f.two {
		var a, b int32
		a, f.p = p.scaled(s.args[0])
		if b, f.q = p.scaled(s.args[1]); s.op == OpSub {
			f.q = -f.q
		}
		return pass{step: i, args: []int32{a, b}, blend: f}
	}
	if rest, f.p = p.scaled(rest); rest != i {
		return pass{step: i, args: []int32{rest}, blend: f}
	}
	return pass{step: i, args: s.args[:s.arity]}
}

// scaled writes a step as a number times another, or else as 1 times itself.
func (p *Program) scaled(i int32) (rest int32, factor float64) {
	if s := &p.steps[i]; s.op == OpNeg {
		return s.args[0], -1
	}
	factor = 1
	rest = p.peel(i, OpMul, &factor)
	return rest, factor
}

// peel gives the other argument, and sets number, if a step is a given symmetric
// operation with a number. Otherwise it gives the step.
func (p *Program) peel(i int32, op Op, number *float64) int32 {
	if s := &p.steps[i]; s.op == op {
		for k, arg := range s.args[:2] {
			if given := &p.steps[arg]; given.op == OpConstant && !math.IsNaN(given.value) {
				*number = given.value
				return s.args[1-k]
			}
		}
	}
	return i
}
