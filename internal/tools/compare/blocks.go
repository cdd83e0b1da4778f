package compare

import (
	"math"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model/particle"
)

// blocks divide the box. How far they disagree tells how much a mean over the box may be off by chance.
type blocks struct {
	counts [3]int
	size   particle.Vector
	dim    int
}

func newBlocks(d casefile.Domain) blocks {
	const least = 16
	b := blocks{[3]int{1, 1, 1}, d.Size, d.Dim}
	for b.count() < least {
		longest := 0
		for a := range d.Dim {
			if d.Size[a]/float64(b.counts[a]) > d.Size[longest]/float64(b.counts[longest]) {
				longest = a
			}
		}
		b.counts[longest]++
	}
	return b
}

func (b blocks) count() int { return b.counts[0] * b.counts[1] * b.counts[2] }

func (b blocks) of(x particle.Vector) (block int) {
	for a, n := range b.counts[:b.dim] {
		block = block*n + max(0, min(n-1, int(x[a]/b.size[a]*float64(n))))
	}
	return block
}

// narrowest is the least side of a block.
func (b blocks) narrowest() float64 {
	side := math.Inf(1)
	for a, n := range b.counts[:b.dim] {
		if n > 1 {
			side = min(side, b.size[a]/float64(n))
		}
	}
	return side
}

// A contrast is how two runs' tallies differ.
type contrast struct {
	means [2]float64
	// parts, by block, are scaled so that the sum of their squares is the variance of the means' difference.
	parts []float64
	// broad is the difference's variance among the blocks, less what independent particles would give.
	broad float64
}

func contrastOf(a, b []particle.Moments) contrast {
	var all [2]particle.Moments
	used := 0.0
	for k := range a {
		all[0].Merge(a[k])
		all[1].Merge(b[k])
		if a[k].Count > 0 && b[k].Count > 0 {
			used++
		}
	}
	c := contrast{means: [2]float64{all[0].Mean, all[1].Mean}, parts: make([]float64, len(a))}
	for k := range a {
		if a[k].Count > 0 && b[k].Count > 0 {
			share, excess := (a[k].Count/all[0].Count+b[k].Count/all[1].Count)/2, b[k].Mean-a[k].Mean-(all[1].Mean-all[0].Mean)
			c.parts[k] = share * excess * math.Sqrt(used/max(1, used-1))
			c.broad += share * (excess*excess - a[k].Variance()/a[k].Count - b[k].Variance()/b[k].Count)
		}
	}
	return c
}
