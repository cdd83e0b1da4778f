package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/base/parallel"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// A grid sorts the particles into cells, so that a row of cells is one range.
type grid struct {
	dim                      int
	cutoff                   float64
	box, cellSize, perLength particle.Vector
	cells                    [3]int
	starts                   []int32
	entries                  []entry
	slots                    []int32 // by id: its cell, and after the sort its place in entries
}

type entry struct {
	x  r3.Vec
	id int32
}

// A pair is a neighbour j within the cutoff. The particle itself is one.
type pair struct {
	r       r3.Vec // from j, or its image, to the particle
	squared float64
	j       int32
}

func newGrid(m *model.Model) *grid {
	g := &grid{dim: m.Dim, cutoff: m.Domain.Cutoff, box: m.Domain.Size, cells: [3]int{1, 1, 1}, cellSize: particle.Vector{1, 1, 1}}
	for a := range m.Dim {
		if g.cells[a] = int(2*g.box[a]/g.cutoff + 1e-9); a == 0 {
			g.cells[a] = m.Domain.Sites[a]
		}
		g.cellSize[a], g.perLength[a] = g.box[a]/float64(g.cells[a]), float64(g.cells[a])/g.box[a]
	}
	g.starts, g.entries = make([]int32, g.cells[0]*g.cells[1]*g.cells[2]+2), make([]entry, m.Particles)
	g.slots = make([]int32, m.Particles)
	return g
}

func (g *grid) cellAlong(a int, x float64) int { return min(int(x*g.perLength[a]), g.cells[a]-1) }

func (g *grid) cellOf(x *particle.Vector) int {
	return (g.cellAlong(2, x[2])*g.cells[1]+g.cellAlong(1, x[1]))*g.cells[0] + g.cellAlong(0, x[0])
}

// bands cuts the last axis into an even number of bands, or one, each thicker than
// the cutoff. It gives the first slot of each, and the end of the last.
func (g *grid) bands() (slots []int) {
	layers := g.cells[g.dim-1]
	bands := max(1, layers/6*2)
	for band := range bands + 1 {
		slots = append(slots, int(g.starts[band*layers/bands*((len(g.starts)-2)/layers)]))
	}
	return slots
}

// sort is a counting sort, which leaves each cell in the order of the ids.
func (g *grid) sort(positions []particle.Vector, workers int) {
	parallel.For(workers, len(positions), func(_, first, end int) {
		for i := first; i < end; i++ {
			g.slots[i] = int32(g.cellOf(&positions[i]))
		}
	})
	clear(g.starts)
	for _, cell := range g.slots {
		g.starts[cell+2]++
	}
	for cell := 1; cell < len(g.starts); cell++ {
		g.starts[cell] += g.starts[cell-1]
	}
	for i, cell := range g.slots {
		g.slots[i] = g.starts[cell+1]
		g.starts[cell+1]++
	}
	parallel.For(workers, len(positions), func(_, first, end int) {
		for i := first; i < end; i++ {
			x, e := &positions[i], &g.entries[g.slots[i]]
			e.x, e.id = r3.Vec{X: x[0], Y: x[1], Z: x[2]}, int32(i)
		}
	})
}

// span gives the cells along an axis within reach of x. Where the axis wraps,
// they may lie outside the box.
func (g *grid) span(a int, x, reach float64, closed bool) (first, last int) {
	if a >= g.dim {
		return 0, 0
	}
	const lift = 64 // more cells than any reach, so that truncation rounds down
	first, last = int((x-reach)*g.perLength[a]+lift)-lift, int((x+reach)*g.perLength[a]+lift)-lift
	if closed {
		return max(first, 0), min(last, g.cells[a]-1)
	}
	return first, last
}

// wrap brings a cell into the box, and x along with it.
func (g *grid) wrap(a, cell int, x float64) (int, float64) {
	switch {
	case cell < 0:
		return cell + g.cells[a], x + g.box[a]
	case cell >= g.cells[a]:
		return cell - g.cells[a], x - g.box[a]
	}
	return cell, x
}

// gap is the distance from x to a cell along an axis.
func (g *grid) gap(a, cell int, x float64) float64 {
	if away := math.Abs(x-(float64(cell)+0.5)*g.cellSize[a]) - g.cellSize[a]/2; away > 0 {
		return away
	}
	return 0
}

// around lists the particles within the cutoff of x, reusing pairs. closed
// tells the axes that do not wrap.
func (g *grid) around(x particle.Vector, closed [3]bool, pairs []pair) []pair {
	return g.search(&x, &closed, &[3]int{math.MinInt, math.MinInt, math.MinInt}, -1, pairs)
}

// search skips the cells before from, and in that cell the entries up to slot.
func (g *grid) search(x *particle.Vector, closed *[3]bool, from *[3]int, slot int32, pairs []pair) []pair {
	pairs = pairs[:0]
	firstZ, lastZ := g.span(2, x[2], g.cutoff, closed[2])
	firstY, lastY := g.span(1, x[1], g.cutoff, closed[1])
	for k := max(firstZ, from[2]); k <= lastZ; k++ {
		plane, z := g.wrap(2, k, x[2])
		gapZ := g.gap(2, plane, z)
		j := firstY
		if k == from[2] {
			j = from[1]
		}
		for ; j <= lastY; j++ {
			row, y := g.wrap(1, j, x[1])
			gapY := g.gap(1, row, y)
			chord := g.cutoff*g.cutoff - gapY*gapY - gapZ*gapZ
			if chord <= 0 {
				continue
			}
			starts := g.starts[(plane*g.cells[1]+row)*g.cells[0]:]
			first, last := g.span(0, x[0], math.Sqrt(chord), closed[0])
			skipped := int32(0)
			if k == from[2] && j == from[1] {
				first, skipped = from[0], slot+1-starts[from[0]]
			}
			for ; first <= last; skipped = 0 {
				cell, shifted := g.wrap(0, first, x[0])
				count := min(last-first+1, g.cells[0]-cell)
				pairs = g.appendWithin(pairs, r3.Vec{X: shifted, Y: y, Z: z}, g.entries[starts[cell]+skipped:starts[cell+count]])
				first += count
			}
		}
	}
	return pairs
}

// ahead is around for the entry in a slot, but lists each pair from one end only:
// the rest of its own row, and the rows after it. The particle itself is left out.
func (g *grid) ahead(slot int, closed *[3]bool, pairs []pair) []pair {
	x := g.entries[slot].x
	return g.search(&particle.Vector{x.X, x.Y, x.Z}, closed, &[3]int{g.cellAlong(0, x.X), g.cellAlong(1, x.Y), g.cellAlong(2, x.Z)}, int32(slot), pairs)
}

// appendWithin writes every candidate and keeps the near ones, which needs no
// branch that the processor could mispredict.
func (g *grid) appendWithin(pairs []pair, x r3.Vec, candidates []entry) []pair {
	n, limit := len(pairs), g.cutoff*g.cutoff
	pairs = slices.Grow(pairs, len(candidates))[:n+len(candidates)]
	for k := range candidates {
		r := r3.Sub(x, candidates[k].x)
		p, squared := &pairs[n], r3.Norm2(r)
		p.r, p.squared, p.j = r, squared, candidates[k].id
		n += int(math.Float64bits(squared-limit) >> 63)
	}
	return pairs[:n]
}
