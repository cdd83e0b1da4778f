package reference

import (
	"math"
	"math/bits"
	"slices"

	"sdpd/internal/model/particle"

	"gonum.org/v1/gonum/spatial/r3"
)

// A drive is what pushes a particle of the shifted scheme, apart from friction.
//
// Beyond a surface the velocity runs on in a straight line, where the true profile
// curves by nu u″ = -drive. Friction on that curve would take up a share of the
// drive along the surface, so the share is taken off. Surfaces are then of second order.
type drive struct {
	pressure r3.Vec  // the force
	byWalls  r3.Vec  // the share of each component
	bySolids float64 // the share of what lies along the solids
}

// takeDrive moves the pressure out of the links, and sums the shares.
func (w *worker) takeDrive(i int, im *image) {
	d, slope, overCutoff, fluid := &w.drives[i], w.kernel.Slope, 1/w.kernel.Cutoff, w.Mobile
	bodies, ownPressure, toGradient := w.bodyForces, w.thermo[i].pressure, w.Mass*w.Volume/w.ForceMoment
	var normal r3.Vec
	if !im.shared && w.Geometry != nil && slices.ContainsFunc(im.pairs, func(p pair) bool { return int(p.j) >= fluid }) {
		normal = particle.Vec(w.NormalAt(w.state.Position[i]))
	}
	for k := range im.pairs {
		p, l := &im.pairs[k], &w.links[k]
		u := 1 - math.Sqrt(p.squared)*overCutoff
		f, solid, here, there := slope*u*u, int(p.j) >= fluid, l.pressure, -l.pressure
		// Under a force the pair feels only what departs from hydrostatics, so rest is
		// exact however the particles lie. The force itself comes in through this sum.
		if bodies != nil && solid {
			here = 0
		} else if bodies != nil {
			r, higher := w.unmirrored(i, p, im), l.pressure-2*ownPressure
			if im.beyondOutlet { // the image is turned round the outlet's pressure
				across := particle.Array(r)
				across[w.Inflow.Axis] = particle.Array(p.r)[w.Inflow.Axis]
				r, higher = particle.Vec(across), 2*w.outletPressure-l.pressure
			}
			here, there = higher+toGradient*r3.Dot(bodies[i], r), higher+toGradient*r3.Dot(bodies[p.j], r)
			if w.suspension != nil {
				here, there = here*w.feltShare(i, int(p.j)), there*w.feltShare(int(p.j), i)
			}
		}
		d.pressure, l.pressure = r3.Add(d.pressure, r3.Scale(here*f, p.r)), 0
		switch {
		case im.shared:
			other := &w.drives[p.j]
			other.pressure = r3.Add(other.pressure, r3.Scale(there*f, p.r))
		case solid:
			d.bySolids += w.curveInSolid(i, p, f, normal)
		case bits.OnesCount32(im.axes) == 1:
			d.byWalls = r3.Add(d.byWalls, w.curveInWall(i, p, f, bits.TrailingZeros32(im.axes)))
		}
	}
}

// An image b beyond a wall misses u″ b^2.
func (w *worker) curveInWall(i int, p *pair, f float64, axis int) r3.Vec {
	_, _, b := w.face(int(p.j), axis)
	g, share := f*w.thermo[i].volume*w.thermo[p.j].volume, particle.Array(p.r)
	for a, r := range share[:w.Dim] {
		share[a] = g * (w.FrictionA + w.FrictionB*r*r/(p.squared+math.SmallestNonzeroFloat32)) * b * b / (w.Fluid.Viscosity * w.Volume)
	}
	share[axis] = 0
	return particle.Vec(share)
}

// A frozen particle b deep misses u″ b (a + b)/2, seen from a particle at a.
func (w *worker) curveInSolid(i int, p *pair, f float64, normal r3.Vec) float64 {
	a, b, across := w.thermo[i].depth, w.thermo[p.j].depth, r3.Dot(p.r, normal)
	friction := w.FrictionA + w.FrictionB*(1-across*across/(p.squared+math.SmallestNonzeroFloat32))/float64(w.Dim-1)
	return f * w.thermo[i].volume * w.thermo[i].volume * friction * b * (a + b) / 2 / (w.Fluid.Viscosity * w.Volume)
}

// besideSurfaces adds what is left of the drive to the acceleration by friction.
func (e *Engine) besideSurfaces(i int, friction, body r3.Vec) r3.Vec {
	d := &e.drives[i]
	push := r3.Scale(1/e.Mass, d.pressure)
	if !e.Pressed {
		push = r3.Add(push, body)
	}
	push = times(push, r3.Vec{X: max(0, 1-d.byWalls.X), Y: max(0, 1-d.byWalls.Y), Z: max(0, 1-d.byWalls.Z)})
	if d.bySolids == 0 {
		return r3.Add(friction, push)
	}
	normal := particle.Vec(e.NormalAt(e.state.Position[i]))
	along := r3.Sub(push, r3.Scale(r3.Dot(push, normal), normal))
	return r3.Scale(e.slowing(e.thermo[i].depth), r3.Add(friction, r3.Sub(push, r3.Scale(min(1, d.bySolids), along))))
}
