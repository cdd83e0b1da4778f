package reference

import (
	"maps"
	"slices"

	"sdpd/internal/input/formula"
)

// maxStretch is the most slots that a block spans, with any margins and solids in it.
const maxStretch = 2 * formula.RowLength

// A stencil sums over the neighbours of a stretch of slots, which all have the same
// weights d_eq g. Every sum is of differences, or of 2 or 4 values, so a uniform field
// gives exactly 0.
type stencil struct {
	reach int
	taps  []tap // one of each opposite pair
	// Rows that lie equally far from the particle's own have the same weights, and so
	// are averaged first. A fold has the slots to 2 or 4 of them.
	folds  [][]int
	groups []group // an even number
}

type tap struct {
	apart  int
	weight float64
}

// A group is four terms of one weight.
type group struct {
	terms  [4]term
	weight float64
}

// A term is a value in a fold, or for fold 0 in the particle's own row.
type term struct {
	fold, along int
	taps        float64 // how many it stands for
}

func newStencil(l *lattice) stencil {
	s := stencil{reach: l.reach, folds: [][]int{{0}}}
	rows, weights := map[int][]int{}, map[int]float64{} // by squared distance
	for _, t := range l.Lattice.Taps {
		o, scale := t.Offset, l.Lattice.Density*l.Domain.Spacing
		across, weight := o[1]*o[1]+o[2]*o[2], t.F/(scale*scale)
		if weights[o[0]*o[0]+across] = weight; l.apart(o) > 0 {
			s.taps = append(s.taps, tap{l.apart(o), weight})
		}
		if o[0] == 0 && across > 0 {
			rows[across] = append(rows[across], l.apart(o))
		}
	}
	distances := []int{0} // of the folds
	for _, across := range slices.Sorted(maps.Keys(rows)) {
		for fold := range slices.Chunk(rows[across], 4) {
			s.folds, distances = append(s.folds, fold), append(distances, across)
		}
	}
	for _, squared := range slices.Sorted(maps.Keys(weights))[1:] {
		var terms []term
		for fold, across := range slices.Backward(distances) {
			for along := -s.reach; along <= s.reach; along++ {
				if along*along+across == squared {
					terms = append(terms, term{fold, along, float64(len(s.folds[fold]))})
				}
			}
		}
		s.addGroups(terms, weights[squared])
	}
	if len(s.groups)%2 == 1 {
		s.groups = append(s.groups, group{})
	}
	return s
}

// addGroups takes terms of one distance, the largest first. Where fewer than four are
// alike, it cuts them in halves.
func (s *stencil) addGroups(terms []term, weight float64) {
	for len(terms) > 0 {
		taps := terms[0].taps
		if len(terms) >= 4 && terms[3].taps == taps {
			s.groups, terms = append(s.groups, group{[4]term(terms), taps * weight}), terms[4:]
			continue
		}
		for k := 0; k < len(terms) && terms[k].taps == taps; k += 2 {
			terms[k].taps /= 2
			terms = slices.Insert(terms, k, terms[k])
		}
	}
}

// newRows makes the room that addDifferences needs.
func (s *stencil) newRows() [][]float64 {
	rows := make([][]float64, len(s.folds))
	for k := 1; k < len(rows); k++ {
		rows[k] = make([]float64, maxStretch+2*s.reach)
	}
	return rows
}

// addDifferences adds factor sum_j d_eq g (C_j - C_i) for the slots from first on.
func (s *stencil) addDifferences(sums []float64, factor float64, c []float64, first int, rows [][]float64) {
	rows[0] = c[first-s.reach:]
	for k := 1; k < len(rows); k++ {
		average(rows[k][:len(sums)+2*s.reach], c, first-s.reach, s.folds[k])
	}
	for k := 0; k < len(s.groups); k += 2 {
		var terms [8][]float64
		for n := range terms {
			t := &s.groups[k+n/4].terms[n%4]
			terms[n] = rows[t.fold][s.reach+t.along:]
		}
		addTwoGroups(sums, c[first:], &terms, factor*s.groups[k].weight, factor*s.groups[k+1].weight)
	}
}

func average(means, c []float64, first int, fold []int) {
	n := len(means)
	p, q := c[first+fold[0]:][:n], c[first+fold[1]:][:n]
	if len(fold) == 2 {
		for i := range means {
			means[i] = (p[i] + q[i]) / 2
		}
		return
	}
	r, s := c[first+fold[2]:][:n], c[first+fold[3]:][:n]
	for i := range means {
		means[i] = ((p[i] + q[i]) + (r[i] + s[i])) / 4
	}
}

// addTwoGroups takes as many lists as a processor has registers for.
func addTwoGroups(sums, own []float64, terms *[8][]float64, first, second float64) {
	n := len(sums)
	a, b, c, d := terms[0][:n], terms[1][:n], terms[2][:n], terms[3][:n]
	p, q, r, s := terms[4][:n], terms[5][:n], terms[6][:n], terms[7][:n]
	for i, value := range own[:n] {
		sums[i] += first*((a[i]+b[i])+(c[i]+d[i])-4*value) + second*((p[i]+q[i])+(r[i]+s[i])-4*value)
	}
}

// addVarying adds sum_j d_eq g D_ij (C_j - C_i), given 1/D.
func (s *stencil) addVarying(sums, resistance, c []float64, first int) {
	n := len(sums)
	own, ownR := c[first:][:n], resistance[first:][:n]
	for _, t := range s.taps {
		ahead, aheadR := c[first+t.apart:][:n], resistance[first+t.apart:][:n]
		behind, behindR := c[first-t.apart:][:n], resistance[first-t.apart:][:n]
		for i := range sums {
			sums[i] += t.weight * (inSeries(ownR[i], aheadR[i])*(ahead[i]-own[i]) + inSeries(ownR[i], behindR[i])*(behind[i]-own[i]))
		}
	}
}

// addCross adds sum_j d_eq g (X_i + X_j) (C_j - C_i), for a coefficient X.
func (s *stencil) addCross(sums, coefficient, c []float64, first int) {
	n := len(sums)
	own, ownX := c[first:][:n], coefficient[first:][:n]
	for _, t := range s.taps {
		ahead, aheadX := c[first+t.apart:][:n], coefficient[first+t.apart:][:n]
		behind, behindX := c[first-t.apart:][:n], coefficient[first-t.apart:][:n]
		for i := range sums {
			sums[i] += t.weight * ((ownX[i]+aheadX[i])*(ahead[i]-own[i]) + (ownX[i]+behindX[i])*(behind[i]-own[i]))
		}
	}
}
