package geometry

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/base/parallel"
	"sdpd/internal/model/particle"
)

// Solids is their shape, sampled on the lattice.
type Solids struct {
	// Depth is each site's distance to the nearest solid's surface, in spacings:
	// negative inside, and capped a little beyond the cutoff.
	Depth []float32
	// SolidEnd is, for each solid, the id after its last particle.
	SolidEnd []int

	patches []Patch
	owners  []int8 // the solid on each site; nil if there is only one
}

// BounceDepth is how many spacings before a solid particles turn back. It
// covers the error of interpolating Depth.
const BounceDepth = 0.05

const (
	fluidSite     = -1
	undefinedSite = -2
)

func (m *Model) buildGeometry() error {
	if len(m.Solids) == 0 {
		return nil
	}
	drawings, err := m.drawings()
	if err != nil {
		return err
	}
	owners := make([]int8, m.Particles) // the solid on each site
	parallel.For(parallel.Workers(), m.Particles, func(_, first, end int) {
		shapes := m.shapes(drawings)
		for site := first; site < end; site++ {
			owners[site] = ownerAt(shapes, m.SitePosition(site))
		}
	})
	if site := slices.IndexFunc(owners, func(o int8) bool { return o <= undefinedSite }); site >= 0 {
		key := m.Solids[undefinedSite-owners[site]].Key + ".distance"
		return m.Problem(key, "is not a finite number at %s", m.Describe(m.SitePosition(site)))
	}
	m.Geometry = &Solids{Depth: m.measureDepth(m.shapes(drawings), owners), patches: m.solidPatches(m.shapes(drawings), owners)}
	if len(m.Solids) > 1 {
		m.Geometry.owners = owners
	}
	if err := m.numberParticles(owners, drawings); err != nil {
		return err
	}
	for i, d := range drawings {
		if d != nil {
			d.cautionOfLostParts(int8(i), owners)
		}
	}
	return m.checkThickness(owners)
}

// ownerAt gives the first solid at x, fluidSite, or undefinedSite less the solid at fault.
func ownerAt(shapes []shape, x particle.Vector) int8 {
	for i, shape := range shapes {
		switch level := shape(x); {
		case math.IsNaN(level) || math.IsInf(level, 0):
			return undefinedSite - int8(i)
		case level < 0:
			return int8(i)
		}
	}
	return fluidSite
}

func (m *Model) numberParticles(owners []int8, drawings []drawing) error {
	g, id := m.Geometry, 0
	for owner := fluidSite; owner < len(m.Solids); owner++ {
		before := id
		for site, o := range owners {
			if int(o) != owner {
				continue
			}
			if site == 0 || owners[site-1] != o {
				m.runs = append(m.runs, run{int32(id), int32(site)})
			}
			id++
		}
		switch none := id == before; {
		case owner == fluidSite && none:
			return m.Problem("solids", "the solids leave no fluid; a distance is negative inside, and dark pixels are solid%s", adviceOn(drawings...))
		case owner == fluidSite:
			m.FluidParticles = id
		case none:
			return m.Problem(m.Solids[owner].Key, "holds no particle: it is too thin, outside the box or inside an earlier solid%s", adviceOn(drawings[owner]))
		default:
			g.SolidEnd = append(g.SolidEnd, id)
		}
	}
	return nil
}

// measureDepth finds the surface on each lattice edge that it cuts, and gives
// every site nearby its distance to the tangent plane at the nearest such point.
func (m *Model) measureDepth(shapes []shape, owners []int8) []float32 {
	reach := int(m.Domain.Cutoff/m.Domain.Spacing) + 2
	depth := slices.Repeat([]float32{float32(reach)}, m.Particles)
	nearest := slices.Repeat([]float32{float32(reach * reach)}, m.Particles)
	for site, owner := range owners {
		cell := m.SiteCell(site)
		for a := range m.Dim {
			next := cell
			next[a]++
			if other, inside := m.SiteAt(next); !inside || (owners[other] < 0) == (owner < 0) {
				continue
			}
			along, normal := m.crossing(shapes, m.SitePosition(site), a, owner >= 0)
			for offset := range Cube(m.Dim, reach) {
				target, inside := m.SiteAt([3]int{cell[0] + offset[0], cell[1] + offset[1], cell[2] + offset[2]})
				r := particle.Vector{float64(offset[0]), float64(offset[1]), float64(offset[2])}
				r[a] -= along
				if squared := r[0]*r[0] + r[1]*r[1] + r[2]*r[2]; inside && float32(squared) < nearest[target] {
					across := math.Abs(r[0]*normal[0] + r[1]*normal[1] + r[2]*normal[2])
					// A point stands for about a spacing of surface around it.
					beyond := max(0, math.Sqrt(max(0, squared-across*across))-0.75)
					nearest[target], depth[target] = float32(squared), float32(math.Hypot(across, beyond))
				}
			}
		}
	}
	for site, owner := range owners {
		if depth[site] = max(depth[site], 1e-4); owner >= 0 {
			depth[site] = -depth[site]
		}
	}
	return depth
}

