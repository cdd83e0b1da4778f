package reference

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model/geometry"
	"sdpd/internal/model/measure"
	"sdpd/internal/model/particle"
)

// tallyTraction gives each gauge the opposite of what its surface has just done to the fluid.
func (e *Engine) tallyTraction(dt float64) {
	for k := range e.Gauges {
		if g := &e.Gauges[k]; g.Forces && !g.OnBodies {
			e.sumOn(g, func(w *worker, b *block, lanes []float64) {
				end := b.end
				if end == e.FluidParticles {
					end = e.Mobile // the bodies' particles feel a surface too
				}
				for i := b.first; i < end; i++ {
					if e.mayFeel(g, i) {
						w.traction(g.Surface, i, dt, func(at particle.Vector, force r3.Vec) { e.addImpulse(g, lanes, at, r3.Scale(-dt, force)) })
					}
				}
			})
		}
	}
}

func (e *Engine) addImpulse(g *measure.Gauge, lanes []float64, at particle.Vector, impulse r3.Vec) {
	along, turn := particle.Array(impulse), particle.Array(r3.Cross(e.Arm(g, at), impulse))
	for a := range along {
		lanes[measure.ImpulseLanes+a] += along[a]
		lanes[measure.TurnLanes+a] += turn[a]
	}
}

// traction hands over the forces of a surface on a particle, and where they act.
func (w *worker) traction(surface, i int, dt float64, take func(at particle.Vector, force r3.Vec)) {
	if w.drives != nil {
		whole := w.drives[i]
		w.drives[i] = drive{} // the surface's pairs sum their shares again
		defer func() {
			take(w.state.Position[i], w.heldDrive(surface, i, w.drives[i], whole))
			w.drives[i] = whole
		}()
	}
	var layer layer
	w.images(i, w.walls, surface >= geometry.FirstSolid || w.feelsDepartures(), func(im *image) {
		if w.feelsDepartures() {
			w.addToLayer(&layer, surface, i, im)
		}
		all := im.pairs
		for _, solid := range []bool{false, true} {
			share, ofFriction := w.shareOf(surface, i, im, solid), w.frictionShareOf(surface, i, im, solid)
			if ofFriction == (r3.Vec{}) {
				continue
			}
			ownForce := func() r3.Vec {
				whole, friction := w.surfaceForces(i, im, dt)
				return r3.Add(times(share, whole), times(r3.Sub(ofFriction, share), friction))
			}
			w.gauging.pairs = slices.DeleteFunc(append(w.gauging.pairs[:0], all...), func(p pair) bool {
				return solid != (int(p.j) >= w.Mobile) || surface >= geometry.FirstSolid && w.SurfaceOf(int(p.j)) != surface
			})
			// A central force has the same moment wherever on its line it acts.
			if im.pairs = w.gauging.pairs; w.FrictionA == 0 {
				take(w.state.Position[i], ownForce())
				continue
			}
			for im.pairs = range slices.Chunk(w.gauging.pairs, 1) {
				take(w.meeting(surface, i, &im.pairs[0]), ownForce())
			}
		}
	})
	if w.feelsDepartures() {
		take(w.state.Position[i], times(r3.Sub(layer.unopposed, r3.Scale(w.Mass, w.bodyForces[i])), r3.Scale(1/(layer.all+measure.FaintContact), layer.own)))
	}
}

// feelsDepartures reports whether pairs feel only what departs from hydrostatics.
func (e *Engine) feelsDepartures() bool { return e.drives != nil && e.Pressed }

// Such pairs' forces are not quite opposite. What is left over in the layer that touches
// a surface counts as the surface's, which makes that layer a control volume.
type layer struct {
	unopposed r3.Vec  // the body force included
	own       r3.Vec  // the sum of (1-q)^2 over the surface's pairs, by its shares
	all       float64 // and over those of all surfaces
}

func (w *worker) addToLayer(l *layer, surface, i int, im *image) {
	weight, ofFluid, ofSolid := r3.Scale(w.Mass*w.Volume/w.ForceMoment, w.bodyForces[i]), w.shareOf(surface, i, im, false), w.shareOf(surface, i, im, true)
	for _, p := range im.pairs {
		u := 1 - math.Sqrt(p.squared)/w.kernel.Cutoff
		l.unopposed = r3.Add(l.unopposed, r3.Scale((r3.Dot(weight, p.r)-2*w.thermo[i].pressure)*w.kernel.Slope*u*u, p.r))
		solid := int(p.j) >= w.Mobile
		if solid || im.axes != 0 {
			l.all += u * u
		}
		if !solid {
			l.own = r3.Add(l.own, r3.Scale(u*u, ofFluid))
		} else if surface < geometry.FirstSolid || w.SurfaceOf(int(p.j)) == surface {
			l.own = r3.Add(l.own, r3.Scale(u*u, ofSolid))
		}
	}
}

