package kinetics

import (
	"math"
	"slices"
)

// Elimination is Gaussian elimination worked out on the pattern of shift - J, so
// that a solver touches only the entries that are not zero. All pivots are on the
// diagonal, which also keeps a species that nothing makes at exactly 0.
type Elimination struct {
	Filled     [][]bool
	IsLaw      []bool // by species: its row is a conservation law
	Pivots     []Pivot
	Operations int
}

// Pivot is a species, with the later rows and columns that meet it.
type Pivot struct {
	Species       int
	Below, Beside []int
}

// PlanElimination plans the stiff solver's matrix. The row of a species that
// follows from a conservation law is that law, since rounding makes shift - J
// singular for a long step. Those rows go first, and the rest in order of least fill.
func (s *System) PlanElimination() Elimination {
	n := len(s.Sources)
	e := Elimination{Filled: make([][]bool, n), IsLaw: make([]bool, n)}
	for i, row := range s.Slopes {
		for j := range n {
			e.Filled[i] = append(e.Filled[i], i == j || !row[j].Is(0))
		}
	}
	for _, law := range s.Laws {
		row := e.Filled[law.Species]
		clear(row)
		row[law.Species], e.IsLaw[law.Species] = true, true
		for _, term := range law.From {
			row[term.Species] = true
		}
	}
	left := make([]int, n)
	for i := range left {
		left[i] = i
	}
	for len(left) > 0 {
		pivot := e.cheapest(left)
		for _, i := range pivot.Below {
			for _, j := range pivot.Beside {
				e.Filled[i][j] = true
				e.Operations++
			}
		}
		e.Pivots = append(e.Pivots, pivot)
		left = slices.DeleteFunc(left, func(k int) bool { return k == pivot.Species })
	}
	return e
}

func (e *Elimination) cheapest(left []int) (best Pivot) {
	least := math.MaxInt
	for _, k := range left {
		p := Pivot{Species: k}
		for _, other := range left {
			if other != k && e.Filled[other][k] {
				p.Below = append(p.Below, other)
			}
			if other != k && e.Filled[k][other] {
				p.Beside = append(p.Beside, other)
			}
		}
		if e.IsLaw[k] {
			return p
		}
		if cost := len(p.Below) * len(p.Beside); cost < least {
			best, least = p, cost
		}
	}
	return best
}
