package geometry

import (
	"iter"

	"sdpd/internal/model/particle"
)

// An inlet with a velocity and its outlet are mirrors, like walls, that the fluid passes through.
// Each site of the two faces is a mouth. Particles leave by mouths, and come back in by others.

// Driven reports whether an axis has an inlet with a velocity.
func (m *Model) Driven(axis int) bool { return m.Inflow != nil && m.Inflow.Axis == axis }

// Mouths counts those of both faces, the low one's first.
func (m *Model) Mouths() int { return 2 * m.Particles / m.Domain.Sites[m.Inflow.Axis] }

// MouthSite gives a mouth's end of the axis, and its site.
func (m *Model) MouthSite(mouth int) (end, site int) {
	axis, sites, onFace := m.Inflow.Axis, m.Domain.Sites, m.Mouths()/2
	end, rest, stride := mouth/onFace, mouth%onFace, 1
	for a, n := range sites {
		if a == axis {
			site += end * (n - 1) * stride
		} else {
			site, rest = site+rest%n*stride, rest/n
		}
		stride *= n
	}
	return end, site
}

// Inside gives the point at some distance from an end of the driven axis, in line with x.
func (m *Model) Inside(end int, x particle.Vector, distance float64) particle.Vector {
	if x[m.Inflow.Axis] = distance; end == 1 {
		x[m.Inflow.Axis] = m.Domain.Size[m.Inflow.Axis] - distance
	}
	return x
}

// IsFluid reports whether a site is outside the solids.
func (m *Model) IsFluid(site int) bool { return m.Geometry == nil || m.Geometry.Depth[site] > 0 }

// OpenSites yields the fluid's sites at an end of the driven axis.
func (m *Model) OpenSites(end int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for mouth := range m.Mouths() / 2 {
			if _, site := m.MouthSite(end*m.Mouths()/2 + mouth); m.IsFluid(site) && !yield(site) {
				return
			}
		}
	}
}

// Openings counts the separate patches of those.
func (m *Model) Openings(end int) (count int) {
	unseen := map[int]bool{}
	for site := range m.OpenSites(end) {
		unseen[site] = true
	}
	for first := range unseen {
		count++
		delete(unseen, first)
		for front := []int{first}; len(front) > 0; front = front[1:] {
			for site := range m.SitesBeside(front[0]) {
				if unseen[site] {
					front = append(front, site)
					delete(unseen, site)
				}
			}
		}
	}
	return count
}

// GapLevels is how finely mouths are ranked by the gap before their first particle, in a spacing.
// With GapOffset, no gap on a lattice is near the edge of a level, so both engines rank alike.
const (
	GapLevels = 32
	GapOffset = 0.37
)

// LeastEntry is the least depth, in spacings, at which a particle comes in. On the face it would count as leaving.
const LeastEntry = 0.01
