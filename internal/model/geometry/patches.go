package geometry

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/model/particle"
)

// Patch is a piece of a wall or a solid's surface, about a spacing wide, that holds surface species.
type Patch struct {
	Position particle.Vector // in the box
	Normal   particle.Vector // into the fluid
	Area     float64         // a length in 2D
	Surface  int             // an index of Surfaces
	Site     int             // of the fluid, beside it
}

// Patches cover the surfaces that species live on. They rise along the last axis, so a slab has a range of them.
func (m *Model) Patches() (patches []Patch) {
	if m.Geometry != nil {
		patches = slices.Clone(m.Geometry.patches)
	}
	for face := range 2 * m.Dim {
		if m.Coated().Has(face) {
			patches = append(patches, m.wallPatches(face)...)
		}
	}
	slices.SortStableFunc(patches, func(a, b Patch) int { return cmp.Compare(a.Position[m.Dim-1], b.Position[m.Dim-1]) })
	return patches
}

// wallPatches has one for each site of the fluid that touches a face.
func (m *Model) wallPatches(face int) (patches []Patch) {
	axis, end := face/2, face%2
	for site := range m.Particles {
		if m.SiteCell(site)[axis] == end*(m.Domain.Sites[axis]-1) && (m.Geometry == nil || m.Geometry.Depth[site] > 0) {
			p := Patch{Position: m.SitePosition(site), Area: m.Volume / m.Domain.Spacing, Surface: face, Site: site}
			p.Position[axis], p.Normal[axis] = float64(end)*m.Domain.Size[axis], float64(1-2*end)
			patches = append(patches, p)
		}
	}
	return patches
}

// solidPatches has one on each edge of the lattice that a coated solid cuts. The edges along each
// axis alone would sum to the area, with the weights 1/|n_a|. The axes share it as n_a^4, which
// leaves out the grazing cuts, whose weights are wild.
func (m *Model) solidPatches(shapes []shape, owners []int8) (patches []Patch) {
	const leastShare = 1e-3
	coated := m.Coated()
	for site := 0; coated>>FirstSolid != 0 && site < len(owners); site++ {
		for side := 0; owners[site] == fluidSite && side < 2*m.Dim; side++ {
			cell, a, sign := m.SiteCell(site), side/2, 2*(side%2)-1
			cell[a] += sign
			other, _ := m.SiteAt(cell)
			if m.Bounded(a) && (cell[a] < 0 || cell[a] == m.Domain.Sites[a]) || owners[other] == fluidSite || !coated.Has(FirstSolid+int(owners[other])) {
				continue
			}
			x := m.SitePosition(site)
			x[a] += float64(min(sign, 0)) * m.Domain.Spacing
			along, _ := m.crossing(shapes, x, a, sign < 0)
			x[a] = math.Mod(x[a]+along*m.Domain.Spacing+m.Domain.Size[a], m.Domain.Size[a])
			radius := m.Domain.Spacing / 2
			if m.Solids[owners[other]].Image != nil { // wide enough to see past a staircase of pixels
				radius *= 3
			}
			n := m.normalBySigns(shapes, x, a, float64(-sign), radius)
			if share := math.Abs(n[a]*n[a]*n[a]) / (math.Pow(n[0], 4) + math.Pow(n[1], 4) + math.Pow(n[2], 4)); share > leastShare {
				patches = append(patches, Patch{x, n, share * m.Volume / m.Domain.Spacing, FirstSolid + int(owners[other]), site})
			}
		}
	}
	return patches
}

// normalBySigns finds the normal at a point of the surface, which has the fluid on one side of it along an axis.
// A shape need not be a distance, so it takes the chords between the surface's points on circles round that one.
func (m *Model) normalBySigns(shapes []shape, x particle.Vector, axis int, toFluid, radius float64) (normal particle.Vector) {
	meet := func(aside int, side float64) (along, across float64) {
		angle := math.Pi / 2 // from the fluid's side
		for width := angle / 2; width > 1e-4; width /= 2 {
			at := x
			at[axis], at[aside] = x[axis]+toFluid*radius*math.Cos(angle), x[aside]+side*radius*math.Sin(angle)
			if m.levelAt(shapes, at) < 0 {
				angle -= width
			} else {
				angle += width
			}
		}
		return toFluid * math.Cos(angle), side * math.Sin(angle)
	}
	normal[axis] = toFluid
	for aside := range m.Dim {
		if aside != axis {
			fromAlong, fromAcross := meet(aside, -1)
			toAlong, toAcross := meet(aside, 1)
			normal[aside] = -toFluid * (toAlong - fromAlong) / (toAcross - fromAcross)
		}
	}
	floats.Scale(1/floats.Norm(normal[:], 2), normal[:])
	return normal
}
