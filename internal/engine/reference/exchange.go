package reference

import (
	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/base/parallel"
	"sdpd/internal/model"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
)

// An exchange is what diffusion of concentrations and of whole molecules share:
// one particle's dealings with the surfaces. Lists are by species.
type exchange struct {
	own, diffusivity []float64
	// Of the image's mirrors: how many fix each species, at what mean value, and
	// the axis of the last.
	fixedMirrors, fixedAxis []int
	mirrorValue             []float64

	atSurface, gain []float64
	scratch         []float64 // for the caller
}

func newExchange(m *model.Model) exchange {
	n := len(m.Species)
	list := func() []float64 { return parallel.Scratch[float64](n) }
	return exchange{
		own: list(), diffusivity: list(), fixedMirrors: parallel.Scratch[int](n), fixedAxis: parallel.Scratch[int](n), mirrorValue: list(),
		atSurface: list(), gain: list(), scratch: parallel.Scratch[float64](2 * n),
	}
}

// beginExchange reads a particle's own values.
func (w *worker) beginExchange(i int, c []field) *exchange {
	x, slot := &w.exchange, w.slots[i]
	for s := range c {
		x.own[s], x.diffusivity[s] = c[s][slot], w.pairDiffusivity(s, slot, slot)/2
	}
	return x
}

// seen gives the image of a value C as offset + sign C. A mirror that fixes a species
// turns it round the value there.
func (x *exchange) seen(species int) (offset, sign float64) {
	if x.fixedMirrors[species]&1 == 1 {
		return 2 * x.mirrorValue[species], -1
	}
	return 0, 1
}

func (w *worker) readMirrors(i int, axes uint32, time float64) {
	x := &w.exchange
	clear(x.fixedMirrors)
	clear(x.mirrorValue)
	for a := 0; axes>>a != 0; a++ {
		if axes>>a&1 == 0 {
			continue
		}
		surface, at, _ := w.face(i, a)
		for s, value := range w.surfaces[surface].value.At(w.Absolute(at), time, nil) {
			if w.Surfaces[surface].Fixed[s] {
				x.fixedMirrors[s], x.fixedAxis[s] = x.fixedMirrors[s]+1, a
				x.mirrorValue[s] += (value - x.mirrorValue[s]) / float64(x.fixedMirrors[s])
			}
		}
	}
}

// fluxes gives the rate at which the surfaces' fluxes add each species.
func (w *worker) fluxes(i int, around *neighbourhood, time float64) []float64 {
	x := &w.exchange
	clear(x.gain)
	for surface, area := range around.area {
		if area == 0 || !w.surfaces[surface].hasFlux {
			continue
		}
		var depth float64
		at := w.state.Position[i]
		if surface >= w.FirstBody() { // its formulas are in its own frame
			at, depth = particle.Array(r3.Sub(particle.Vec(around.bodyFoot), particle.Vec(w.Domain.Origin))), w.suspension.depths[i]
		} else if surface < geometry.FirstSolid {
			_, at, depth = w.face(i, surface/2)
		} else if depth = w.depthOf(i); r3.Norm2(around.toSolids) > 0 {
			at = particle.Array(r3.Add(particle.Vec(at), r3.Scale(depth, r3.Unit(around.toSolids))))
		}
		for s, flux := range w.fluxThrough(surface, w.Absolute(at), max(depth, geometry.MinDepth*w.Domain.Spacing), time) {
			x.gain[s] += area * flux
		}
	}
	return x.gain
}

// fluxThrough is the flux at the surface's own concentration C_s, which Newton's
// method finds from D (C_s - C)/depth = flux(C_s).
func (w *worker) fluxThrough(surface int, at particle.Vector, depth, time float64) []float64 {
	x, formulas := &w.exchange, w.surfaces[surface]
	c := x.atSurface
	copy(c, x.own)
	for range geometry.SurfaceIterations {
		flux, slope := formulas.flux.At(at, time, c), formulas.fluxSlope.At(at, time, c)
		for s, d := range x.diffusivity {
			uptake := 0.0
			if slope[s] < 0 {
				uptake = -slope[s]
			}
			if d > 0 {
				c[s] += (d*(x.own[s]-c[s]) + depth*flux[s]) / (d + depth*uptake)
			}
		}
	}
	return formulas.flux.At(at, time, c)
}
