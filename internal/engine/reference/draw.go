package reference

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model"
	"sdpd/internal/model/geometry"
)

func (e *Engine) fieldOf(f model.Field, j int) float64 {
	switch density := e.densityOf(j); {
	case f < model.Speed:
		return e.state.Velocity[j][f]
	case f == model.Speed:
		return math.Sqrt(r3.Norm2(vec(e.state.Velocity[j])))
	case f == model.Density:
		return density
	case f == model.Pressure:
		return e.Pressure(density) + e.osmoticPressure(j)
	}
	return e.of(e.state.Species, j)[f-model.FirstSpeciesField]
}

// Sample gives at each point the mean of the fluid around it under a smooth
// kernel, or the value of the disc that covers it.
func (e *Engine) Sample(f model.Field, r model.Raster) ([]float64, error) {
	if e.grid == nil {
		e.sort()
	}
	field, values, bounds := make([]float64, e.FluidParticles), make([]float64, r.Points()), e.bounds
	e.each(len(field), func(_ *worker, j int) { field[j] = e.fieldOf(f, j) })
	e.each(len(values), func(w *worker, n int) {
		x := r.At(n)
		for a, size := range e.Domain.Size[:e.Dim] {
			if !bounds[a] {
				x[a] -= size * math.Floor(x[a]/size)
			}
			x[a] = max(0, min(x[a], size))
		}
		sum, weights, nearest := 0.0, 0.0, r.Radius
		w.pairs = e.grid.around(x, bounds, w.pairs)
		for _, p := range w.pairs {
			switch distance := math.Sqrt(p.squared); {
			case int(p.j) >= e.FluidParticles:
			case !r.Discs:
				weight := model.FarWeight * geometry.ShapeW(distance/e.Domain.Cutoff)
				if distance < r.Radius {
					weight += geometry.ShapeW(distance / r.Radius)
				}
				sum, weights = sum+weight*field[p.j], weights+weight
			case distance < nearest:
				sum, weights, nearest = field[p.j], 1, distance
			}
		}
		values[n] = sum / weights
	})
	return values, e.err
}
