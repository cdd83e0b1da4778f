package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/input/formula"
	"sdpd/internal/model"
	"sdpd/internal/model/bodies"
	"sdpd/internal/model/measure"
	"sdpd/internal/model/particle"
)

// A suspension is what the engine keeps of the rigid bodies, beside their state.
type suspension struct {
	*bodies.Finder
	drives []*formula.Evaluator // by kind
	sums   []bodySums

	// By particle. A depth is the distance to the nearest body, and negative for a body's own.
	depths   []float64
	nearest  []int32
	rebounds []rebound
	slips    []r3.Vec // by member; nil if none slips
}

// A push is a force or an impulse, and its moment about a body's pivot.
type push struct{ along, turn r3.Vec }

func (p *push) add(arm, along r3.Vec) {
	p.along, p.turn = r3.Add(p.along, along), r3.Add(p.turn, r3.Cross(arm, along))
}

type bodySums struct{ pairs, rebounds, contacts push }

// takeUpBodies follows a state that has just been loaded.
func (e *Engine) takeUpBodies() {
	if e.Rigid == nil {
		return
	}
	if e.suspension == nil {
		s := &suspension{Finder: e.Rigid.NewFinder(nil), sums: make([]bodySums, len(e.Rigid.Start))}
		s.depths, s.nearest, s.rebounds = make([]float64, e.Mobile), make([]int32, e.FluidParticles), make([]rebound, e.FluidParticles)
		for i := range s.Kinds {
			s.drives = append(s.drives, s.Kinds[i].Drives())
		}
		if e.suspension = s; s.Slips() {
			s.slips = make([]r3.Vec, len(s.Members))
		}
	}
	e.suspension.Follow(e.state.Bodies)
	e.findBodyDepths()
}

// Bodies copies their state.
func (e *Engine) Bodies() ([]particle.Body, error) { return slices.Clone(e.state.Bodies), e.err }

// drivesOf evaluates a body's formulas, with its origin moved on by some way.
func (s *suspension) drivesOf(body int, way r3.Vec, time float64) (translation, rotation r3.Vec) {
	x, _ := s.Origin(body, &s.State[body])
	values := s.drives[s.KindIndex(body)].At(particle.Array(r3.Add(particle.Vec(x), way)), time, nil)
	return particle.Vec(particle.Vector(values)), particle.Vec(particle.Vector(values[3:]))
}

// giveMotion sets what the case prescribes.
func (s *suspension) giveMotion(body int, way r3.Vec, time float64) {
	k, b := s.KindOf(body), &s.State[body]
	velocity, spin := s.drivesOf(body, way, time)
	if k.Translation.Given {
		b.Velocity = particle.Array(velocity)
	}
	if k.Rotation.Given {
		b.Spin = particle.Array(spin)
	}
}

func kicked(value particle.Vector, change r3.Vec) particle.Vector {
	return particle.Array(r3.Add(particle.Vec(value), change))
}

// bodyFault keeps the first of a pass that takes the bodies in turn.
func (e *Engine) bodyFault(kind model.FaultKind, body int, time float64) {
	if e.err == nil {
		e.err = e.Fault(kind, e.Rigid.KindIndex(body), time)
	}
}

// advanceBodies is the first half of their Verlet step. A given motion is that of the step's middle.
func (e *Engine) advanceBodies(span model.Span) {
	s, dt := e.suspension, span.Width
	if s == nil || e.err != nil {
		return
	}
	for body := range s.State {
		b := &s.State[body]
		b.Velocity, b.Spin = kicked(b.Velocity, r3.Scale(dt/2, particle.Vec(b.Acceleration))), kicked(b.Spin, r3.Scale(dt/2, particle.Vec(b.AngularAcceleration)))
		s.giveMotion(body, r3.Scale(dt/2, particle.Vec(b.Velocity)), span.Start+dt/2)
		if !(dt*(r3.Norm(particle.Vec(b.Velocity))+s.KindOf(body).Radius*r3.Norm(particle.Vec(b.Spin))) <= e.Domain.Cutoff) {
			e.bodyFault(model.BodyBlewUp, body, span.End())
			return
		}
		b.Position = kicked(b.Position, r3.Scale(dt, particle.Vec(b.Velocity)))
		if s.Wrap(&b.Position, &b.Laps); e.Dim == 2 {
			bodies.SetAngle(b, bodies.Angle(b)+dt*b.Spin[2])
		} else {
			q := quat.Mul(bodies.Turn(r3.Scale(dt, particle.Vec(b.Spin))), bodies.Quaternion(b))
			bodies.Orient(b, quat.Scale(1/quat.Abs(q), q))
		}
	}
	s.Follow(s.State)
	e.carry(dt)
}

