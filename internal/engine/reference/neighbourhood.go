package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model/particle"
)

// A neighbourhood is all that a particle's exchange of species needs of the positions.
type neighbourhood struct {
	bonds    []bond
	images   []bondsInImage
	contacts []contact
	area     []float64 // by surface: the particle's share, over its volume; nil with no flux
	toSolids r3.Vec
	// bodyContact counts from 1 among the contacts, and is 0 with no body near.
	bodyContact int
	bodyFoot    particle.Vector // where it is
}

// A bond is a neighbour in the fluid, with its weight d_eq g.
type bond struct {
	j, slot int32
	weight  float64
}

// bondsInImage are a range of the bonds, behind the mirrors of some axes.
type bondsInImage struct {
	axes       uint32
	first, end int32
}

// A contact is where a pair meets a solid. Its weight is d_eq g times the lever.
type contact struct {
	surface int
	at      particle.Vector
	weight  float64
}

func (n *neighbourhood) clone() neighbourhood {
	return neighbourhood{slices.Clone(n.bonds), slices.Clone(n.images), slices.Clone(n.contacts), slices.Clone(n.area), n.toSolids, n.bodyContact, n.bodyFoot}
}

// survey finds a particle's neighbourhood, which lasts until the next call.
func (w *worker) survey(i int) *neighbourhood {
	n := &w.neighbourhood
	n.bonds, n.images, n.contacts, n.toSolids = n.bonds[:0], n.images[:0], n.contacts[:0], r3.Vec{}
	n.bodyContact = 0
	clear(n.area)
	if visit := func(im *image) { w.surveyImage(i, im) }; w.lattice != nil {
		w.lattice.images(i, &w.image, visit)
	} else {
		w.images(i, w.bounds, true, visit)
	}
	return n
}

func (w *worker) surveyImage(i int, im *image) {
	n := &w.neighbourhood
	first, slope, overCutoff, share := len(n.bonds), w.kernel.Slope, 1/w.kernel.Cutoff, w.volumeOf(i)/w.Volume
	for k := range im.pairs {
		p := &im.pairs[k]
		u := 1 - math.Sqrt(p.squared)*overCutoff
		f := slope * u * u
		weight := f * share * w.volumeOf(int(p.j))
		if w.inBody(int(p.j)) {
			w.meetBody(i, p, f, weight)
			continue
		}
		if int(p.j) >= len(w.slots) {
			w.meetSolid(i, p, f, weight)
			continue
		}
		n.bonds = append(n.bonds, bond{p.j, w.slots[p.j], weight})
		for a := 0; im.axes != 0 && n.area != nil && a < w.Dim; a++ {
			if surface, _, depth := w.face(i, a); im.mirrors(a) {
				n.area[surface] += 4 * f * (math.Abs(particle.Array(p.r)[a]) - depth) * w.Volume / w.Lattice.Moment
			}
		}
	}
	n.images = append(n.images, bondsInImage{im.axes, int32(first), int32(len(n.bonds))})
}

func (w *worker) meetSolid(i int, p *pair, f, weight float64) {
	n, a, b := &w.neighbourhood, w.depthOf(i), w.depthOf(int(p.j))
	surface, at := w.SurfaceOf(int(p.j)), w.crossing(i, p)
	lever := w.fullLever(a, b)
	if w.Chemistry.Molecules > 0 {
		lever = w.lever(a, b) // a jump's chance cannot be slowed without losing molecules
	}
	if last := len(n.contacts) - 1; last >= 0 && n.contacts[last].surface == surface && w.surfaces[surface].evenValues {
		n.contacts[last].weight += weight * lever
	} else {
		n.contacts = append(n.contacts, contact{surface, particle.Array(at), weight * lever})
	}
	if n.area != nil {
		area := 2 * f * (a + b) * w.Volume / w.Lattice.Moment
		n.area[surface] += area
		n.toSolids = r3.Add(n.toSolids, r3.Scale(area, r3.Sub(at, particle.Vec(w.place(i)))))
	}
}
