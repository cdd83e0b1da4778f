package kinetics

import (
	"slices"

	"sdpd/internal/input/formula"
)

// RowSolver integrates a System in a row of particles. Most need only one explicit
// step, which they take together. It serves one goroutine.
type RowSolver struct {
	single    *Solver
	c, supply []float64 // of one particle

	sources *formula.RowEvaluator // nil for the stiff method
	stages  stages
	left    [formula.RowLength]bool // to the solver of single particles
}

// RowSolver makes a solver of the system for rows.
func (s *System) RowSolver() *RowSolver {
	n := len(s.Sources)
	r := &RowSolver{single: s.Solver(), c: vector(n), supply: vector(n)}
	if !s.Stiff {
		r.sources, r.stages = formula.Compile(s.Sources...).RowEvaluator(), newStages(n*formula.RowLength)
	}
	return r
}

// Advance is Solver.AdvanceAlong for the species of a row, from its time. The supply is
// laid out like them. It stops at the first particle that does not converge.
func (r *RowSolver) Advance(row *formula.Row, span float64, supply []float64, predicts bool) (particle, culprit int, converged bool) {
	n, left := row.Len(), r.left[:row.Len()]
	mixed := !r.single.placed && isUniform(row.Species, n) && isUniform(supply, n)
	together := r.sources != nil && !mixed && !r.single.system.cuts(row.Time, span)
	if together {
		r.stepTogether(row, span, supply, predicts)
	}
	for k := range left {
		if together && !left[k] {
			continue
		}
		if k == 0 || !mixed {
			for s := range r.c {
				r.c[s], r.supply[s] = row.Species[s*n+k], supply[s*n+k]
			}
			if culprit, converged = r.single.AdvanceAlong(row.Place(k), row.Time, span, r.c, r.supply, predicts); !converged {
				return k, culprit, false
			}
		}
		for s, c := range r.c {
			row.Species[s*n+k] = c
		}
	}
	return 0, 0, true
}

// isUniform reports whether each stretch of n values has only one.
func isUniform(values []float64, n int) bool {
	for part := range slices.Chunk(values, n) {
		if !slices.Equal(part[1:], part[:n-1]) {
			return false
		}
	}
	return true
}

// stepTogether tries the whole span in one step. It leaves a particle as it was if
// the error is too large, or if a prediction would empty a species.
func (r *RowSolver) stepTogether(row *formula.Row, h float64, supply []float64, predicts bool) {
	system, at, left := r.single.system, *row, r.left[:row.Len()]
	r.stages.explicitStep(row.Time, h, row.Species, func(t float64, c, rates []float64) {
		at.Time, at.Species = t, c
		r.sources.Over(&at, rates)
		for i, rate := range supply[:len(rates)] {
			rates[i] += rate
		}
	})
	clear(left)
	for s, floor := range system.Floors {
		c, change, errors := row.Of(row.Species, s), row.Of(r.stages.change, s), row.Of(r.stages.error, s)
		for k, e := range errors {
			// The first test is enough for most, and cheaper.
			if !(e < system.Tolerance*c[k]) && !(e < system.Tolerance*errorScale(c[k], change[k], floor)) {
				left[k] = true
			}
		}
	}
	for _, law := range system.Laws {
		law.followInRow(row, r.stages.change, supply, h)
	}
	for s := 0; predicts && s < len(r.c); s++ {
		c, change, rates := row.Of(row.Species, s), row.Of(r.stages.change, s), row.Of(supply, s)
		for k := range c {
			left[k] = left[k] || c[k]+change[k] <= 0 && rates[k] < 0
		}
	}
	for s := range r.c {
		c, change := row.Of(row.Species, s), row.Of(r.stages.change, s)
		for k := range c {
			if !left[k] {
				c[k] += change[k]
			}
		}
	}
}

// followInRow sets the change of the law's species from that of the others. The law
// holds for what the reactions change, beside the supply.
func (l Law) followInRow(row *formula.Row, changes, supply []float64, h float64) {
	own := row.Of(changes, l.Species)
	for k, rate := range row.Of(supply, l.Species) {
		own[k] = h * rate
	}
	for _, term := range l.From {
		change, rates := row.Of(changes, term.Species), row.Of(supply, term.Species)
		for k := range own {
			own[k] += term.Count * (change[k] - h*rates[k])
		}
	}
}
