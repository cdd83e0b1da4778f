package reference

import (
	"math"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// viscositiesOf evaluates a viscosity that varies. Its results last until the worker's next formula.
func (w *worker) viscositiesOf(b *block, time float64) []float64 {
	w.viscosity.Over(w.stateRow(b, time), w.results)
	return w.results[:b.end-b.first]
}

func (e *Engine) checkViscosities(b *block, values []float64, time float64) {
	for k, value := range values {
		if !(value > 0 && value <= math.MaxFloat64) {
			e.fault(b.first+k, model.BadViscosity, e.siteHolding(e.state.Position[b.first+k]), time)
		}
	}
}

func (e *Engine) siteHolding(x particle.Vector) (site int) {
	for a := e.Dim - 1; a >= 0; a-- {
		site = site*e.Domain.Sites[a] + min(int(x[a]/e.Domain.Spacing), e.Domain.Sites[a]-1)
	}
	return site
}

// findViscosities keeps Fluid.Viscosity over each particle's own, which is held to what the step can carry.
func (e *Engine) findViscosities(time, step float64) {
	if !e.ViscosityVaries() {
		return
	}
	if e.fluidities == nil {
		e.fluidities = make([]float64, e.FluidParticles)
	}
	ceiling := e.ViscosityCeiling(step)
	e.gapViscosity = e.GapViscosity(step)
	e.fadingBase, e.fadingSlope = e.Fading(step)
	e.eachBlock(func(w *worker, b *block) {
		values := w.viscositiesOf(b, time)
		e.checkViscosities(b, values, time)
		for k, value := range values {
			e.fluidities[b.first+k] = e.Fluid.Viscosity / min(value, ceiling)
		}
	})
}

// pairViscosity is the harmonic mean, over Fluid.Viscosity. Against a solid or a body, the fluid's own holds.
func (e *Engine) pairViscosity(i int, j int32) float64 {
	switch first := min(i, int(j)); {
	case first >= e.FluidParticles:
		return e.gapViscosity
	case max(i, int(j)) >= e.FluidParticles:
		return 1 / e.fluidities[first]
	}
	return 2 / (e.fluidities[i] + e.fluidities[j])
}

// thicken scales the links' friction by their viscosities, and their noise by the roots.
func (w *worker) thicken(i int, im *image) {
	for k := range w.links {
		w.links[k].rootVolume *= math.Sqrt(w.pairViscosity(i, im.pairs[k].j))
	}
}

// seepage is a pair's share of the density's diffusion.
func (e *Engine) seepage(i int, j int32) float64 {
	return 1 / max(1, e.fadingBase+e.fadingSlope*e.pairViscosity(i, j))
}

// summariseViscosity also checks it in a fluid at rest, which has no pass of its own for that.
func (e *Engine) summariseViscosity(time float64) particle.Moments {
	if !e.ViscosityVaries() {
		return particle.Moments{}
	}
	return e.summarise(1, func(w *worker, b *block, moments []particle.Moments) {
		values := w.viscositiesOf(b, time)
		if moments[0] = momentsOf(values); !e.Moving {
			e.checkViscosities(b, values, time)
		}
	})[0]
}
