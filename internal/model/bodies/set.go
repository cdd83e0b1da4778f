package bodies

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// The numbers of a contact. shaders/bodies/contact.glsl gives its force.
const (
	// ContactGap is how many spacings apart two surfaces begin to repel.
	ContactGap = 0.5
	// ContactStiffness is the square of a contact's angular frequency, times that of the step.
	ContactStiffness = 0.1
	// MaxOverlap is how many spacings one surface may be pushed into another before the run fails.
	MaxOverlap = 0.25
)

// Creep is how many spacings a step the fluid backs off, where it starts too near a body.
const Creep = 1e-3

// SkinDepth is the thickness, in spacings, of the layer of fluid whose pressure is a body's own.
const SkinDepth = 1.5

// A particle nearer to a body than LeastDepth spacings counts as that far away, which bounds its
// friction. That loses about 15% of the friction on a surface, and Regain gives it back to all pairs.
const (
	LeastDepth = 0.4
	Regain     = 1.18
)

// FlowBend is -w″/w' at the surface, over its curvature, in Stokes' flow past a sphere and past a disc alike.
// w is the angular velocity about the centre, which is what central friction sees. A straight line
// through the surface would miss a tenth of the drag on a sphere of 10 spacings.
const FlowBend = 5

// SlipFirmness keeps the fit of a gradient defined among few neighbours.
const SlipFirmness = 1e-3

// Set is all the bodies of a case. Their ids count through the kinds in turn.
type Set struct {
	Kinds []Kind
	// Start is the state at time 0, and Held the number of each body's particles.
	Start []particle.Body
	Held  []int
	// Members are those particles, in the order of their ids.
	Members []Member
	// Seed is the one that has placed the bodies.
	Seed uint64

	domain casefile.Domain
	walled [3]bool
	kinds  []uint8 // by body
}

// Member is a particle of a body. Its vectors are in the own frame.
type Member struct {
	Body, Site int
	Offset     r3.Vec // from the pivot
	// Depth below the nearest point of the surface, with the Normal and the mean Curvature there.
	Depth, Curvature float64
	Normal           r3.Vec
}

// The range of a bulge in which a parabola still follows a profile.
const (
	LeastBulge = -0.3
	MostBulge  = 1
)

// bulge is the depth times the curvature.
func (m *Member) bulge() float64 { return max(LeastBulge, min(m.Depth*m.Curvature, MostBulge)) }

// Lever runs a profile on through the surface, from a particle that is some depth outside. It is the difference between the
// two, over that from the particle to the surface. The profile's -f″/f' is bend times the curvature.
func (m *Member) Lever(depth, spacing, bend float64) float64 {
	return (1 + m.Depth/max(depth, LeastDepth*spacing)) * Regain * (1 + bend/2*m.bulge())
}

// KindIndex tells which of Kinds a body has.
func (s *Set) KindIndex(body int) int { return int(s.kinds[body]) }

// KindOf gives a body's.
func (s *Set) KindOf(body int) *Kind { return &s.Kinds[s.kinds[body]] }

// Slips reports whether the fluid slips along any body. The set may be nil.
func (s *Set) Slips() bool { return s != nil && slices.ContainsFunc(s.Kinds, Kind.Slips) }

// Exchanges reports whether any body has a value or a flux. The set may be nil.
func (s *Set) Exchanges() bool { return s != nil && slices.ContainsFunc(s.Kinds, Kind.Exchanges) }

// LeastGive is that of the heaviest kind that can give at all. Contacts are weighed against it.
func (s *Set) LeastGive() float64 {
	least := math.Inf(1)
	for _, k := range s.Kinds {
		if k.Give > 0 {
			least = min(least, k.Give)
		}
	}
	if math.IsInf(least, 1) {
		return 1
	}
	return least
}

// Quaternion is a body's orientation.
func Quaternion(b *particle.Body) quat.Number {
	q := &b.Orientation
	return quat.Number{Imag: q[0], Jmag: q[1], Kmag: q[2], Real: q[3]}
}

// Orient undoes Quaternion.
func Orient(b *particle.Body, q quat.Number) {
	b.Orientation = [4]float64{q.Imag, q.Jmag, q.Kmag, q.Real}
}

// Turn is the quaternion of a rotation vector.
func Turn(by r3.Vec) quat.Number {
	return quat.Exp(quat.Number{Imag: by.X / 2, Jmag: by.Y / 2, Kmag: by.Z / 2})
}

// Angle is how far a body of a 2D case has turned, whole turns included.
func Angle(b *particle.Body) float64 {
	return 2*math.Atan2(b.Orientation[2]+0, b.Orientation[3]) + 4*math.Pi*float64(b.Laps[2])
}

// SetAngle undoes Angle.
func SetAngle(b *particle.Body, angle float64) {
	sin, cos := math.Sincos(angle / 2)
	b.Orientation, b.Laps[2] = [4]float64{2: sin, 3: cos}, 0
	b.Laps[2] = int32(math.Round((angle - Angle(b)) / (4 * math.Pi)))
}

// Axes are those of a body's own frame, in the box's.
type Axes [3]r3.Vec

