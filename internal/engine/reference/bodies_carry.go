package reference

import (
	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model/bodies"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
)

// A rebound is what a particle that turns back does to a body.
type rebound struct {
	body         int
	arm, impulse r3.Vec
}

// carry comes between the bodies' move and the fluid's. It takes their particles along, and
// sees to it that the fluid's move will leave none of it inside.
func (e *Engine) carry(dt float64) {
	const outOfReach = 1.5 // spacings; no particle closes in by more in one step
	s := e.suspension
	e.each(e.Mobile, func(_ *worker, i int) {
		switch {
		case i >= e.FluidParticles:
			member := &s.Members[i-e.FluidParticles]
			if e.state.Position[i] = s.InBox(&s.State[member.Body], s.armOf(member)); e.Geometry != nil {
				e.noteDepth(i, e.DepthAt(e.state.Position[i]))
			}
		case s.depths[i] < outOfReach*e.Domain.Spacing:
			e.keepOut(i, dt)
		}
	})
	for i := range s.rebounds {
		if r := &s.rebounds[i]; r.impulse != (r3.Vec{}) {
			s.sums[r.body].rebounds.add(r.arm, r.impulse)
			*r = rebound{}
		}
	}
}

// keepOut lets a particle that would come too near slide, in the shifted scheme. Otherwise it
// keeps its depth for this step and turns back along the normal, and the body takes the impulse.
// Turning the whole velocity round would heat a light body's spin by several percent.
func (e *Engine) keepOut(i int, dt float64) {
	s, state, dx := e.suspension, e.state, e.Domain.Spacing
	x, v := state.Position[i], r3.Add(particle.Vec(state.Velocity[i]), r3.Scale(dt/2, particle.Vec(state.Acceleration[i])))
	path := r3.Scale(dt, v)
	if e.Shifted {
		path = r3.Add(path, r3.Scale(dt, particle.Vec(state.Shift[i])))
	}
	body, depth := s.Nearest(kicked(x, path), bodies.None)
	if !(depth < geometry.BounceDepth*dx) {
		return
	}
	normal, lacking := s.NormalAt(body, kicked(x, path)), min(geometry.BounceDepth*dx, s.depths[i]+bodies.Creep*dx)-depth
	if e.Shifted {
		state.Shift[i] = kicked(state.Shift[i], r3.Scale(max(0, lacking)/dt, normal))
		return
	}
	arm := s.Arm(body, x)
	closing := max(0, r3.Dot(r3.Sub(bodies.VelocityAt(&s.State[body], arm), v), normal))
	change := r3.Scale(2*closing, normal)
	state.Velocity[i], s.rebounds[i] = kicked(state.Velocity[i], change), rebound{body, arm, r3.Scale(-e.Mass, change)}
	e.displace(i, r3.Scale(max(dt*closing, lacking)-2*dt*closing, normal)) // the move adds the change
}

// displace does not cross a face that has a surface: that is left to the move.
func (e *Engine) displace(i int, way r3.Vec) {
	x := &e.state.Position[i]
	for a, next := range kicked(*x, way) {
		if !e.bounds[a] || next >= 0 && next < e.Domain.Size[a] {
			x[a] = next
		}
	}
	e.Rigid.Wrap(x, &e.state.Laps[i])
}
