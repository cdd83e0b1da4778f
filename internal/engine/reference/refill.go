package reference

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/model"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/noise"
)

// Refill gives the inlet's values to a particle that has come in there. One that
// has strayed back into the outlet takes the mean of its neighbours, which keeps
// the gradient there at zero.
func (e *Engine) Refill(span model.Span) {
	keys := noise.StepKeys(e.Time.Seed, span.Step, noise.Refill)
	e.each(e.FluidParticles, func(w *worker, i int) {
		if e.crossed[i] == 0 {
			return
		}
		if e.Gauges != nil {
			w.tallyCarried(e.refilledAt(i), i, -1)
			defer w.tallyCarried(e.refilledAt(i), i, 1)
		}
		c, entered := e.of(e.state.Species, i), false
		for a := range e.Dim {
			if surface, at, _ := e.face(i, a); e.crossed[i]>>a&1 == 1 && surface%2 == e.InletEnd(a) {
				copy(c, w.surfaces[surface].value.At(e.Absolute(at), span.Start, nil))
				entered = true
			}
		}
		if !entered {
			w.takeNeighboursMean(i, c)
		}
		if events := e.EventSet(); events != nil {
			e.state.Triggers[i] = events.Refilled(e.state.Triggers[i], entered)
		}
		random := keys.Stream(uint32(i))
		for s := 0; s < len(c) && e.Chemistry.Molecules > 0; s++ {
			if mean := c[s] * e.Chemistry.Molecules; entered {
				c[s] = e.concentration(i, s, random.Poisson(max(mean, 0)), span.Start)
			} else {
				c[s] = e.concentration(i, s, math.Ceil(mean-random.Uniform())+0, span.Start)
			}
		}
	})
	clear(e.crossed)
}

func (w *worker) takeNeighboursMean(i int, c []float64) {
	sum, weights := w.exchange.scratch[:len(c)], 0.0
	clear(sum)
	w.pairs = w.grid.around(w.state.Position[i], w.bounds, w.pairs)
	for _, p := range w.pairs {
		if w.crossed[p.j] == 0 && int(p.j) < w.FluidParticles {
			weight := geometry.ShapeW(math.Sqrt(p.squared) / w.kernel.Cutoff)
			floats.AddScaled(sum, weight, w.of(w.state.Species, int(p.j)))
			weights += weight
		}
	}
	if weights > 0 {
		floats.ScaleTo(c, 1/weights, sum)
	}
}
