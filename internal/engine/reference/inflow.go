package reference

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model/particle"
)

// What an inlet with a velocity and its outlet do to the fluid beside them. To friction both are walls.

// fromOpening gives the nearer of the two, and the distance to it.
func (e *Engine) fromOpening(i int) (inlet bool, distance float64) {
	surface, _, distance := e.face(i, e.Inflow.Axis)
	return surface%2 == e.InletEnd(e.Inflow.Axis), distance
}

// inletVelocity is that of the inlet, in line with x.
func (w *worker) inletVelocity(x particle.Vector, time float64) particle.Vector {
	axis := w.Inflow.Axis
	end := w.InletEnd(axis)
	return particle.Array(w.surfaceVelocity(2*axis+end, w.Absolute(w.Inside(end, x, 0)), time))
}

// In the shifted scheme the images hold the inlet's velocity, and the outlet's pressure.

// imageVelocity is that of j's image, for the density's sum.
func (w *worker) imageVelocity(j int, im *image, time float64) r3.Vec {
	v := particle.Array(times(im.flip, particle.Vec(w.state.Velocity[j])))
	if w.Inflow != nil && im.mirrors(w.Inflow.Axis) {
		if axis := w.Inflow.Axis; im.beyondOutlet {
			v[axis] = -v[axis]
		} else {
			v[axis] += 2 * w.inletVelocity(w.state.Position[j], time)[axis]
		}
	}
	return particle.Vec(v)
}

// findOutletPressure lets the outlet give way to sound, or the box would ring like an organ pipe.
func (e *Engine) findOutletPressure() {
	packed := 0.0
	for i := range e.FluidParticles {
		packed += e.shifting[i].rate
	}
	e.outletPressure = e.OutletImpedance() * packed * e.restVolume * e.restVolume
}

// fadeShift is for a particle near an opening. If it is about to leave, its own image would push it back. If it has
// just come in, a shift would close the gap behind it, and the slow fluid beside a wall would get too few particles.
func (e *Engine) fadeShift(i int) {
	axis := e.Inflow.Axis
	if surface, _, distance := e.face(i, axis); (e.state.Velocity[i][axis] > 0) == (surface%2 == 1) {
		e.state.Shift[i][axis] *= min(1, max(0, 2*distance/e.Domain.Cutoff-1))
	} else {
		floats.Scale(min(1, max(0, distance/e.Domain.Spacing-1)), e.state.Shift[i][:])
	}
}

// A summed density would feel each particle come and go. So in the paper's scheme the first
// cutoff is a conveyor, with the density of the fluid beyond it, and the pressure fades out before the outlet.

func (e *Engine) onConveyor(i int) bool {
	if e.Inflow == nil || e.Shifted || i >= e.FluidParticles {
		return false
	}
	inlet, distance := e.fromOpening(i)
	return inlet && distance < e.Domain.Cutoff
}

// conveyorAcceleration brings a particle to the inlet's velocity in one step.
func (w *worker) conveyorAcceleration(i int, time, dt float64) particle.Vector {
	return particle.Array(r3.Scale(1/dt, r3.Sub(particle.Vec(w.inletVelocity(w.state.Position[i], time+dt/2)), particle.Vec(w.state.Velocity[i]))))
}

// openSums sets the sums of the kernel beside both faces. A solid's are set like the fluid's.
func (e *Engine) openSums() {
	rest, h := e.Lattice.Density/e.Volume/e.kernel.Peak, e.Domain.Cutoff
	e.each(e.Particles, func(_ *worker, i int) {
		if inlet, distance := e.fromOpening(i); !inlet {
			e.sums[i] = rest + (e.sums[i]-rest)*min(1, max(0, distance/h-0.75))
		}
	})
	e.each(e.Particles, func(w *worker, i int) {
		if inlet, distance := e.fromOpening(i); inlet && distance < h {
			sum, weights := 1e-6*rest, 1e-6
			w.pairs = w.grid.around(e.Inside(e.InletEnd(e.Inflow.Axis), e.state.Position[i], h), e.walls, w.pairs)
			for _, p := range w.pairs {
				if _, beyond := e.fromOpening(int(p.j)); beyond >= h && int(p.j) < e.FluidParticles {
					weight := 1 - p.squared/(h*h)
					sum, weights = sum+weight*e.sums[p.j], weights+weight
				}
			}
			e.sums[i] = sum / weights
		}
	})
}