// findBodyDepths also gives the bodies' particles their velocities.
func (e *Engine) findBodyDepths() {
	s := e.suspension
	if s == nil {
		return
	}
	e.each(e.Mobile, func(_ *worker, i int) {
		if i >= e.FluidParticles {
			member := &s.Members[i-e.FluidParticles]
			s.depths[i], e.state.Velocity[i] = -member.Depth, particle.Array(bodies.VelocityAt(&s.State[member.Body], s.armOf(member)))
			return
		}
		body, depth := s.Nearest(e.state.Position[i], bodies.None)
		s.nearest[i], s.depths[i] = int32(body), math.Max(depth, 1e-4*e.Domain.Spacing)
	})
}

func (s *suspension) armOf(member *bodies.Member) r3.Vec {
	return s.Axes[member.Body].Out(member.Offset)
}

// gravityOn is the fluid's acceleration at a body's pivot, where there are no species.
func (e *Engine) gravityOn(b *particle.Body, time float64) r3.Vec {
	none := e.of(e.state.Species, e.FluidParticles)
	return particle.Vec(particle.Vector(e.workers[0].acceleration.At(e.Absolute(e.Rigid.InBox(b, r3.Vec{})), time, none)))
}

// kickBodies ends their Verlet step, which has a width, by half of dt. With dt = 0 a free motion stays.
//
//	M dV/dt = F        I dw/dt = T - w x I w, in the own frame
func (e *Engine) kickBodies(time, width, dt float64) {
	s := e.suspension
	if s == nil || e.err != nil {
		return
	}
	for n := range s.Members {
		member := &s.Members[n]
		s.sums[member.Body].pairs.add(s.armOf(member), r3.Scale(e.Mass, particle.Vec(e.state.Acceleration[e.FluidParticles+n])))
	}
	e.repel(time, width)
	for body := range s.State {
		k, b, sums, axes := s.KindOf(body), &s.State[body], &s.sums[body], &s.Axes[body]
		g, toCentre := e.gravityOn(b, time), axes.Out(k.Centre)
		sums.pairs.add(toCentre, times(particle.Vec(e.ExcessMass(body)), g))
		force, torque := s.drivesOf(body, r3.Vec{}, time)
		if !k.Translation.Given {
			b.Acceleration = particle.Array(r3.Scale(1/k.Mass, r3.Add(force, r3.Add(sums.pairs.along, sums.contacts.along))))
			b.Velocity = kicked(b.Velocity, r3.Add(r3.Scale(dt/2, particle.Vec(b.Acceleration)), r3.Scale(1/k.Mass, sums.rebounds.along)))
		}
		if !k.Rotation.Given {
			spin, torque := axes.In(particle.Vec(b.Spin)), axes.In(r3.Add(torque, r3.Add(sums.pairs.turn, sums.contacts.turn)))
			b.AngularAcceleration = particle.Array(e.turning(body, r3.Sub(torque, r3.Cross(spin, k.Inertia.MulVec(spin)))))
			b.Spin = kicked(b.Spin, r3.Add(r3.Scale(dt/2, particle.Vec(b.AngularAcceleration)), e.turning(body, axes.In(sums.rebounds.turn))))
		}
		if s.giveMotion(body, r3.Vec{}, time); !particle.Finite(r3.Norm2(particle.Vec(b.Velocity)) + r3.Norm2(particle.Vec(b.Spin)) + r3.Norm2(particle.Vec(b.Acceleration)) + r3.Norm2(particle.Vec(b.AngularAcceleration))) {
			e.bodyFault(model.BodyBlewUp, body, time)
		}
		sums.pairs.add(toCentre, r3.Scale(-k.Mass, g)) // what is left is the fluid's doing
		e.tallyBody(body, dt)
		*sums = bodySums{}
	}
}

// turning is the change of spin, in the box's frame, by a moment in the own one.
func (e *Engine) turning(body int, moment r3.Vec) r3.Vec {
	change := e.suspension.Axes[body].Out(e.Rigid.KindOf(body).InverseInertia.MulVec(moment))
	if e.Dim == 2 {
		change.X, change.Y = 0, 0
	}
	return change
}

func (e *Engine) tallyBody(body int, dt float64) {
	g, w, sums := e.GaugeOn(e.SurfaceOfBody(body)), e.workers[0], &e.suspension.sums[body]
	if g == nil || !g.Forces {
		return
	}
	lanes := w.emptyLanes()
	e.addImpulse(g, lanes, e.state.Bodies[body].Position, r3.Add(r3.Scale(dt, sums.pairs.along), sums.rebounds.along))
	for a, turn := range particle.Array(r3.Add(r3.Scale(dt, sums.pairs.turn), sums.rebounds.turn)) {
		lanes[measure.TurnLanes+a] += turn
	}
	w.deposit(g, lanes)
}
