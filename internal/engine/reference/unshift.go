package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model"
)

// Unshift gives each particle the species of the place that it has been shifted to,
// C += stray . grad C, within the range of its neighbours. The gains or the losses
// are then scaled down until they match, so each total holds.
func (e *Engine) Unshift(model.Span) {
	changes, n := e.spare(), len(e.Species)
	e.each(e.FluidParticles, func(w *worker, i int) { w.strayChange(i, e.of(changes, i)) })
	gains, losses := make([]float64, n), make([]float64, n)
	for i := range e.FluidParticles {
		for s, change := range e.of(changes, i) {
			gains[s], losses[s] = gains[s]+max(change, 0), losses[s]+max(-change, 0)
		}
	}
	e.each(e.FluidParticles, func(_ *worker, i int) {
		for s, change := range e.of(changes, i) {
			if matched := min(gains[s], losses[s]); change > 0 {
				e.of(e.state.Species, i)[s] += change * matched / gains[s]
			} else if change < 0 {
				e.of(e.state.Species, i)[s] += change * matched / losses[s]
			}
		}
		e.shifting[i].stray = r3.Vec{}
	})
}

// strayChange takes the gradient that fits the fluid neighbours best, with the
// weights F, so it is exact for a straight profile beside a surface too.
func (w *worker) strayChange(i int, change []float64) {
	if w.pairs = w.grid.around(w.state.Position[i], w.bounds, w.pairs); w.FluidParticles < w.Particles {
		w.pairs = slices.DeleteFunc(w.pairs, func(p pair) bool { return int(p.j) >= w.FluidParticles })
	}
	w.weights = slices.Grow(w.weights[:0], 2*len(w.pairs))[:2*len(w.pairs)]
	pairs, slope, overCutoff := w.pairs, w.kernel.Slope*w.Volume, 1/w.kernel.Cutoff
	shares, reaches := w.weights[:len(pairs)], w.weights[len(pairs):]
	const firm = 1e-3 // keeps the fit defined among few neighbours
	xx, yy, zz, xy, xz, yz := firm, firm, firm, 0.0, 0.0, 0.0
	for k := range pairs {
		r, u := pairs[k].r, 1-math.Sqrt(pairs[k].squared)*overCutoff
		shares[k], reaches[k] = slope*u*u, min(1, 4*u) // so the range has no jump at the cutoff
		f := r3.Scale(shares[k], r)
		xx, yy, zz, xy, xz, yz = xx+f.X*r.X, yy+f.Y*r.Y, zz+f.Z*r.Z, xy+f.X*r.Y, xz+f.X*r.Z, yz+f.Y*r.Z
	}
	x, y, z := r3.Vec{X: xx, Y: xy, Z: xz}, r3.Vec{X: xy, Y: yy, Z: yz}, r3.Vec{X: xz, Y: yz, Z: zz}
	stray := r3.Scale(1/r3.Dot(x, r3.Cross(y, z)), w.shifting[i].stray) // Cramer's rule
	way := r3.Vec{X: r3.Dot(stray, r3.Cross(y, z)), Y: r3.Dot(stray, r3.Cross(z, x)), Z: r3.Dot(stray, r3.Cross(x, y))}
	for k := range pairs {
		shares[k] *= -r3.Dot(way, pairs[k].r)
	}

	for s := range change {
		c, n := w.state.Species[s:], len(change)
		own, sum, least, most := c[i*n], 0.0, 0.0, 0.0
		for k := range pairs {
			difference := c[int(pairs[k].j)*n] - own
			sum, least, most = sum+shares[k]*difference, min(least, reaches[k]*difference), max(most, reaches[k]*difference)
		}
		change[s] = max(least, min(sum, most))
	}
}
