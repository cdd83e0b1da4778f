// Package kinetics integrates the reactions inside one particle, in float64.
package kinetics

import (
	"cmp"
	"math"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
)

// System is dC/dt = Sources(x, t, C).
type System struct {
	Sources []*formula.Node
	// Slopes has a row a species: its source's derivative by each species, then by time.
	Slopes [][]*formula.Node
	Laws   []Law

	Stiff     bool
	Tolerance float64   // relative, for each step
	Floors    []float64 // below its floor, a species' error is held absolutely
}

// Law is a linear conservation law, written as the change of one species that
// follows from the changes of others.
type Law struct {
	Species int
	From    []casefile.Term
}

// NewSystem differentiates the sources.
func NewSystem(sources []*formula.Node) *System {
	s := &System{Sources: sources}
	for _, source := range sources {
		var row []*formula.Node
		for j := range sources {
			row = append(row, source.Derivative(formula.FirstSpecies+j))
		}
		s.Slopes = append(s.Slopes, append(row, source.Derivative(formula.T)))
	}
	return s
}

// FindLaws finds the conservation laws of the given directions of change, by
// row reduction. The species that follow are the largest ones, since they take
// up the rounding of the rest.
func FindLaws(directions [][]float64, sizes []float64) []Law {
	order := make([]int, len(sizes))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(sizes[a], sizes[b]) })
	rows := make([][]float64, len(directions))
	for i, direction := range directions {
		rows[i] = slices.Clone(direction)
	}
	const negligible = 1e-10
	var pivots []int
	var laws []Law
	for _, column := range order {
		if rest := rows[len(pivots):]; len(rest) > 0 {
			slices.SortStableFunc(rest, func(a, b []float64) int { return cmp.Compare(math.Abs(b[column]), math.Abs(a[column])) })
			if math.Abs(rest[0][column]) > negligible {
				eliminate(rows, len(pivots), column)
				pivots = append(pivots, column)
				continue
			}
		}
		law := Law{Species: column}
		for r, pivot := range pivots {
			if math.Abs(rows[r][column]) > negligible {
				law.From = append(law.From, casefile.Term{Species: pivot, Count: rows[r][column]})
			}
		}
		laws = append(laws, law)
	}
	return laws
}

func eliminate(rows [][]float64, pivotRow, column int) {
	pivot, divisor := rows[pivotRow], rows[pivotRow][column]
	for j := range pivot {
		pivot[j] /= divisor
	}
	for r, row := range rows {
		if factor := row[column]; r != pivotRow {
			for j := range row {
				row[j] -= factor * pivot[j]
			}
		}
	}
}
