package geometry

import (
	"iter"
	"math"
	"slices"
)

// Runs yields the lengths, in spacings, of the straight ways along an axis that
// end at a surface on both sides.
func (m *Model) Runs(axis int) iter.Seq[int] {
	isFluid := func(cell [3]int) bool {
		site, inside := m.SiteAt(cell)
		return inside && m.Geometry.Depth[site] > 0
	}
	return func(yield func(int) bool) {
		for site := range m.Particles {
			cell := m.SiteCell(site)
			if cell[axis]--; m.Geometry.Depth[site] < 0 || isFluid(cell) {
				continue
			}
			length := 0
			for cell[axis]++; isFluid(cell); cell[axis]++ {
				length++
			}
			if !yield(length) {
				return
			}
		}
	}
}

// SmallestSolid finds the connected part that is least across, in spacings, and one
// of its particles. A slab is thin along one axis only, which does not count.
func (m *Model) SmallestSolid() (across, id int) {
	across = math.MaxInt
	reached := make([]bool, m.Particles)
	for first := m.Mobile; first < m.Particles; first++ {
		if site := m.SiteOf(first); !reached[site] {
			if extents := m.extentsOf(site, reached); extents[1] < across {
				across, id = extents[1], first
			}
		}
	}
	return across, id
}

// extentsOf gives the sides of the box round a site's connected solid, shortest
// first. One that meets a wall goes on in its mirror.
func (m *Model) extentsOf(site int, reached []bool) []int {
	cells := [][3]int{m.SiteCell(site)}
	low, high, mirrored := cells[0], cells[0], [3]int{1, 1, 1}
	reached[site] = true
	for ; len(cells) > 0; cells = cells[1:] {
		for side := range 2 * m.Dim {
			cell, a := cells[0], side/2
			cell[a] += 2*(side%2) - 1
			if next, inside := m.SiteAt(cell); !inside {
				mirrored[a] = 2
			} else if m.Geometry.Depth[next] < 0 && !reached[next] {
				reached[next], cells, low[a], high[a] = true, append(cells, cell), min(low[a], cell[a]), max(high[a], cell[a])
			}
		}
	}
	extents := make([]int, m.Dim)
	for a := range extents {
		if extents[a] = mirrored[a] * (high[a] - low[a] + 1); high[a]-low[a]+1 >= m.Domain.Sites[a] {
			extents[a] = math.MaxInt32 // it has no end
		}
	}
	slices.Sort(extents)
	return extents
}
