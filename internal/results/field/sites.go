package field

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/base/parallel"
	"sdpd/internal/model"
	"sdpd/internal/model/bodies"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
)

// OnSites gives a field at the lattice's sites, counted along x first, and NaN
// where there is no fluid. It fits a plane to the particles around each site, which
// is of second order however they lie. A particle on its site gives its own value.
func OnSites(m *model.Model, f *particle.Frame, name string) ([]float64, error) {
	byParticle, err := ByParticle(m, f, name)
	if err != nil {
		return nil, err
	}
	axis := slices.Index(m.FrameColumns(m.Dim)[:m.Dim], name)
	b, values := newBins(m, f.Position, f.Bodies), make([]float64, m.Particles)
	parallel.For(parallel.Workers(), len(values), func(_, first, end int) {
		var near []neighbour
		for site := first; site < end; site++ {
			if axis >= 0 { // a fit would not survive the jump at a periodic edge
				values[site] = m.Absolute(b.SitePosition(site))[axis]
				continue
			}
			near = b.near(site, near)
			values[site] = fit(near, byParticle)
		}
	})
	return values, nil
}

// bins list the particles by their nearest site.
type bins struct {
	*model.Model
	first, next []int32 // an id plus 1, by site and by id; 0 ends a list
	offsets     []particle.Vector
	bodies      *bodies.Finder
}

func newBins(m *model.Model, positions []particle.Vector, state []particle.Body) bins {
	b := bins{m, make([]int32, m.Particles), make([]int32, len(positions)), make([]particle.Vector, len(positions)), m.BodyFinder(state)}
	for id, absolute := range positions {
		x, site := m.InBox(absolute), 0
		for a := m.Dim - 1; a >= 0; a-- {
			along := x[a] / m.Domain.Spacing
			cell := min(int(along), m.Domain.Sites[a]-1)
			site, b.offsets[id][a] = site*m.Domain.Sites[a]+cell, along-float64(cell)-0.5
		}
		b.first[site], b.next[id] = int32(id+1), b.first[site]
	}
	return b
}

// shifted wraps across periodic edges, and reports false beyond the others.
func (b bins) shifted(cell, shift [3]int) (site int, inside bool) {
	for a := b.Dim - 1; a >= 0; a-- {
		i, n := cell[a]+shift[a], b.Domain.Sites[a]
		if b.Bounded(a) && (i < 0 || i >= n) {
			return 0, false
		}
		site = site*n + (i+n)%n
	}
	return site, true
}

type neighbour struct {
	id     int32
	offset r3.Vec // from the site, in spacings
	weight float64
}

// near gives the particles that a site's value comes from, in the room of an earlier list.
func (b bins) near(site int, room []neighbour) []neighbour {
	if b.Geometry != nil && b.DepthAt(b.SitePosition(site)) < 0 || b.bodies.Depth(b.SitePosition(site)) < 0 {
		return room[:0]
	}
	if near := b.around(site, 2, room[:0]); len(near) > 0 {
		return near
	}
	return b.around(site, b.Domain.Cutoff/b.Domain.Spacing, room[:0])
}

// around appends the particles within a radius, in spacings, or the one that is on the site.
func (b bins) around(site int, radius float64, near []neighbour) []neighbour {
	const onSite = 1e-4
	cell := b.SiteCell(site)
	for shift := range geometry.Cube(b.Dim, int(math.Round(radius))) {
		other, inside := b.shifted(cell, shift)
		for link := b.first[other]; inside && link > 0; link = b.next[link-1] {
			o := b.offsets[link-1]
			offset := r3.Vec{X: o[0] + float64(shift[0]), Y: o[1] + float64(shift[1]), Z: o[2] + float64(shift[2])}
			if distance := math.Sqrt(r3.Norm2(offset)); distance < onSite {
				return append(near[:0], neighbour{link - 1, r3.Vec{}, 1})
			} else if root := radius/distance - 1; root > 0 {
				near = append(near, neighbour{link - 1, offset, root * root}) // Franke and Little's weight
			}
		}
	}
	return near
}

// fit is the value at the site of the weighted least-squares plane. It stays
// within the neighbours' values, so that a front gives no negative concentration.
func fit(near []neighbour, values []float64) float64 {
	switch len(near) {
	case 0:
		return math.NaN()
	case 1:
		return values[near[0].id]
	}
	var centre, slope r3.Vec
	weights, mean, least, most := 0.0, 0.0, math.Inf(1), math.Inf(-1)
	for _, n := range near {
		weights, mean, centre = weights+n.weight, mean+n.weight*values[n.id], r3.Add(centre, r3.Scale(n.weight, n.offset))
		least, most = min(least, values[n.id]), max(most, values[n.id])
	}
	mean, centre = mean/weights, r3.Scale(1/weights, centre)
	const ridge = 1e-6 // leaves the plane flat along any direction that the particles do not span
	x, y, z := r3.Vec{X: ridge}, r3.Vec{Y: ridge}, r3.Vec{Z: ridge}
	for _, n := range near {
		d := r3.Sub(n.offset, centre)
		weighted := r3.Scale(n.weight, d)
		x, y, z = r3.Add(x, r3.Scale(d.X, weighted)), r3.Add(y, r3.Scale(d.Y, weighted)), r3.Add(z, r3.Scale(d.Z, weighted))
		slope = r3.Add(slope, r3.Scale(values[n.id]-mean, weighted))
	}
	triple := func(a, b, c r3.Vec) float64 { return r3.Dot(a, r3.Cross(b, c)) }
	slope = r3.Scale(1/triple(x, y, z), r3.Vec{X: triple(slope, y, z), Y: triple(x, slope, z), Z: triple(x, y, slope)}) // Cramer's rule
	return max(least, min(most, mean-r3.Dot(slope, centre)))
}
