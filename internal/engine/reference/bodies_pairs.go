package reference

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model/bodies"
)

// The bodies' particles are neighbours like any other, and sum their forces like any other.
// So a body takes the opposite of what it does to the fluid.

func (e *Engine) inBody(i int) bool { return i >= e.FluidParticles && i < e.Mobile }

// spansSurface reports whether a pair has one end in the fluid, and the other in a body.
func (e *Engine) spansSurface(i, j int) bool {
	return max(i, j) < e.Mobile && (i < e.FluidParticles) != (j < e.FluidParticles)
}

// bodyLever is for such a pair, and a profile that bends by some multiple of the surface's curvature.
func (e *Engine) bodyLever(i, j int, bend float64) float64 {
	return e.Rigid.Members[max(i, j)-e.FluidParticles].Lever(e.suspension.depths[min(i, j)], e.Domain.Spacing, bend)
}

// linkBodies runs the velocity on through the surface. In the shifted
// scheme a body is the mirror of the fluid's particle, which doubles the pair's pressure.
func (w *worker) linkBodies(i int, im *image) {
	for k, p := range im.pairs {
		if l := &w.links[k]; w.spansSurface(i, int(p.j)) {
			if l.rootVolume *= math.Sqrt(w.bodyLever(i, int(p.j), bodies.FlowBend)); w.Shifted && !w.Pressed {
				l.pressure *= 2
			}
		}
	}
}

// feltShare is how much of j's departure from hydrostatics i feels.
func (e *Engine) feltShare(i, j int) float64 {
	switch {
	case e.inBody(j):
		return 0
	case e.inBody(i):
		return 2
	}
	return 1
}

// primeBodies gives their particles what only the forces may see: their slip and, where
// pairs feel only what departs from hydrostatics, the pressure of a fluid at rest, about
// the mean of the fluid that touches the body.
func (e *Engine) primeBodies(time float64) {
	s := e.suspension
	if s == nil || e.err != nil {
		return
	}
	for n, slip := range s.slips {
		e.state.Velocity[e.FluidParticles+n] = kicked(e.state.Velocity[e.FluidParticles+n], slip)
	}
	if !e.Shifted || !e.Pressed {
		return
	}
	gradients, sums, weights := make([]r3.Vec, len(s.State)), make([]float64, len(s.State)), make([]float64, len(s.State))
	for body := range s.State {
		gradients[body] = r3.Scale(e.Mass*e.Volume/e.ForceMoment, e.gravityOn(&s.State[body], time))
	}
	for i, body := range s.nearest {
		if weight := bodies.SkinDepth - s.depths[i]/e.Domain.Spacing; weight > 0 {
			sums[body] += weight * (e.thermo[i].pressure - r3.Dot(gradients[body], s.Arm(int(body), e.state.Position[i])))
			weights[body] += weight
		}
	}
	for n := range s.Members {
		member := &s.Members[n]
		e.thermo[e.FluidParticles+n].pressure = sums[member.Body]/max(weights[member.Body], 1e-30) + r3.Dot(gradients[member.Body], s.armOf(member))
	}
}

// meetBody counts a pair as with the nearest body, at the point of it that is nearest.
func (w *worker) meetBody(i int, p *pair, f, weight float64) {
	s, n := w.suspension, &w.neighbourhood
	body := int(s.nearest[i])
	if body == bodies.None || !s.KindOf(body).Exchanges() {
		return
	}
	surface := w.SurfaceOfBody(body)
	if n.bodyContact == 0 {
		n.bodyFoot = s.Foot(body, w.state.Position[i])
		n.contacts = append(n.contacts, contact{surface, n.bodyFoot, 0})
		n.bodyContact = len(n.contacts)
	}
	if n.contacts[n.bodyContact-1].weight += weight * w.bodyLever(i, int(p.j), float64(w.Dim-1)); n.area != nil {
		n.area[surface] += s.KindOf(body).AreaScale * 2 * f * (s.depths[i] - s.depths[p.j]) * w.Volume / w.Lattice.Moment
	}
}
