// Package kinetics integrates the reactions inside one particle, in float64.
package kinetics

import (
	"cmp"
	"iter"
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
	Peaks     []float64 // the largest size that each species is expected to reach
	Lasting   []bool    // by species: it is expected to stay well away from 0
	// Slight lists the species that move by only the last digits of float32.
	Slight []int
	// Needs has the smallest value of each species that is expected to bear on the
	// result, as a trace that grows does. It is 0 where no small value does.
	Needs []float64
	// Landmarks are the times, in order, that no step may cross, lest it miss a pulse.
	Landmarks []float64
	Events    *EventSet // or nil
}

// Law is a linear conservation law, written as the change of one species that
// follows from the changes of others.
type Law struct {
	Species int
	From    []casefile.Term
}

// follow gives the law's species' part of a change.
func (l Law) follow(change []float64) (sum float64) {
	for _, term := range l.From {
		sum += term.Count * change[term.Species]
	}
	return sum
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

func (s *System) perSpecies(pick func(i int) *formula.Node) []*formula.Node {
	nodes := make([]*formula.Node, len(s.Sources))
	for i := range nodes {
		nodes[i] = pick(i)
	}
	return nodes
}

// TimeSlopes lists each source's derivative by time.
func (s *System) TimeSlopes() []*formula.Node {
	return s.perSpecies(func(i int) *formula.Node { return s.Slopes[i][len(s.Sources)] })
}

// Roundings lists each source's formula.Node.Rounding.
func (s *System) Roundings(since float64) []*formula.Node {
	return s.perSpecies(func(i int) *formula.Node { return s.Sources[i].Rounding(since) })
}

// Dampings lists the rate at which each species forgets an error of its own.
func (s *System) Dampings() []*formula.Node {
	return s.perSpecies(func(i int) *formula.Node { return formula.Apply(formula.OpAbs, s.Slopes[i][i]) })
}

// Refinements gives what the source of each slight species gains from small additions to
// the species, which follow those in the slots. It is 0 for the rest.
func (s *System) Refinements() []*formula.Node {
	n := len(s.Sources)
	return s.perSpecies(func(i int) *formula.Node {
		sum := formula.Constant(0)
		for j := 0; j < n && slices.Contains(s.Slight, i); j++ {
			sum = formula.Add(sum, formula.Mul(s.Slopes[i][j], formula.Variable(formula.FirstSpecies+n+j)))
		}
		return sum
	})
}

// Uses reports whether any source or event reads the variable in a slot.
func (s *System) Uses(slot int) bool {
	return slices.ContainsFunc(s.Sources, func(n *formula.Node) bool { return n.Uses(slot) }) || s.Events != nil && s.Events.Uses(slot)
}

// Placed reports whether any source or event depends on position.
func (s *System) Placed() bool { return s.Uses(formula.X) || s.Uses(formula.Y) || s.Uses(formula.Z) }

// Pieces cuts a span at the landmarks, and gives the start and width of each piece.
func (s *System) Pieces(t, span float64) iter.Seq2[float64, float64] {
	return func(yield func(start, width float64) bool) {
		end := t + span
		next, _ := slices.BinarySearch(s.Landmarks, t*(1+1e-14))
		for ; next < len(s.Landmarks) && s.Landmarks[next] < end*(1-1e-14); next++ {
			mark := s.Landmarks[next]
			if !yield(t, mark-t) {
				return
			}
			t, span = mark, end-mark
		}
		yield(t, span)
	}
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