// levelAt is negative inside any of the shapes, which repeat across periodic edges.
func (m *Model) levelAt(shapes []shape, x particle.Vector) float64 {
	for a := range m.Dim {
		if !m.Walled(a) {
			x[a] -= m.Domain.Size[a] * math.Floor(x[a]/m.Domain.Size[a])
		}
	}
	least := math.Inf(1)
	for _, shape := range shapes {
		least = min(least, shape(x))
	}
	return least
}

// crossing finds the surface between x and the next site along an axis: how far
// along it is, in spacings, and its normal.
func (m *Model) crossing(shapes []shape, x particle.Vector, axis int, startsInside bool) (along float64, normal particle.Vector) {
	level := func(x particle.Vector, a int, shift float64) float64 {
		x[a] += shift * m.Domain.Spacing
		return m.levelAt(shapes, x)
	}
	along = 0.5
	for width := 0.25; width > 1e-5; width /= 2 {
		if level(x, axis, along) < 0 == startsInside {
			along += width
		} else {
			along -= width
		}
	}
	x[axis] += along * m.Domain.Spacing
	for a := range m.Dim {
		normal[a] = level(x, a, 0.5) - level(x, a, -0.5)
	}
	length := floats.Norm(normal[:], 2)
	if !(length > 0) || math.IsInf(length, 0) {
		normal, length = particle.Vector{}, 1
		normal[axis] = 1
	}
	floats.Scale(1/length, normal[:])
	return along, normal
}

// checkThickness refuses a solid that the fluid could feel through: one with a
// part far from any site that is half a cutoff deep. Corners are close enough.
func (m *Model) checkThickness(owners []int8) error {
	cutoff := m.Domain.Cutoff / m.Domain.Spacing
	backed := make([]bool, m.Particles)
	var front []int
	for site, depth := range m.Geometry.Depth {
		if float64(-depth) > cutoff/2-0.75 {
			backed[site], front = true, append(front, site)
		}
	}
	for range int(2 * cutoff) {
		var next []int
		for _, site := range front {
			cell := m.SiteCell(site)
			for o := range Cube(m.Dim, 1) {
				if other, inside := m.SiteAt([3]int{cell[0] + o[0], cell[1] + o[1], cell[2] + o[2]}); inside && owners[other] >= 0 && !backed[other] {
					backed[other], next = true, append(next, other)
				}
			}
		}
		front = next
	}
	for site, owner := range owners {
		if owner >= 0 && !backed[site] {
			return m.Problem(m.Solids[owner].Key, "is too thin to hold the fluid back at %s; make it one cutoff thick, %g, or the spacing finer",
				m.Describe(m.SitePosition(site)), m.Domain.Cutoff)
		}
	}
	return nil
}

// DepthAt interpolates Solids.Depth, and returns it as a length.
func (m *Model) DepthAt(x particle.Vector) float64 {
	depth := 0.0
	for site, weight := range m.SitesAround(x) {
		depth += weight * float64(m.Geometry.Depth[site])
	}
	return depth * m.Domain.Spacing
}

// besideSolid reports whether a position is within a spacing of one solid in particular.
func (m *Model) besideSolid(solid int, x particle.Vector) bool {
	near := m.DepthAt(x) < m.Domain.Spacing
	if !near || m.Geometry.owners == nil {
		return near
	}
	var cell [3]int
	for a := range m.Dim {
		cell[a] = min(int(x[a]/m.Domain.Spacing), m.Domain.Sites[a]-1)
	}
	return m.anyNear(m.Geometry.owners, cell, 2, func(owner int8) bool { return int(owner) == solid })
}

// NormalAt points away from the nearest solid. It is 0 midway between two.
func (m *Model) NormalAt(x particle.Vector) (normal particle.Vector) {
	for a := range m.Dim {
		ahead, behind := x, x
		ahead[a] += m.Domain.Spacing / 2
		behind[a] -= m.Domain.Spacing / 2
		normal[a] = (m.DepthAt(ahead) - m.DepthAt(behind)) / m.Domain.Spacing
	}
	floats.Scale(1/max(floats.Norm(normal[:], 2), 0.1), normal[:])
	return normal
}

// SurfaceOf gives the index in Surfaces of the solid or the body that holds a particle.
func (m *Model) SurfaceOf(id int) int {
	if id < m.Mobile {
		return m.SurfaceOfBody(m.Rigid.Members[id-m.FluidParticles].Body)
	}
	return FirstSolid + slices.IndexFunc(m.Geometry.SolidEnd, func(end int) bool { return id < end })
}
