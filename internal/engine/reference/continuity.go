package reference

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model"
	"sdpd/internal/model/coefficients"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
)

// shifting holds one particle's sums of the shifted scheme.
type shifting struct {
	closing, diffusion float64 // sum F V v.r, and sum F V (d_j - d_i) over the lattice's d
	fastest            float64 // max |v.e|
	crowding           r3.Vec  // sum F V r [1 + (W/W(dx))^4]
	stray              r3.Vec  // the shifts since the species last made up for them
}

// continuity takes the density's step, and works out the shift for the next:
//
//	dd_i/dt = sum_j F V [-d_i v_ij.r_ij + delta h c (d_j - d_i)]
//	u_i = 8 h max_j |v_ij.e| sum_j F V r_ij [1 + (W_ij/W(dx))^4]
func (e *Engine) continuity(span model.Span) {
	e.each(e.Particles, func(_ *worker, i int) {
		if e.shifting[i] = (shifting{stray: e.shifting[i].stray}); e.Geometry != nil {
			e.thermo[i].depth = e.measureDepth(i)
		}
	})
	e.eachPair(e.FluidParticles, func(w *worker, i int, im *image) { w.sumContinuity(i, im, span.End()) })
	h, dx, dt := e.Domain.Cutoff, e.Domain.Spacing, span.Width
	diffusion := e.DensityDiffusion(dt)
	e.each(e.FluidParticles, func(_ *worker, i int) {
		sums, compression := &e.shifting[i], &e.state.Compression[i]
		*compression += dt * (diffusion*sums.diffusion - (1+*compression)*sums.closing)
		factor := min(coefficients.ShiftStrength*h*sums.fastest, e.Lattice.ShiftLimit*dx*dx/dt, coefficients.MaxShift*dx/dt/(r3.Norm(sums.crowding)+1e-30/dx))
		e.state.Shift[i] = array(r3.Scale(factor, sums.crowding))
	})
}

// sumContinuity sees an image move as in a mirror, and a solid as the mirror of the
// particle itself. Under a force, the density diffuses about its hydrostatic gradient.
func (w *worker) sumContinuity(i int, im *image, time float64) {
	s, own := w.state, &w.shifting[i]
	var layering r3.Vec
	if w.Pressed {
		layering = r3.Scale(1/(w.Fluid.SoundSpeed*w.Fluid.SoundSpeed), w.bodyForce(i, time))
	}
	v, slope, overCutoff, overNearest := vec(s.Velocity[i]), w.kernel.Slope*w.Volume, 1/w.kernel.Cutoff, 1/w.Lattice.NearestW
	for k := range im.pairs {
		p := &im.pairs[k]
		var closing, denser float64
		if int(p.j) >= w.FluidParticles {
			closing = 2 * r3.Dot(r3.Sub(v, w.surfaceVelocity(w.SurfaceOf(int(p.j)), array(w.crossing(i, p)), time)), p.r)
		} else {
			closing, denser = r3.Dot(r3.Sub(v, times(im.flip, vec(s.Velocity[p.j]))), p.r), s.Compression[p.j]-s.Compression[i]
			if w.Pressed {
				denser += r3.Dot(layering, w.unmirrored(i, p, im))
			}
		}
		distance := math.Sqrt(p.squared) + math.SmallestNonzeroFloat32
		q := distance * overCutoff
		f, near := slope*(1-q)*(1-q), geometry.ShapeW(q)*overNearest
		push, speed := r3.Scale(f*(1+near*near*near*near), p.r), math.Abs(closing)/distance
		if q > 0.75 {
			speed *= 4 * (1 - q) // so that it has no jump at the cutoff
		}
		if own.add(f*closing, f*denser, speed, push); im.shared {
			w.shifting[p.j].add(f*closing, -f*denser, speed, r3.Scale(-1, push))
		}
	}
}

func (s *shifting) add(closing, diffusion, speed float64, push r3.Vec) {
	s.closing, s.diffusion, s.crowding = s.closing+closing, s.diffusion+diffusion, r3.Add(s.crowding, push)
	if speed > s.fastest {
		s.fastest = speed
	}
}

// shiftedPath is a particle's way in one step. One that would come too near a solid
// slides along it.
func (e *Engine) shiftedPath(i int, dt float64) particle.Vector {
	x, carried := e.state.Position[i], r3.Scale(dt, vec(e.state.Velocity[i]))
	path := r3.Add(carried, r3.Scale(dt, vec(e.state.Shift[i])))
	if e.Geometry != nil {
		next := array(r3.Add(vec(x), path))
		if short := min(geometry.BounceDepth*e.Domain.Spacing, e.DepthAt(x)) - e.DepthAt(next); short > 0 {
			path = r3.Add(path, r3.Scale(short, vec(e.NormalAt(next))))
		}
	}
	e.shifting[i].stray = r3.Add(e.shifting[i].stray, r3.Sub(path, carried))
	return array(path)
}

// Level takes up a sound speed and, in the shifted scheme, sets the densities to match.
func (e *Engine) Level(l model.Levelling) {
	e.Fluid.SoundSpeed = l.SoundSpeed
	for i := 0; e.Shifted && i < e.FluidParticles; i++ {
		e.state.Compression[i] = (e.state.Compression[i] - l.Mean) * l.Scale
	}
}
