package reference

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
)

func (e *Engine) fieldOf(f model.Field, j int) float64 {
	switch density := e.densityOf(j); {
	case f < model.Speed:
		return e.state.Velocity[j][f]
	case f == model.Speed:
		return math.Sqrt(r3.Norm2(particle.Vec(e.state.Velocity[j])))
	case f == model.Density:
		return density
	case f == model.Pressure:
		return e.Pressure(density) + e.osmoticPressure(j)
	}
	return e.of(e.state.Species, j)[f-model.FirstSpeciesField]
}

// Sample gives at each point the mean of the fluid around it under a smooth
// kernel, its slope, or the value of the disc that covers it.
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
		if w.pairs = e.grid.around(x, bounds, w.pairs); r.SlopeAlong != nil {
			values[n] = e.slope(field, w.pairs, r.Radius)[*r.SlopeAlong]
			return
		}
		for _, p := range w.pairs {
			switch distance := math.Sqrt(p.squared); {
			case int(p.j) >= e.FluidParticles:
			case !r.Discs:
				weight := e.sampleWeight(distance, r.Radius)
				sum, weights = sum+weight*field[p.j], weights+weight
			case distance < nearest:
				sum, weights, nearest = field[p.j], 1, distance
			}
		}
		values[n] = sum / weights
	})
	return values, e.err
}

func (e *Engine) sampleWeight(distance, radius float64) float64 {
	return geometry.ShapeW(min(1, distance/radius)) + model.FarWeight*geometry.ShapeW(distance/e.Domain.Cutoff)
}

// slope is that of the plane that fits the fluid around a point best.
func (e *Engine) slope(field []float64, around []pair, radius float64) particle.Vector {
	var centre, moment, x, y, z r3.Vec
	weights, mean := 0.0, 0.0
	for _, p := range around {
		if int(p.j) < e.FluidParticles {
			weight := e.sampleWeight(math.Sqrt(p.squared), radius)
			r := r3.Scale(weight, p.r)
			weights, mean, centre, moment = weights+weight, mean+weight*field[p.j], r3.Add(centre, r), r3.Add(moment, r3.Scale(field[p.j], r))
			x, y, z = r3.Add(x, r3.Scale(p.r.X, r)), r3.Add(y, r3.Scale(p.r.Y, r)), r3.Add(z, r3.Scale(p.r.Z, r))
		}
	}
	centred := func(sum r3.Vec, total float64) r3.Vec { return r3.Sub(sum, r3.Scale(total/weights, centre)) }
	x, y, z, moment = centred(x, centre.X), centred(y, centre.Y), centred(z, centre.Z), centred(moment, mean)
	ridge := 1e-6 * weights * e.Domain.Cutoff * e.Domain.Cutoff // leaves it flat along any direction that the particles do not span
	x.X, y.Y, z.Z = x.X+ridge, y.Y+ridge, z.Z+ridge
	triple := func(a, b, c r3.Vec) float64 { return r3.Dot(a, r3.Cross(b, c)) }
	volume := -triple(x, y, z) // Cramer's rule, for offsets that point from the particles
	return particle.Vector{triple(moment, y, z) / volume, triple(x, moment, z) / volume, triple(x, y, moment) / volume}
}
