package compute

import (
	"sdpd/gpu"
	"sdpd/internal/model/particle"
)

// Statistics sums on the device. The host merges the summaries of shares of 256 particles or more.
func (e *Engine) Statistics(time float64) (particle.Statistics, error) {
	if e.settle(); e.resting && e.ViscosityVaries() {
		e.begin(time) // the pass checks the viscosity
	}
	measured := func(quantity int) bool {
		return !e.resting || quantity > 1 || quantity == 1 && (!e.DiffusivityBound.IsConstant() || e.ViscosityVaries())
	}
	for quantity := range e.quantities() {
		if !measured(quantity) {
			continue
		}
		e.dispatch(variant{pass: "statistics", measured: min(quantity, 2)}, 0, e.shares(), gpu.Storage("Summaries", e.summaries),
			e.timeArg("time", time), gpu.Uint("shares", uint32(e.shares())), gpu.Uint("quantity", uint32(quantity)))
	}
	summaries := e.collect(e.summaries, 0, e.quantities()*e.shares()*summaryWords)
	merge := func(quantity, lane int, unit float64) (m particle.Moments) {
		for at := quantity * summaryWords; at < len(summaries) && measured(quantity); at += e.quantities() * summaryWords {
			words := summaries[at+lane:]
			count, shift, sum, squares := value(words[0]), value(words[4]), value(words[8]), value(words[12])
			m.Merge(particle.Moments{
				Count: count, Mean: (shift + sum/count) * unit, Squares: max(0, squares-sum*sum/count) * unit * unit,
				Min: value(words[16]) * unit, Max: value(words[20]) * unit,
			})
		}
		return m
	}
	s := particle.Statistics{
		Velocity: [3]particle.Moments{merge(0, 0, e.velocity()), merge(0, 1, e.velocity()), merge(0, 2, e.velocity())},
		Speed:    merge(0, 3, e.velocity()), Density: merge(1, 0, e.Fluid.Density),
		SquaredDisplacement: merge(1, 1, e.length*e.length), DiffusivityBound: merge(1, 2, e.diffusivity()),
	}
	if e.ViscosityVaries() {
		s.Viscosity = merge(1, 3, e.Fluid.Viscosity)
	}
	if e.resting {
		still, density := e.uniform(0), e.uniform(e.Fluid.Density*e.Lattice.Density)
		s.Velocity, s.Speed, s.SquaredDisplacement, s.Density = [3]particle.Moments{still, still, still}, still, still, density
		if !measured(1) {
			s.DiffusivityBound = e.uniform(e.DiffusivityBound.Value)
		}
	}
	for k, unit := range e.speciesUnits {
		s.Species = append(s.Species, merge(2+k/4, k%4, unit))
	}
	return s, e.err
}

func (e *Engine) uniform(value float64) particle.Moments {
	return particle.Moments{Count: float64(e.FluidParticles), Mean: value, Min: value, Max: value}
}
