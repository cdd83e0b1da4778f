package formula

import "math"

// A reach bounds the size of a value, in bits: as logarithms to base 2.
type reach struct {
	most  float64
	least float64 // smaller values do not matter, unless they divide or have a root taken
	last  float64 // the smallest that there can be, but for 0
	solid bool    // it has a constant part, and so is not expected to vanish
}

// floatBits is how far float32 reaches each way from 1, with a little to spare.
const floatBits = 120

func exactly(size float64) reach {
	bits := math.Log2(size)
	return reach{bits, bits, bits, true}
}

// noReach is that of 0, which is the same in every unit.
var noReach = reach{math.Inf(-1), math.Inf(1), math.Inf(1), false}

func (o Operand) reach() reach {
	const margin = 16 // forecasts are rough
	r := reach{math.Log2(max(o.Size, o.Most)) + margin, math.Log2(o.Size) - margin, math.Log2(o.Unit) - 126, false}
	if o.Least > 0 {
		r.least = min(r.least, math.Log2(o.Least))
	}
	if o.Lasting {
		r.last, r.solid = r.least-margin, true
	}
	return r
}

func (r reach) plus(other reach) reach {
	sum := r.or(other)
	for _, term := range []reach{r, other} {
		if term.solid {
			sum.least, sum.last, sum.solid = max(sum.least, term.least), max(sum.last, term.last), true
		}
	}
	return sum
}

func (r reach) vanishes() bool { return !r.solid }

func (r reach) or(other reach) reach {
	return reach{max(r.most, other.most), min(r.least, other.least), min(r.last, other.last), r.solid && other.solid}
}

func (r reach) toThe(power float64) reach {
	if power < 0 {
		return reach{power * r.last, power * r.most, power * r.most, r.solid}
	}
	return reach{power * r.most, power * r.least, power * r.last, r.solid}
}

func (r reach) times(other reach) reach {
	return reach{r.most + other.most, r.least + other.least, r.last + other.last, r.solid && other.solid}
}

// fits reports whether float32 holds the value in a unit.
func (r reach) fits(unit float64, inFull bool) bool {
	if inFull {
		r.least = min(r.least, r.last)
	}
	return r.most-math.Log2(unit) <= floatBits && r.least-math.Log2(unit) >= -floatBits-6
}

// reaches bounds each step's value.
func (p *Program) reaches(variable func(slot int) Operand) []reach {
	all := make([]reach, len(p.steps))
	for i, s := range p.steps {
		a, b := all[s.args[0]], all[s.args[1]]
		second, r := p.steps[s.args[1]], reach{}
		switch s.op {
		case OpConstant:
			if r = noReach; s.value != 0 && math.Abs(s.value) <= math.MaxFloat64 {
				r = exactly(math.Abs(s.value))
			}
		case OpVariable:
			r = variable(s.slot).reach()
		case OpAdd, OpSub, OpHypot:
			r = a.plus(b)
		case OpMin, OpMax, OpMod:
			r = a.or(b)
		case OpIf:
			r = b.or(all[s.args[2]])
		case OpNeg, OpAbs:
			r = a
		case OpMul:
			r = a.times(b)
		case OpDiv:
			r = a.times(b.toThe(-1))
		case OpSqrt:
			r = a.toThe(0.5)
		case OpExp:
			bits := math.Log2E * math.Exp2(min(a.most, 20))
			r = reach{bits, -bits, -bits, false}
		case OpPow:
			if r = a.toThe(second.value); second.op != OpConstant {
				bits := max(math.Abs(a.most), math.Abs(a.last)) * math.Exp2(min(b.most, 20))
				r = reach{bits, -bits, -bits, false}
			}
		case OpFloor, OpCeil:
			r.most = max(a.most, 0)
		case OpLog, OpSin, OpCos, OpTanh, OpErf, OpAtan2:
			r = reach{8, -24, -48, false}
		default:
		}
		all[i] = r
	}
	return all
}

// neededInFull marks the steps whose smallest values matter: those that divide
// or have a root or logarithm taken, and those that they are made of.
func (p *Program) neededInFull(reaches []reach) []bool {
	needed := make([]bool, len(p.steps))
	for i := len(p.steps) - 1; i >= 0; i-- {
		s := p.steps[i]
		switch s.op {
		case OpDiv:
			needed[s.args[1]] = true
			needed[s.args[0]] = needed[s.args[0]] || reaches[s.args[1]].vanishes()
		case OpSqrt, OpLog, OpPow:
			needed[s.args[0]] = true
		default:
		}
		for _, arg := range s.args[:s.arity] {
			needed[arg] = needed[arg] || needed[i] && reaches[i].vanishes()
		}
	}
	return needed
}
