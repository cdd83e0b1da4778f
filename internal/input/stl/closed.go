package stl

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// join makes facets share their corners.
func join(corners []Point) (*Mesh, error) {
	m := &Mesh{Facets: make([][3]int32, len(corners)/3)}
	indices := make(map[Point]int32, len(corners)/6)
	for i, p := range corners {
		index, known := indices[p]
		if !known {
			index = int32(len(m.Points))
			indices[p], m.Points = index, append(m.Points, p)
		}
		m.Facets[i/3][i%3] = index
	}
	open := m.openEdges()
	if open != nil {
		m.weld(open)
		open = m.openEdges()
	}
	if open != nil {
		p, q := m.Points[open[0][0]], m.Points[open[0][1]]
		return nil, fmt.Errorf("is not closed: %d edges have a facet on one side only, such as that from (%.6g, %.6g, %.6g) to (%.6g, %.6g, %.6g); "+
			"fill its holes and remove doubled facets, or export it as a solid", len(open), p[0], p[1], p[2], q[0], q[1], q[2])
	}
	return m, nil
}

// openEdges lists those that an odd number of facets share, and settles Oriented.
func (m *Mesh) openEdges() (open [][2]int32) {
	// A key is an edge's two ends, the lower first, then a bit for its direction.
	keys := make([]uint64, 0, 3*len(m.Facets))
	for _, f := range m.Facets {
		for k, from := range f {
			if to := f[(k+1)%3]; from < to {
				keys = append(keys, uint64(from)<<32|uint64(to)<<1)
			} else if to < from {
				keys = append(keys, uint64(to)<<32|uint64(from)<<1|1)
			}
		}
	}
	slices.Sort(keys)
	m.Oriented = true
	for balance := 0; len(keys) > 0; keys = keys[1:] {
		if balance += 2*int(keys[0]&1) - 1; len(keys) > 1 && keys[1]>>1 == keys[0]>>1 {
			continue
		}
		if balance%2 != 0 {
			open = append(open, [2]int32{int32(keys[0] >> 32), int32(uint32(keys[0]) >> 1)})
		}
		m.Oriented, balance = m.Oriented && balance == 0, 0
	}
	return open
}

// weld merges the ends of open edges that differ by rounding alone, as at the seam of a turned surface.
func (m *Mesh) weld(open [][2]int32) {
	size := 0.0
	for _, p := range m.Points {
		size = max(size, math.Abs(p[0]), math.Abs(p[1]), math.Abs(p[2]))
	}
	reach := cmp.Or(2e-6*size, 1)
	cells, merged := map[[3]int]int32{}, map[int32]int32{}
	twinOf := func(index int32) int32 {
		p := m.Points[index]
		cell := [3]int{int(math.Floor(p[0] / reach)), int(math.Floor(p[1] / reach)), int(math.Floor(p[2] / reach))}
		for n := range 27 {
			if twin, found := cells[[3]int{cell[0] + n%3 - 1, cell[1] + n/3%3 - 1, cell[2] + n/9 - 1}]; found {
				return twin
			}
		}
		cells[cell] = index
		return index
	}
	for _, edge := range open {
		for _, index := range edge {
			if _, done := merged[index]; !done {
				merged[index] = twinOf(index)
			}
		}
	}
	for i, f := range m.Facets {
		for k, index := range f {
			if twin, found := merged[index]; found {
				m.Facets[i][k] = twin
			}
		}
	}
}