// shareOf is a surface's, in each component of the force of an image's fluid or solid.
// What is across a mirror belongs to its wall, so a uniform pressure is right in a corner.
func (w *worker) shareOf(surface, i int, im *image, solid bool) r3.Vec {
	isFace, along := surface < geometry.FirstSolid, 0.0
	if isFace {
		if nearer, _, _ := w.face(i, surface/2); nearer != surface || !im.mirrors(surface/2) {
			return r3.Vec{}
		}
	}
	if isFace != solid {
		along = 1
	}
	if isFace {
		along /= float64(bits.OnesCount32(im.axes))
	}
	var share particle.Vector
	for a := range w.Dim {
		if !im.mirrors(a) {
			share[a] = along
		} else if a == surface/2 {
			share[a] = 1
		}
	}
	return particle.Vec(share)
}

// frictionShareOf leaves none to an inlet or an outlet, since the surface runs on beyond them.
func (w *worker) frictionShareOf(surface, i int, im *image, solid bool) r3.Vec {
	if w.Inflow != nil {
		im = &image{axes: im.axes &^ (1 << w.Inflow.Axis)}
	}
	return w.shareOf(surface, i, im, solid)
}

// meeting is where a pair crosses a surface.
func (w *worker) meeting(surface, i int, p *pair) particle.Vector {
	if surface >= geometry.FirstSolid {
		return particle.Array(r3.Sub(w.crossing(i, p), particle.Vec(w.Domain.Origin)))
	}
	_, _, depth := w.face(i, surface/2)
	return particle.Array(r3.Sub(particle.Vec(w.state.Position[i]), r3.Scale(depth/(math.Abs(particle.Array(p.r)[surface/2])+math.SmallestNonzeroFloat32), p.r)))
}

// surfaceForces is pairForces with the pressure that the shifted scheme takes out: that
// of opposite forces, with what lies beyond the surface in hydrostatic balance.
// The friction is part of the sum, and has the noise.
func (w *worker) surfaceForces(i int, im *image, dt float64) (sum, friction r3.Vec) {
	sum = w.pairForces(i, im, dt)
	friction = sum
	for k, p := range im.pairs {
		u := 1 - math.Sqrt(p.squared)/w.kernel.Cutoff
		friction = r3.Sub(friction, r3.Scale(w.links[k].pressure*w.kernel.Slope*u*u, p.r))
	}
	for k := 0; w.drives != nil && k < len(im.pairs); k++ {
		p := &im.pairs[k]
		pressure, way := 2*w.thermo[i].pressure, r3.Scale(-1, p.r)
		if int(p.j) < w.Mobile {
			pressure, way = w.thermo[i].pressure+w.thermo[p.j].pressure, r3.Add(way, w.unmirrored(i, p, im))
		}
		if w.spansSurface(i, int(p.j)) && !w.Pressed {
			pressure *= 2
		}
		if w.bodyForces != nil {
			pressure += w.Mass * w.Volume / w.ForceMoment * r3.Dot(w.bodyForces[i], way)
		}
		u := 1 - math.Sqrt(p.squared)/w.kernel.Cutoff
		sum = r3.Add(sum, r3.Scale(pressure*w.kernel.Slope*u*u, p.r))
	}
	return sum, friction
}

// heldDrive is a surface's part of what besideSurfaces has added to a particle's force.
func (w *worker) heldDrive(surface, i int, own, whole drive) r3.Vec {
	push := whole.pressure
	if !w.Pressed {
		push = r3.Add(push, r3.Scale(w.Mass, w.bodyForce(i, w.forceTime)))
	}
	byWalls := func(share r3.Vec) r3.Vec {
		return times(push, r3.Vec{X: -share.X / max(1, whole.byWalls.X), Y: -share.Y / max(1, whole.byWalls.Y), Z: -share.Z / max(1, whole.byWalls.Z)})
	}
	switch {
	case surface < geometry.FirstSolid:
		return byWalls(own.byWalls)
	case own.bySolids == 0:
		return r3.Vec{}
	}
	without := r3.Add(r3.Add(w.force[i], push), byWalls(whole.byWalls))
	return r3.Scale(own.bySolids/whole.bySolids, r3.Sub(r3.Scale(w.Mass, particle.Vec(w.state.Acceleration[i])), without))
}
