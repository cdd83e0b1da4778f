package reference

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/base/parallel"
	"sdpd/internal/model"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
)

// An exchange is what diffusion of concentrations and of whole molecules share:
// one particle's rates with its neighbours and with the surfaces. Lists are by
// species.
type exchange struct {
	constant         bool // the diffusivities are numbers
	own, diffusivity []float64
	rate             []float64 // d_eq D_ij g, of the present pair
	// Of the image's mirrors: how many fix each species, at what mean value, and
	// the axis of the last.
	fixedMirrors, fixedAxis []int
	mirrorValue             []float64

	area            []float64 // by surface: the particle's share, over its volume
	toSolids        r3.Vec
	atSurface, gain []float64
	slowing         []float64
	scratch         []float64 // for the caller
}

func newExchange(m *model.Model) exchange {
	n := len(m.Species)
	list := func() []float64 { return parallel.Scratch[float64](n) }
	return exchange{
		constant:    constantDiffusivities(m),
		diffusivity: list(), rate: list(), fixedMirrors: parallel.Scratch[int](n), fixedAxis: parallel.Scratch[int](n), mirrorValue: list(),
		area: parallel.Scratch[float64](len(m.Surfaces)), atSurface: list(), gain: list(), slowing: list(),
		scratch: parallel.Scratch[float64](2*n + len(m.Cross)),
	}
}

// partners are told of each pair. weight is d_eq g, times the lever for a solid.
type partners struct {
	fluid func(p *pair, weight float64)
	solid func(surface int, value []float64, weight float64)
}

// exchangeOf visits the pairs of particle i, and returns the rate at which the
// surfaces' fluxes add each species.
func (w *worker) exchangeOf(i int, c []float64, time float64, with partners) []float64 {
	x := &w.exchange
	x.own, x.toSolids = w.of(c, i), r3.Vec{}
	clear(x.area)
	for s, d := range w.diffusivity.At(w.place(i), time, x.own) {
		if !(d >= -w.NegligibleDiffusivity() && d <= math.MaxFloat64) {
			w.fault(i, model.BadDiffusivity, s, time)
		}
		x.diffusivity[s] = max(d, 0)
	}
	w.images(i, w.bounds, true, func(im *image) {
		w.readMirrors(i, im, time)
		for k := range im.pairs {
			p := &im.pairs[k]
			f, weight := w.pairWeight(i, p)
			if int(p.j) >= w.FluidParticles {
				w.meetSolid(i, p, f, weight, time, with)
				continue
			}
			w.pairRates(p, c, weight, time)
			with.fluid(p, weight)
			for a := 0; im.axes != 0 && a < w.Dim; a++ {
				if surface, _, depth := w.face(i, a); im.mirrors(a) {
					x.area[surface] += 4 * f * (math.Abs(array(p.r)[a]) - depth) * w.Volume / w.Lattice.Moment
				}
			}
		}
	})
	return w.fluxes(i, time)
}

// pairWeight gives F and d_eq g.
func (e *Engine) pairWeight(i int, p *pair) (f, weight float64) {
	u := 1 - math.Sqrt(p.squared)/e.kernel.Cutoff
	f = e.kernel.Slope * u * u
	return f, f * e.thermo[i].volume * e.thermo[p.j].volume / e.Volume
}

// pairRates applies D_ij = 4 D_i D_j/(D_i + D_j), which is 0 if either is.
func (w *worker) pairRates(p *pair, c []float64, weight, time float64) {
	x := &w.exchange
	if x.constant {
		for s, d := range x.diffusivity {
			x.rate[s] = weight * 2 * d
		}
		return
	}
	for s, dj := range w.diffusivity.At(w.place(int(p.j)), time, w.of(c, int(p.j))) {
		if x.rate[s] = 0; dj > 0 {
			x.rate[s] = weight * 4 * x.diffusivity[s] * dj / (x.diffusivity[s] + dj)
		}
	}
}

func (w *worker) readMirrors(i int, im *image, time float64) {
	x := &w.exchange
	clear(x.fixedMirrors)
	clear(x.mirrorValue)
	for a := 0; im.axes != 0 && a < w.Dim; a++ {
		surface, at, _ := w.face(i, a)
		if !im.mirrors(a) {
			continue
		}
		for s, value := range w.surfaces[surface].value.At(w.Absolute(at), time, nil) {
			if w.Surfaces[surface].Fixed[s] {
				x.fixedMirrors[s], x.fixedAxis[s] = x.fixedMirrors[s]+1, a
				x.mirrorValue[s] += (value - x.mirrorValue[s]) / float64(x.fixedMirrors[s])
			}
		}
	}
}

func (w *worker) meetSolid(i int, p *pair, f, weight, time float64, with partners) {
	a, b := w.thermo[i].depth, w.thermo[p.j].depth
	surface, at := w.SurfaceOf(int(p.j)), w.crossing(i, p)
	lever := w.fullLever(a, b)
	if w.Chemistry.Molecules > 0 {
		lever = w.lever(a, b) // a jump's chance cannot be slowed without losing molecules
	}
	with.solid(surface, w.surfaces[surface].value.At(array(at), time, nil), weight*lever)
	area := 2 * f * (a + b) * w.Volume / w.Lattice.Moment
	w.exchange.area[surface] += area
	w.exchange.toSolids = r3.Add(w.exchange.toSolids, r3.Scale(area, r3.Sub(at, vec(w.place(i)))))
}

func (w *worker) fluxes(i int, time float64) []float64 {
	x := &w.exchange
	clear(x.gain)
	for surface, area := range x.area {
		if area == 0 || !w.Surfaces[surface].HasFlux() {
			continue
		}
		at, depth := w.state.Position[i], w.thermo[i].depth
		if surface < geometry.FirstSolid {
			_, at, depth = w.face(i, surface/2)
		} else if r3.Norm2(x.toSolids) > 0 {
			at = array(r3.Add(vec(at), r3.Scale(depth, r3.Unit(x.toSolids))))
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
