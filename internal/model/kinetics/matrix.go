package kinetics

import (
	"math"

	"sdpd/internal/base/parallel"
	"sdpd/internal/input/formula"
)

// A matrix factors and solves shift - J, as an Elimination plans it.
type matrix struct {
	Elimination
	laws       []Law
	slopes     *formula.Evaluator // by time for each species, then those at places
	places     []int
	entries    []float64
	timeSlopes []float64
}

func newMatrix(s *System) *matrix {
	n := len(s.Sources)
	m := &matrix{Elimination: s.PlanElimination(), laws: s.Laws, entries: parallel.Scratch[float64](n * n), timeSlopes: parallel.Scratch[float64](n)}
	nodes := s.TimeSlopes()
	for i, row := range s.Slopes {
		for j, slope := range row[:n] {
			if !m.IsLaw[i] && !slope.Is(0) {
				nodes, m.places = append(nodes, slope), append(m.places, i*n+j)
			}
		}
	}
	m.slopes = formula.Compile(nodes...).Evaluator()
	return m
}

// usable counts a value that is no number, as the slope of sqrt at 0, as 0. Error control makes up for it.
func usable(value float64) float64 {
	if math.Abs(value) < math.MaxFloat64 {
		return value
	}
	return 0
}

func (m *matrix) row(i int) []float64 { return m.entries[i*len(m.Pivots):][:len(m.Pivots)] }

// factor reports false, and a species, if something grows faster than shift. A
// step could then cross a blow-up, as of dC/dt = C^2, and see no error.
func (m *matrix) factor(x [3]float64, t float64, c []float64, shift float64) (culprit int, safe bool) {
	clear(m.entries)
	slopes := m.slopes.At(x, t, c)
	for k, place := range m.places {
		m.entries[place] = -usable(slopes[len(c)+k])
	}
	for i := range c {
		m.timeSlopes[i] = usable(slopes[i])
		m.row(i)[i] += shift
	}
	for _, law := range m.laws {
		row := m.row(law.Species)
		row[law.Species] = 1
		for _, term := range law.From {
			row[term.Species] = -term.Count
		}
	}
	for _, p := range m.Pivots {
		k, pivotRow := p.Species, m.row(p.Species)
		if !(pivotRow[k] > 0) {
			return k, false
		}
		pivotRow[k] = 1 / pivotRow[k]
		for _, i := range p.Below {
			row := m.row(i)
			row[k] *= pivotRow[k]
			for _, j := range p.Beside {
				row[j] -= row[k] * pivotRow[j]
			}
		}
	}
	return 0, true
}

// Allows reports whether the stiff method may try a step of some width from a state.
func (s *Solver) Allows(x [3]float64, t float64, c []float64, h float64) bool {
	_, safe := s.matrix.factor(x, t, c, 2/h)
	return safe
}

// solve takes a multiple of unlawful for the right side of each law.
func (m *matrix) solve(b, unlawful []float64, multiple float64) {
	for _, law := range m.laws {
		b[law.Species] = multiple * unlawful[law.Species]
	}
	for _, p := range m.Pivots {
		for _, i := range p.Below {
			b[i] -= m.entries[i*len(b)+p.Species] * b[p.Species]
		}
	}
	for step := range m.Pivots {
		p := &m.Pivots[len(b)-1-step]
		row, rest := m.row(p.Species), b[p.Species]
		for _, j := range p.Beside {
			rest -= row[j] * b[j]
		}
		b[p.Species] = rest * row[p.Species]
	}
}
