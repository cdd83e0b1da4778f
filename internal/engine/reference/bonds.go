package reference

import (
	"slices"

	"sdpd/internal/input/formula"
	"sdpd/internal/model"
)

// A bond is a neighbour, with its weight d_eq g. Away from surfaces, and with
// constant diffusivities, diffusion needs no more. Only a fluid at rest has
// bonds: in a moving one they double the memory and save no time.
type bond struct {
	j      int32
	weight float64
}

func constantDiffusivities(m *model.Model) bool {
	return !slices.ContainsFunc(m.Diffusivities(), func(d *formula.Node) bool { return !d.IsConstant() })
}

func (e *Engine) findBonds() {
	if e.bonds != nil && !e.bonded {
		e.each(e.FluidParticles, func(w *worker, i int) { e.bonds[i] = w.appendBonds(e.bonds[i][:0], i) })
		e.bonded = true
	}
}

// appendBonds adds none for a particle that feels a surface.
func (w *worker) appendBonds(bonds []bond, i int) []bond {
	if w.nearMirrors(i, w.bounds) != 0 {
		return bonds
	}
	w.pairs = w.grid.around(w.state.Position[i], w.bounds, w.pairs)
	bonds = slices.Grow(bonds, len(w.pairs))
	for k := range w.pairs {
		p := &w.pairs[k]
		if int(p.j) >= w.FluidParticles {
			return bonds[:0]
		}
		_, weight := w.pairWeight(i, p)
		bonds = append(bonds, bond{p.j, weight})
	}
	return bonds
}

// bondedRate is diffusionRate for a particle that has bonds, where D_ij = 2 D.
func (w *worker) bondedRate(i int, c []float64) []float64 {
	n := len(w.Species)
	rates := w.exchange.scratch[:n]
	for s := range rates {
		own, sum := c[i*n+s], 0.0
		for _, b := range w.bonds[i] {
			sum += b.weight * (c[int(b.j)*n+s] - own)
		}
		rates[s] = 2 * w.Species[s].Diffusivity.Value * sum
	}
	return rates
}
