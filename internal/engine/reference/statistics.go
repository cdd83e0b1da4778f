package reference

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model/particle"
)

// Statistics sums over the fluid particles.
func (e *Engine) Statistics(time float64) (particle.Statistics, error) {
	if e.Moving || e.motion.Density.Count == 0 {
		e.motion = e.sumMotion()
	}
	s, n := e.motion, len(e.Species)
	moments := e.summarise(n+1, func(w *worker, b *block, moments []particle.Moments) {
		row := w.stateRow(b, time)
		w.bound.Over(row, w.results)
		for k := range n {
			moments[k] = momentsOf(row.Of(row.Species, k))
		}
		moments[n] = momentsOf(row.Of(w.results, 0))
	})
	s.Species, s.DiffusivityBound = moments[:n:n], moments[n]
	s.Viscosity = e.summariseViscosity(time)
	return s, e.err
}

func (e *Engine) sumMotion() particle.Statistics {
	velocity := e.state.Velocity
	quantities := []func(i int) float64{
		func(i int) float64 { return velocity[i][0] },
		func(i int) float64 { return velocity[i][1] },
		func(i int) float64 { return velocity[i][2] },
		func(i int) float64 { return math.Sqrt(r3.Norm2(particle.Vec(velocity[i]))) },
		e.densityOf,
		e.squaredDisplacement,
	}
	m := e.summarise(len(quantities), func(w *worker, b *block, moments []particle.Moments) {
		values := w.results[:b.end-b.first]
		for q, quantity := range quantities {
			for k := range values {
				values[k] = quantity(b.first + k)
			}
			moments[q] = momentsOf(values)
		}
	})
	return particle.Statistics{Velocity: [3]particle.Moments(m), Speed: m[3], Density: m[4], SquaredDisplacement: m[5]}
}

func (e *Engine) squaredDisplacement(i int) (squared float64) {
	for a := range e.Dim {
		moved := e.state.Position[i][a] - e.state.Start[i][a] + float64(e.state.Laps[i][a])*e.Domain.Size[a]
		squared += moved * moved
	}
	return squared
}

// summarise merges the moments of some quantities, in the order of the blocks.
func (e *Engine) summarise(quantities int, measure func(w *worker, b *block, moments []particle.Moments)) []particle.Moments {
	parts, whole := make([]particle.Moments, len(e.blocks)*quantities), make([]particle.Moments, quantities)
	e.eachBlock(func(w *worker, b *block) { measure(w, b, parts[b.number*quantities:]) })
	for k, part := range parts {
		whole[k%quantities].Merge(part)
	}
	return whole
}

// momentsOf sums about the first value, so that equal ones have exactly their mean.
func momentsOf(values []float64) particle.Moments {
	first, sum, least, most := values[0], 0.0, values[0], values[0]
	for _, value := range values {
		if sum += value - first; !(value >= least && value <= most) {
			least, most = min(least, value), max(most, value)
		}
	}
	mean, squares := first+sum/float64(len(values)), 0.0
	for _, value := range values {
		squares += (value - mean) * (value - mean)
	}
	return particle.Moments{Count: float64(len(values)), Mean: mean, Squares: squares, Min: least, Max: most}
}
