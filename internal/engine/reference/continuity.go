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
	rate               float64 // of the compression
	fastest            float64 // max |v.e|
	crowding           r3.Vec  // sum F V r [1 + (W/W(dx))^4]
	stray              r3.Vec  // the shifts since the species last made up for them
}

// continuity takes the density's step, and works out the shift for the next:
//
//	dd_i/dt = sum_j F V [-d_i v_ij.r_ij + delta h c (d_j - d_i)]
//	u_i = 8 h max_j |v_ij.e| sum_j F V r_ij [1 + (W_ij/W(dx))^4]
func (e *Engine) continuity(span model.Span) {
	e.each(e.Mobile, func(_ *worker, i int) { e.shifting[i] = shifting{stray: e.shifting[i].stray} })
	e.eachPair(e.Mobile, func(w *worker, i int, im *image) { w.sumContinuity(i, im, span.End()) })
	h, dx, dt := e.Domain.Cutoff, e.Domain.Spacing, span.Width
	diffusion := e.DensityDiffusion(dt)
	e.each(e.FluidParticles, func(_ *worker, i int) {
		sums, compression := &e.shifting[i], &e.state.Compression[i]
		sums.rate = diffusion*sums.diffusion - (1+*compression)*sums.closing
		*compression += dt * sums.rate
		factor := min(coefficients.ShiftStrength*h*sums.fastest, e.Lattice.ShiftLimit*dx*dx/dt, coefficients.MaxShift*dx/dt/(r3.Norm(sums.crowding)+1e-30/dx))
		if e.state.Shift[i] = particle.Array(r3.Scale(factor, sums.crowding)); e.Inflow != nil {
			e.fadeShift(i)
		}
	})
	if e.Inflow != nil {
		e.findOutletPressure()
	}
}

// sumContinuity sees an image move as in a mirror, and a solid as its surface does.
// Under a force, the density diffuses about its hydrostatic gradient.
func (w *worker) sumContinuity(i int, im *image, time float64) {
	velocities, compressions, sums, bodies := w.state.Velocity, w.state.Compression, w.shifting, w.bodyForces
	v, slope, overCutoff, overNearest := particle.Vec(velocities[i]), w.kernel.Slope*w.Volume, 1/w.kernel.Cutoff, 1/w.Lattice.NearestW
	own, fluid, layering := &sums[i], w.Mobile, 1/(w.Fluid.SoundSpeed*w.Fluid.SoundSpeed)
	for k := range im.pairs {
		p := &im.pairs[k]
		var closing, denser, lighter float64 // j as i sees it, and i as j does
		if int(p.j) >= fluid {
			closing = r3.Dot(r3.Sub(v, w.surfaceVelocity(w.SurfaceOf(int(p.j)), particle.Array(w.crossing(i, p)), time)), p.r)
		} else {
			u := particle.Vec(velocities[p.j])
			if im.axes != 0 {
				u = w.imageVelocity(int(p.j), im, time)
			}
			closing, denser = r3.Dot(r3.Sub(v, u), p.r), compressions[p.j]-compressions[i]
			if lighter = denser; max(i, int(p.j)) >= w.FluidParticles { // nothing seeps into a body
				denser, lighter = 0, 0
			} else if bodies != nil {
				r := w.unmirrored(i, p, im)
				denser, lighter = denser+layering*r3.Dot(bodies[i], r), denser+layering*r3.Dot(bodies[p.j], r)
			}
		}
		if w.fluidities != nil {
			share := w.seepage(i, p.j)
			denser, lighter = share*denser, share*lighter
		}
		distance := math.Sqrt(p.squared) + math.SmallestNonzeroFloat32
		q := distance * overCutoff
		f, near := slope*(1-q)*(1-q), geometry.ShapeW(q)*overNearest
		push, speed := r3.Scale(f*(1+near*near*near*near), p.r), math.Abs(closing)/distance
		if q > 0.75 {
			speed *= 4 * (1 - q) // so that it has no jump at the cutoff
		}
		if own.add(f*closing, f*denser, speed, push); im.shared {
			sums[p.j].add(f*closing, -f*lighter, speed, r3.Scale(-1, push))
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
	x, carried := e.state.Position[i], r3.Scale(dt, particle.Vec(e.state.Velocity[i]))
	path := r3.Add(carried, r3.Scale(dt, particle.Vec(e.state.Shift[i])))
	// Three spacings cover the errors of the depths at both ends.
	if e.Geometry != nil && e.thermo[i].depth < r3.Norm(path)+3*e.Domain.Spacing {
		next := particle.Array(r3.Add(particle.Vec(x), path))
		if short := min(geometry.BounceDepth*e.Domain.Spacing, e.DepthAt(x)) - e.DepthAt(next); short > 0 {
			path = r3.Add(path, r3.Scale(short, particle.Vec(e.NormalAt(next))))
		}
	}
	e.shifting[i].stray = r3.Add(e.shifting[i].stray, r3.Sub(path, carried))
	return particle.Array(path)
}

// Level takes up a sound speed and, in the shifted scheme, sets the densities to match.
func (e *Engine) Level(l model.Levelling) {
	e.Fluid.SoundSpeed = l.SoundSpeed
	for i := 0; e.Shifted && i < e.FluidParticles; i++ {
		e.state.Compression[i] = (e.state.Compression[i] - l.Mean) * l.Scale
	}
}
