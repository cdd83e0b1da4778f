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
	for k, change := range changes[:n*e.FluidParticles] {
		gains[k%n], losses[k%n] = gains[k%n]+max(change, 0), losses[k%n]+max(-change, 0)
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
	w.pairs = slices.DeleteFunc(w.grid.around(w.state.Position[i], w.bounds, w.pairs), func(p pair) bool { return int(p.j) >= w.FluidParticles })
	weight := func(p *pair) float64 {
		u := 1 - math.Sqrt(p.squared)/w.kernel.Cutoff
		return w.kernel.Slope * w.Volume * u * u
	}
	const firm = 1e-3 // keeps the fit defined among few neighbours
	x, y, z := r3.Vec{X: firm}, r3.Vec{Y: firm}, r3.Vec{Z: firm}
	for k := range w.pairs {
		r := w.pairs[k].r
		weighted := r3.Scale(weight(&w.pairs[k]), r)
		x, y, z = r3.Add(x, r3.Scale(r.X, weighted)), r3.Add(y, r3.Scale(r.Y, weighted)), r3.Add(z, r3.Scale(r.Z, weighted))
	}
	stray := r3.Scale(1/r3.Dot(x, r3.Cross(y, z)), w.shifting[i].stray) // Cramer's rule
	way := r3.Vec{X: r3.Dot(stray, r3.Cross(y, z)), Y: r3.Dot(stray, r3.Cross(z, x)), Z: r3.Dot(stray, r3.Cross(x, y))}

	own, n := w.of(w.state.Species, i), len(change)
	least, most := w.exchange.scratch[:n], w.exchange.scratch[n:2*n]
	clear(w.exchange.scratch)
	clear(change)
	for k := range w.pairs {
		p := &w.pairs[k]
		f := weight(p)
		share, reach := -f*r3.Dot(way, p.r), min(1, 4*(1-math.Sqrt(p.squared)/w.kernel.Cutoff)) // so the range has no jump at the cutoff
		for s, c := range w.of(w.state.Species, int(p.j)) {
			change[s] += share * (c - own[s])
			least[s], most[s] = min(least[s], reach*(c-own[s])), max(most[s], reach*(c-own[s]))
		}
	}
	for s := range change {
		change[s] = max(least[s], min(change[s], most[s]))
	}
}
