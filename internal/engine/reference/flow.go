package reference

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model"
	"sdpd/internal/model/coefficients"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/noise"
	"sdpd/internal/model/particle"
)

// thermo is what the pair sums need of each particle.
type thermo struct {
	volume, rootVolume float64 // 1/d and its root
	pressure           float64 // p/d^2
	depth              float64 // the distance to the solids' surface
	key                uint32
}

// Accelerate works out the forces at the span's start.
func (e *Engine) Accelerate(span model.Span) {
	e.outletPressure = 0
	e.findBodyForces(span.Start)
	e.findBodyDepths()
	e.findViscosities(span.Start, span.Width)
	e.density(span.Step, span.Start)
	e.primeBodies(span.Start)
	e.forces(span.Start, span.Width)
	e.kickBodies(span.Start, span.Width, 0)
}

// Flow takes one velocity Verlet step, with friction at the half-step velocity.
func (e *Engine) Flow(span model.Span) {
	if e.Inflow != nil {
		e.recycle(span.Start)
	}
	e.advanceBodies(span)
	kick := func(i int) {
		for a, acceleration := range &e.state.Acceleration[i] {
			e.state.Velocity[i][a] += span.Width / 2 * acceleration
		}
	}
	e.each(e.FluidParticles, func(w *worker, i int) {
		if kick(i); e.Gauges == nil {
			e.move(i, span)
		} else {
			w.moveAndTally(i, span)
		}
	})
	e.findBodyForces(span.End())
	e.findBodyDepths()
	e.findViscosities(span.End(), span.Width)
	if e.sort(); e.Shifted {
		e.continuity(span)
	}
	e.density(span.Step+1, span.End())
	e.primeBodies(span.End())
	e.forces(span.End(), span.Width)
	e.tallyTraction(span.Width)
	e.kickBodies(span.End(), span.Width, span.Width)
	e.each(e.FluidParticles, func(_ *worker, i int) { kick(i) })
}

// move takes a particle along its velocity, and any shift. At a wall it trades
// places with its image. At a solid it turns back or, in the shifted scheme, slides.
func (e *Engine) move(i int, span model.Span) {
	s := e.state
	x, v, laps := &s.Position[i], &s.Velocity[i], &s.Laps[i]
	if !((v[0]*v[0]+v[1]*v[1]+v[2]*v[2])*span.Width*span.Width <= e.Domain.Cutoff*e.Domain.Cutoff) {
		e.fault(i, model.VelocityBlewUp, 0, span.End())
		return
	}
	from, velocity, lapsBefore, crossed := *x, *v, *laps, e.crossed[i]
	path := particle.Array(r3.Scale(span.Width, particle.Vec(*v)))
	if e.Shifted {
		path = e.shiftedPath(i, span.Width)
	}
	for a, size := range e.Domain.Size[:e.Dim] {
		if x[a] += path[a]; x[a] >= 0 && x[a] < size {
			continue
		}
		lap := math.Floor(x[a] / size)
		if e.Driven(a) && (e.Shifted || (lap > -1) == (e.InletEnd(a) == 1)) {
			x[a] = max(0, min(x[a], size)) // until it is recycled
			continue
		}
		if e.walls[a] {
			x[a], v[a] = (lap+1)*size-x[a], -v[a]
			continue
		}
		if x[a], laps[a] = x[a]-lap*size, laps[a]+int32(lap); e.bounds[a] {
			e.crossed[i] |= 1 << a
		}
	}
	if e.Geometry == nil {
		return
	}
	if depth := e.DepthAt(*x); depth < geometry.BounceDepth*e.Domain.Spacing && depth < e.leastDepth(from) {
		*x, *v, *laps, e.crossed[i] = from, particle.Array(r3.Scale(-1, particle.Vec(velocity))), lapsBefore, crossed
	} else {
		e.noteDepth(i, depth)
	}
}

// leastDepth is how near to a solid a particle may end its step. One that slides has
// been kept at BounceDepth, as far as a curved surface allows.
func (e *Engine) leastDepth(from particle.Vector) float64 {
	if e.Shifted {
		return min(geometry.TouchDepth*e.Domain.Spacing, e.DepthAt(from)/2)
	}
	return min(geometry.BounceDepth*e.Domain.Spacing, e.DepthAt(from))
}

