package formula

import (
	"math"

	"sdpd/internal/base/parallel"
)

// Program computes several formulas together, and what they share only once.
type Program struct {
	steps   []step
	outputs []int32
}

type step struct {
	op    Op
	arity uint8
	args  [3]int32 // earlier steps
	slot  int
	value float64
}

// Compile orders the operations of the formulas.
func Compile(formulas ...*Node) *Program {
	p := &Program{}
	ofNode, ofStep := map[*Node]int32{}, map[step]int32{}
	walk(formulas, func(n *Node) {
		s := step{op: n.Op, arity: uint8(len(n.Args)), slot: n.Slot, value: n.Value}
		for i, arg := range n.Args {
			s.args[i] = ofNode[arg]
		}
		index, known := ofStep[s]
		if !known {
			index = int32(len(p.steps))
			ofStep[s], p.steps = index, append(p.steps, s)
		}
		ofNode[n] = index
	})
	for _, n := range formulas {
		p.outputs = append(p.outputs, ofNode[n])
	}
	return p
}

// Evaluator runs a Program. It serves one goroutine.
type Evaluator struct {
	// Random gives the value of a formula's nth call of random().
	Random func(draw int) float64

	program *Program
	active  []int32 // the steps that are not constants
	values  []float64
	results []float64
}

// Evaluator makes an evaluator of the program.
func (p *Program) Evaluator() *Evaluator {
	e := &Evaluator{program: p, values: parallel.Scratch[float64](len(p.steps)), results: parallel.Scratch[float64](len(p.outputs))}
	for i, s := range p.steps {
		if e.values[i] = s.value; s.op != OpConstant {
			e.active = append(e.active, int32(i))
		}
	}
	return e
}

// At returns the value of each formula. The next call overwrites them.
func (e *Evaluator) At(position [3]float64, time float64, species []float64) []float64 {
	v := e.values
	for _, i := range e.active {
		switch s := &e.program.steps[i]; {
		case s.op == OpMul:
			v[i] = v[s.args[0]] * v[s.args[1]]
		case s.op == OpAdd:
			v[i] = v[s.args[0]] + v[s.args[1]]
		case s.op == OpRandom:
			v[i] = e.Random(s.slot)
		case s.op != OpVariable:
			v[i] = compute(s.op, v[s.args[0]], v[s.args[1]], v[s.args[2]])
		case s.slot >= FirstSpecies:
			v[i] = species[s.slot-FirstSpecies]
		case s.slot == T:
			v[i] = time
		default:
			v[i] = position[s.slot]
		}
	}
	for i, output := range e.program.outputs {
		e.results[i] = v[output]
	}
	return e.results
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func compute(op Op, a, b, c float64) float64 {
	switch op {
	case OpAdd:
		return a + b
	case OpSub:
		return a - b
	case OpMul:
		return a * b
	case OpDiv:
		return a / b
	case OpPow:
		return math.Pow(a, b)
	case OpNeg:
		return -a
	case OpLess:
		return truth(a < b)
	case OpLessEqual:
		return truth(a <= b)
	case OpEqual:
		return truth(a == b)
	case OpIf:
		if a != 0 {
			return b
		}
		return c
	case OpMin:
		return min(a, b)
	case OpMax:
		return max(a, b)
	case OpAbs:
		return math.Abs(a)
	case OpSign:
		return truth(a > 0) - truth(a < 0)
	case OpFloor:
		return math.Floor(a)
	case OpCeil:
		return math.Ceil(a)
	case OpMod:
		return a - b*math.Floor(a/b)
	case OpSqrt:
		return math.Sqrt(a)
	case OpExp:
		return math.Exp(a)
	case OpLog:
		return math.Log(a)
	case OpSin:
		return math.Sin(a)
	case OpCos:
		return math.Cos(a)
	case OpTanh:
		return math.Tanh(a)
	case OpAtan2:
		return math.Atan2(a+0, b+0) // adding 0 turns -0 into 0, which GLSL need not tell apart
	case OpHypot:
		return math.Hypot(a, b)
	case OpErf:
		return math.Erf(a)
	default:
		return math.NaN()
	}
}
