package formula

import "math"

// RowLength is the most particles in a Row. Its lists then stay in the nearest cache.
const RowLength = 256

// Row is some particles at one time.
type Row struct {
	Position [][3]float64 // from the origin
	Origin   [3]float64
	Time     float64
	// Species has the first species of every particle, then the second, and so on.
	Species []float64
}

// Len is the number of particles.
func (r *Row) Len() int { return len(r.Position) }

// Of is one species' part of values that are laid out like Species.
func (r *Row) Of(values []float64, species int) []float64 { return values[species*r.Len():][:r.Len()] }

// Place is the position that formulas see.
func (r *Row) Place(particle int) [3]float64 {
	x := &r.Position[particle]
	return [3]float64{x[0] + r.Origin[0], x[1] + r.Origin[1], x[2] + r.Origin[2]}
}

// RowEvaluator runs a Program on a Row, an operation at a time, and gives the values
// that an Evaluator would. It has no random(), and serves one goroutine.
type RowEvaluator struct {
	program *Program
	passes  []pass
	shared  []int32     // the steps that are the same for every particle
	inputs  []int32     // the steps that are species
	direct  []bool      // by output: a pass writes it in its place
	values  []float64   // by step, of the shared ones
	rows    [][]float64 // by step
}

// Over writes the value of each formula for each particle, laid out like the species.
// results must not overlap them.
func (e *RowEvaluator) Over(row *Row, results []float64) {
	steps, v := e.program.steps, e.values
	for _, i := range e.shared {
		if s := &steps[i]; s.op == OpVariable {
			v[i] = row.Time
		} else {
			v[i] = compute(s.op, v[s.args[0]], v[s.args[1]], v[s.args[2]])
		}
	}
	for _, i := range e.inputs {
		e.rows[i] = row.Of(row.Species, steps[i].slot-FirstSpecies)
	}
	for k, i := range e.program.outputs {
		if e.direct[k] {
			e.rows[i] = row.Of(results, k)
		}
	}
	for k := range e.passes {
		e.run(&e.passes[k], row)
	}
	for k, i := range e.program.outputs {
		if !e.direct[k] {
			copy(row.Of(results, k), e.rows[i])
		}
	}
}

func (e *RowEvaluator) run(p *pass, row *Row) {
	s, out := &e.program.steps[p.step], e.rows[p.step][:row.Len()]
	switch {
	case p.fills:
		for k := range out {
			out[k] = e.values[p.step]
		}
	case s.op == OpVariable:
		for k := range out {
			out[k] = row.Position[k][s.slot] + row.Origin[s.slot]
		}
	case p.blend != nil:
		p.blend.run(out, e.rows[p.args[0]], e.rows[p.args[len(p.args)-1]])
	default:
		computeRow(s.op, out, e.rows[p.args[0]], e.rows[p.args[min(1, len(p.args)-1)]], e.rows[p.args[len(p.args)-1]])
	}
}

func computeRow(op Op, out, a, b, c []float64) {
	a, b, c = a[:len(out)], b[:len(out)], c[:len(out)]
	switch op {
	case OpMul:
		for k := range out {
			out[k] = a[k] * b[k]
		}
	case OpDiv:
		for k := range out {
			out[k] = a[k] / b[k]
		}
	default:
		for k := range out {
			out[k] = compute(op, a[k], b[k], c[k])
		}
	}
}

// A blend is clamp(p a + q b + r, low, high), with numbers for all but a and b.
// Most of a rate law is made of these, and one pass costs far less than six.
type blend struct {
	p, q, r, low, high float64
	two                bool // it has b
}

// The conversions keep a compiler from fusing the operations, which would round otherwise.
func (f *blend) run(out, a, b []float64) {
	a, b = a[:len(out)], b[:len(out)]
	p, q, r, low, high := f.p, f.q, f.r, f.low, f.high
	switch clamps := !math.IsInf(low, -1) || !math.IsInf(high, 1); {
	case f.two && clamps:
		for k := range out {
			out[k] = clamp(float64(p*a[k])+float64(q*b[k])+r, low, high)
		}
	case f.two:
		for k := range out {
			out[k] = float64(p*a[k]) + float64(q*b[k]) + r
		}
	case clamps:
		for k := range out {
			out[k] = clamp(float64(p*a[k])+r, low, high)
		}
	default:
		for k := range out {
			out[k] = float64(p*a[k]) + r
		}
	}
}

// clamp branches, which is faster than min and max where neighbours are alike.
func clamp(value, low, high float64) float64 {
	if value <= low {
		value = low
	}
	if value > high {
		value = high
	}
	return value
}
