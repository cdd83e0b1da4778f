package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model"
	"sdpd/internal/model/geometry"
)

// A lattice stands in for the grid while every particle rests on its site. It gives
// each site a slot in a box with a margin, so that a neighbour is a fixed number of
// slots away. The margin shows the other side of a periodic axis, or else a mirror image.
type lattice struct {
	*model.Model
	reach           int // of the taps along an axis, in sites
	margin, strides [3]int
	slots           int
	ghosts          []ghost
	stencil         stencil
	ids             []int32 // by slot; nil if nothing asks for a particle's neighbours
}

// A ghost is a slot in the margin, and the one that it shows.
type ghost struct{ slot, source int32 }

// restsOnSites allows for positions that have been through float32.
func (e *Engine) restsOnSites() bool {
	for i := 0; !e.Moving && i < e.Particles; i++ {
		for a, x := range e.SitePosition(e.SiteOf(i)) {
			if !(math.Abs(e.state.Position[i][a]-x) <= 1e-4*e.Domain.Spacing+1e-6*e.Domain.Size[a]) {
				return false
			}
		}
	}
	return !e.Moving
}

func newLattice(m *model.Model) *lattice {
	l := &lattice{Model: m, slots: 1}
	for _, tap := range m.Lattice.Taps {
		l.reach = max(l.reach, tap.Offset[0])
	}
	sites := m.Domain.Sites
	for a := range sites {
		if a < m.Dim {
			l.margin[a] = l.reach
		}
		l.strides[a], l.slots = l.slots, l.slots*(sites[a]+2*l.margin[a])
	}
	for z := -l.margin[2]; z < sites[2]+l.margin[2]; z++ {
		for y := -l.margin[1]; y < sites[1]+l.margin[1]; y++ {
			for x := -l.margin[0]; x < sites[0]+l.margin[0]; x++ {
				if cell, source := [3]int{x, y, z}, [3]int{l.shown(0, x), l.shown(1, y), l.shown(2, z)}; cell != source {
					l.ghosts = append(l.ghosts, ghost{l.slotAt(cell), l.slotAt(source)})
				}
			}
		}
	}
	l.stencil = newStencil(l)
	return l
}

// shown is the place in the box that is seen at a place along an axis.
func (l *lattice) shown(axis, place int) int {
	switch n := l.Domain.Sites[axis]; {
	case place >= 0 && place < n:
		return place
	case l.Bounded(axis):
		return (2*n - 1 - place) % (2 * n)
	default:
		return (place + n) % n
	}
}

// apart is the number of slots to a neighbour.
func (l *lattice) apart(offset [3]int) int {
	return offset[0] + offset[1]*l.strides[1] + offset[2]*l.strides[2]
}

func (l *lattice) slotAt(cell [3]int) int32 { return int32(l.apart(cell) + l.apart(l.margin)) }
func (l *lattice) cellOf(i int) [3]int      { return l.SiteCell(l.SiteOf(i)) }

func fillMargin[T any](l *lattice, bySlot []T) {
	for _, g := range l.ghosts {
		bySlot[g.slot] = bySlot[g.source]
	}
}

func (l *lattice) findIDs() {
	l.ids = make([]int32, l.slots)
	for i := range l.Particles {
		l.ids[l.slotAt(l.cellOf(i))] = int32(i)
	}
	fillMargin(l, l.ids)
}

// beyond has a bit for each axis on which a neighbour of a cell lies behind a mirror.
func (l *lattice) beyond(cell, offset *[3]int) (axes uint32) {
	for a := range l.Dim {
		if place := cell[a] + offset[a]; (place < 0 || place >= l.Domain.Sites[a]) && l.Bounded(a) {
			axes |= 1 << a
		}
	}
	return axes
}

// images is worker.images for the species, with no search.
func (l *lattice) images(i int, im *image, visit func(im *image)) {
	cell, dx := l.cellOf(i), l.Domain.Spacing
	slot, near := int(l.slotAt(cell)), l.beyond(&cell, &l.margin)|l.beyond(&cell, &[3]int{-l.reach, -l.reach, -l.reach})
	for axes := range near + 1 {
		if axes&^near != 0 {
			continue
		}
		im.axes, im.pairs = axes, im.pairs[:0]
		for k := range l.Lattice.Taps {
			if o := &l.Lattice.Taps[k].Offset; near == 0 || l.beyond(&cell, o) == axes {
				r := r3.Scale(-dx, r3.Vec{X: float64(o[0]), Y: float64(o[1]), Z: float64(o[2])})
				im.pairs = append(im.pairs, pair{r, r3.Norm2(r), l.ids[slot+l.apart(*o)]})
			}
		}
		visit(im)
	}
}

// acts reports whether a face does more to the species than a mirror does.
func acts(face geometry.Surface) bool { return face.HasFlux() || slices.Contains(face.Fixed, true) }

// feelsSurface reports whether the stencil is wrong for a particle: one that has a
// neighbour in a solid, or behind a face that acts.
func (l *lattice) feelsSurface(i int, acting *[geometry.FirstSolid]bool) bool {
	cell := l.cellOf(i)
	for a, place := range cell[:l.Dim] {
		if acting[2*a] && place < l.reach || acting[2*a+1] && place >= l.Domain.Sites[a]-l.reach {
			return true
		}
	}
	slot := int(l.slotAt(cell))
	return l.Geometry != nil && slices.ContainsFunc(l.Lattice.Taps, func(tap geometry.Tap) bool {
		return int(l.ids[slot+l.apart(tap.Offset)]) >= l.FluidParticles
	})
}