// AxesOf gives a body's.
func AxesOf(b *particle.Body) Axes {
	q := Quaternion(b)
	turn := r3.Rotation(quat.Scale(1/quat.Abs(q), q))
	return Axes{turn.Rotate(r3.Vec{X: 1}), turn.Rotate(r3.Vec{Y: 1}), turn.Rotate(r3.Vec{Z: 1})}
}

// Out turns a vector of the own frame into the box's.
func (a *Axes) Out(own r3.Vec) r3.Vec {
	return r3.Add(r3.Add(r3.Scale(own.X, a[0]), r3.Scale(own.Y, a[1])), r3.Scale(own.Z, a[2]))
}

// In undoes Out.
func (a *Axes) In(v r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(v, a[0]), Y: r3.Dot(v, a[1]), Z: r3.Dot(v, a[2])}
}

// VelocityAt is that of the body's point at the end of an arm from its pivot.
func VelocityAt(b *particle.Body, arm r3.Vec) r3.Vec {
	return r3.Add(particle.Vec(b.Velocity), r3.Cross(particle.Vec(b.Spin), arm))
}

// Origin gives the position and the velocity of the origin of a body's own frame, as
// formulas and files have them. The position is unwrapped.
func (s *Set) Origin(body int, b *particle.Body) (position, velocity particle.Vector) {
	axes := AxesOf(b)
	arm := axes.Out(r3.Scale(-1, s.KindOf(body).Pivot))
	for a := range s.domain.Dim {
		position[a] = s.domain.Origin[a] + b.Position[a] + float64(b.Laps[a])*s.domain.Size[a] + particle.Array(arm)[a]
	}
	return position, particle.Array(VelocityAt(b, arm))
}

// SetOrigin undoes Origin, for a body that has its orientation and its spin.
func (s *Set) SetOrigin(body int, b *particle.Body, position, velocity particle.Vector) {
	axes := AxesOf(b)
	arm := axes.Out(s.KindOf(body).Pivot)
	b.Position = particle.Array(r3.Sub(r3.Add(particle.Vec(position), arm), particle.Vec(s.domain.Origin)))
	b.Velocity = particle.Array(r3.Add(particle.Vec(velocity), r3.Cross(particle.Vec(b.Spin), arm)))
	clear(b.Laps[:s.domain.Dim])
	s.Wrap(&b.Position, &b.Laps)
}

// Wrap brings a position into the box across the periodic edges, and counts the crossings.
func (s *Set) Wrap(x *particle.Vector, laps *[3]int32) {
	for a, size := range s.domain.Size[:s.domain.Dim] {
		if !s.walled[a] && (x[a] < 0 || x[a] >= size) {
			lap := math.Floor(x[a] / size)
			x[a], laps[a] = x[a]-lap*size, laps[a]+int32(lap)
		}
	}
}

// InBox is where the end of an arm from a body's pivot lies, and never beyond a wall.
func (s *Set) InBox(b *particle.Body, arm r3.Vec) particle.Vector {
	x := particle.Array(r3.Add(particle.Vec(b.Position), arm))
	s.Wrap(&x, new([3]int32))
	for a, size := range s.domain.Size {
		x[a] = max(0, min(x[a], size))
	}
	return x
}

// PutMembers gives the bodies' particles in a chunk their positions and velocities. The first has the id first.
func (s *Set) PutMembers(chunk *particle.State, first int, state []particle.Body) {
	var axes Axes
	for id, body := max(chunk.First, first), -1; id < min(chunk.End(), first+len(s.Members)); id++ {
		member := &s.Members[id-first]
		if member.Body != body {
			body, axes = member.Body, AxesOf(&state[member.Body])
		}
		arm := axes.Out(member.Offset)
		chunk.Position[id-chunk.First], chunk.Velocity[id-chunk.First] = s.InBox(&state[body], arm), particle.Array(VelocityAt(&state[body], arm))
	}
}

// Drives evaluates the formulas of a kind's translation, then those of its rotation.
func (k *Kind) Drives() *formula.Evaluator {
	return formula.Compile(slices.Concat(k.Translation.Formula[:], k.Rotation.Formula[:])...).Evaluator()
}

// Restart gives the state at time 0 of bodies that an earlier run has left so.
func (s *Set) Restart(earlier []particle.Body) []particle.Body {
	state := slices.Clone(earlier)
	for i := range state {
		state[i].Laps, state[i].Acceleration, state[i].AngularAcceleration = [3]int32{}, particle.Vector{}, particle.Vector{}
	}
	s.giveMotion(state)
	return state
}

// giveMotion sets what the case prescribes at time 0.
func (s *Set) giveMotion(state []particle.Body) {
	for _, k := range s.Kinds {
		drives := k.Drives()
		for body := k.IDs.First; body < k.IDs.End(); body++ {
			x, _ := s.Origin(body, &state[body])
			values := drives.At(x, 0, nil)
			if k.Translation.Given {
				state[body].Velocity = particle.Vector(values)
			}
			if k.Rotation.Given {
				state[body].Spin = particle.Vector(values[3:])
			}
		}
	}
}