// density sums d_i = sum_j W_ij, unless the shifted scheme carries it, and applies
// the equation of state.
func (e *Engine) density(step int64, time float64) {
	keys := noise.StepKeys(e.Time.Seed, step, noise.Thermal)
	if !e.Shifted {
		clear(e.sums)
		e.eachPair(e.Particles, func(_ *worker, i int, im *image) { e.sumW(i, im) })
		if e.Inflow != nil {
			e.openSums()
		}
	}
	e.each(e.Particles, func(_ *worker, i int) {
		d := e.kernel.Peak * e.sums[i]
		if e.Shifted {
			d = (1 + e.state.Compression[i]) * e.Lattice.Density / e.Volume
		}
		if !(d*e.Volume <= coefficients.MaxCompression && d*e.Volume*coefficients.MaxExpansion > 1) {
			e.fault(i, model.DensityBlewUp, 0, time)
		}
		p := e.Pressure(e.Mass*d) + e.osmoticPressure(i) - e.Fluid.BackgroundPressure + e.FeltBackground()
		e.thermo[i] = thermo{volume: 1 / d, rootVolume: math.Sqrt(1 / d), pressure: p / (d * d), depth: e.thermo[i].depth, key: keys.Particle(uint32(i))}
	})
}

// volumeOf is 1/d.
func (e *Engine) volumeOf(i int) float64 {
	if e.lattice != nil {
		return e.restVolume
	}
	return e.thermo[i].volume
}

// densityOf is a particle's mass density.
func (e *Engine) densityOf(i int) float64 { return e.Mass / e.volumeOf(i) }

// depthOf is the distance to the solids' surface.
func (e *Engine) depthOf(i int) float64 {
	if e.Geometry == nil {
		return math.Inf(1)
	}
	if e.lattice != nil {
		return math.Abs(float64(e.Geometry.Depth[e.SiteOf(i)])) * e.Domain.Spacing
	}
	return e.thermo[i].depth
}

func (e *Engine) noteDepth(i int, depth float64) {
	e.thermo[i].depth = max(math.Abs(depth), 1e-4*e.Domain.Spacing)
}

func (e *Engine) sumW(i int, im *image) {
	sums, overCutoff, sum := e.sums, 1/e.kernel.Cutoff, 0.0
	for k := range im.pairs {
		w := geometry.ShapeW(math.Sqrt(im.pairs[k].squared) * overCutoff)
		if sum += w; im.shared {
			sums[im.pairs[k].j] += w
		}
	}
	if sums[i] += sum; im.shared {
		sums[i] += geometry.ShapeW(0) // the particle itself
	}
}

func (e *Engine) osmoticPressure(i int) float64 {
	if !e.Fluid.Osmotic {
		return 0
	}
	return e.OsmoticFactor() * floats.Sum(e.of(e.state.Species, i))
}

// bodyForce is the acceleration that the case gives a particle.
func (w *worker) bodyForce(i int, time float64) r3.Vec {
	return particle.Vec(particle.Vector(w.acceleration.At(w.place(i), time, w.of(w.state.Species, i))))
}

// findBodyForces keeps them for the pairs, if those need them.
func (e *Engine) findBodyForces(time float64) {
	e.each(len(e.bodyForces), func(w *worker, i int) { e.bodyForces[i] = w.bodyForce(i, time) })
}

func (e *Engine) forces(time, dt float64) {
	e.forceTime = time
	clear(e.force)
	clear(e.drives)
	e.eachPair(e.Mobile, func(w *worker, i int, im *image) { e.force[i] = r3.Add(w.pairForces(i, im, dt), e.force[i]) })
	e.each(e.Mobile, func(w *worker, i int) {
		body := w.bodyForce(i, time)
		if !(r3.Norm2(body) <= math.MaxFloat64) {
			e.fault(i, model.BadAcceleration, 0, time)
		}
		acceleration := r3.Scale(1/e.Mass, e.force[i])
		if e.drives != nil {
			e.state.Acceleration[i] = particle.Array(e.besideSurfaces(i, acceleration, body))
		} else {
			e.state.Acceleration[i] = particle.Array(r3.Add(acceleration, body))
		}
		if e.onConveyor(i) {
			e.state.Acceleration[i] = w.conveyorAcceleration(i, time, dt)
		}
	})
}
