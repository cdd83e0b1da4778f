package coating

import (
	"iter"
	"math"
	"slices"

	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
)

// Index divides the box into cells about two spacings wide, and lists for each the patches that reach into it.
type Index struct {
	Cells   [3]int
	Starts  []uint32 // by cell, along x first, and then the end of the last
	Patches []uint32
}

func (c *Coating) newIndex() (x Index) {
	for a, sites := range c.box.Domain.Sites {
		x.Cells[a] = max(1, sites/2)
	}
	x.Starts = make([]uint32, x.Cells[0]*x.Cells[1]*x.Cells[2]+2)
	for _, p := range c.Patches {
		for cell := range c.cellsReached(p, x.Cells) {
			x.Starts[cell+2]++
		}
	}
	for cell := 1; cell < len(x.Starts); cell++ {
		x.Starts[cell] += x.Starts[cell-1]
	}
	x.Patches = make([]uint32, x.Starts[len(x.Starts)-1])
	for k, p := range c.Patches {
		for cell := range c.cellsReached(p, x.Cells) {
			x.Patches[x.Starts[cell+1]] = uint32(k)
			x.Starts[cell+1]++
		}
	}
	x.Starts = x.Starts[:len(x.Starts)-1]
	return x
}

// cellsReached yields, once each, the cells that meet a box round the column in front of a patch.
func (c *Coating) cellsReached(p geometry.Patch, cells [3]int) iter.Seq[int] {
	const slack = 0.05 // spacings, for positions in float32
	d, along := c.box.Domain, [3][]int{2: {0}}
	for a, n := range cells[:d.Dim] {
		along[a] = nil
		centre, aside := p.Position[a]/d.Spacing, Radius*math.Sqrt(max(0, 1-p.Normal[a]*p.Normal[a]))+slack
		back, front, perSpacing := -Fade*p.Normal[a], c.Reach()*p.Normal[a], float64(n)/float64(d.Sites[a])
		for cell := int(math.Floor((centre + min(back, front) - aside) * perSpacing)); float64(cell) <= (centre+max(back, front)+aside)*perSpacing; cell++ {
			if wrapped := (cell%n + n) % n; (wrapped == cell || !c.box.Bounded(a)) && !slices.Contains(along[a], wrapped) {
				along[a] = append(along[a], wrapped)
			}
		}
	}
	return func(yield func(int) bool) {
		for _, k := range along[2] {
			for _, j := range along[1] {
				for _, i := range along[0] {
					if !yield((k*cells[1]+j)*cells[0] + i) {
						return
					}
				}
			}
		}
	}
}

// near yields the patches that may reach a position in the box, with the offset from each.
func (c *Coating) near(x particle.Vector) iter.Seq2[int, particle.Vector] {
	d, cell := &c.box.Domain, 0
	for a := d.Dim - 1; a >= 0; a-- {
		n := c.Index.Cells[a]
		cell = cell*n + max(0, min(int(x[a]/d.Size[a]*float64(n)), n-1))
	}
	return func(yield func(int, particle.Vector) bool) {
		for _, patch := range c.Index.Patches[c.Index.Starts[cell]:c.Index.Starts[cell+1]] {
			var offset particle.Vector
			for a := range d.Dim {
				if offset[a] = x[a] - c.Patches[patch].Position[a]; !c.box.Bounded(a) {
					offset[a] = math.Remainder(offset[a], d.Size[a])
				}
			}
			if !yield(int(patch), offset) {
				return
			}
		}
	}
}
