package geometry

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model/particle"
)

// A facetTree holds triangles in boxes within boxes.
type facetTree struct {
	low, high particle.Vector
	facets    []r3.Triangle
	halves    []*facetTree // nil in the smallest boxes
}

// newFacetTree reorders the facets, and keeps them.
func newFacetTree(facets []r3.Triangle) *facetTree {
	const leaf = 6
	t := &facetTree{low: particle.Array(facets[0][0]), high: particle.Array(facets[0][0]), facets: facets}
	least, most := particle.Array(facets[0].Centroid()), particle.Array(facets[0].Centroid())
	for _, f := range facets {
		for _, corner := range f {
			widen(&t.low, &t.high, particle.Array(corner))
		}
		widen(&least, &most, particle.Array(f.Centroid()))
	}
	if len(facets) <= leaf {
		return t
	}
	axis, below := 0, 0
	for a := range least {
		if most[a]-least[a] > most[axis]-least[axis] {
			axis = a
		}
	}
	for i, f := range facets {
		if particle.Array(f.Centroid())[axis] < (least[axis]+most[axis])/2 {
			facets[i], facets[below], below = facets[below], f, below+1
		}
	}
	if below == 0 || below == len(facets) {
		below = len(facets) / 2
	}
	t.halves = []*facetTree{newFacetTree(facets[:below]), newFacetTree(facets[below:])}
	return t
}

func widen(low, high *particle.Vector, x particle.Vector) {
	for a := range x {
		low[a], high[a] = min(low[a], x[a]), max(high[a], x[a])
	}
}

func (t *facetTree) squaredGap(x particle.Vector) (squared float64) {
	for a := range x {
		gap := max(0, t.low[a]-x[a], x[a]-t.high[a])
		squared += gap * gap
	}
	return squared
}

// distance is that to the nearest facet, or reach if that is less.
func (t *facetTree) distance(x particle.Vector, reach float64) float64 {
	if t.squaredGap(x) >= reach*reach {
		return reach
	}
	if t.halves != nil {
		near, far := t.halves[0], t.halves[1]
		if far.squaredGap(x) < near.squaredGap(x) {
			near, far = far, near
		}
		return far.distance(x, near.distance(x, reach))
	}
	for _, f := range t.facets {
		reach = min(reach, distanceTo(seenFrom(x, f)))
	}
	return reach
}

func seenFrom(x particle.Vector, f r3.Triangle) r3.Triangle {
	return r3.Triangle{r3.Sub(f[0], particle.Vec(x)), r3.Sub(f[1], particle.Vec(x)), r3.Sub(f[2], particle.Vec(x))}
}

// distanceTo is that from the origin: to the facet's plane if it lies over the facet, and else to an edge.
func distanceTo(f r3.Triangle) float64 {
	normal, squared, over := f.Normal(), math.Inf(1), true
	for i, from := range f {
		edge := r3.Sub(f[(i+1)%3], from)
		along := max(0, min(1, -r3.Dot(from, edge)/cmp.Or(r3.Norm2(edge), 1)))
		squared, over = min(squared, r3.Norm2(r3.Add(from, r3.Scale(along, edge)))), over && r3.Dot(r3.Cross(from, edge), normal) > 0
	}
	if over {
		return math.Abs(r3.Dot(f[0], normal)) / math.Sqrt(r3.Norm2(normal))
	}
	return math.Sqrt(squared)
}

// winding sums the facets that a ray along x passes, each with the sign of its side.
func (t *facetTree) winding(x particle.Vector) (sum int) {
	if x[0] > t.high[0] || x[1] < t.low[1] || x[1] > t.high[1] || x[2] < t.low[2] || x[2] > t.high[2] {
		return 0
	}
	if t.halves != nil {
		return t.halves[0].winding(x) + t.halves[1].winding(x)
	}
	for _, facet := range t.facets {
		f := seenFrom(x, facet)
		u, side := sweep(f[1], f[2])
		v, second := sweep(f[2], f[0])
		w, third := sweep(f[0], f[1])
		if side == second && second == third && float64(side)*(u*f[0].X+v*f[1].X+w*f[2].X) > 0 {
			sum += side
		}
	}
	return sum
}

// sweep gives the area that an edge sweeps round the x axis, and its sign. A ray through
// an edge or a corner, as those from a lattice often are, counts as moved a little along
// y and less along z. The conversions forbid a fused multiply-add, so that the two facets
// of an edge get exactly opposite areas.
func sweep(from, to r3.Vec) (area float64, side int) {
	area = float64(from.Y*to.Z) - float64(from.Z*to.Y)
	return area, cmp.Or(cmp.Compare(area, 0), cmp.Compare(from.Z, to.Z), cmp.Compare(to.Y, from.Y))
}
