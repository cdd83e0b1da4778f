package reference

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/base/parallel"
	"sdpd/internal/model"
	"sdpd/internal/model/bodies"
	"sdpd/internal/model/particle"
)

// A touch is a point of a body's surface that is within the gap that surfaces keep.
type touch struct {
	arm, normal r3.Vec
	at          particle.Vector
	other       int // or bodies.None, for a wall or a solid
	depth       float64
	rootMass    float64 // of the pair's reduced mass; 0 if neither can give
}

// repel sums the forces of the contacts, which have no friction. With x a point's overlap into
// the gap, times the root of the reduced mass, a body has the energy
//
//	(stiffness/2) (sum x^8)^(1/4)
//
// So a contact is about as stiff as the step allows, whether a tip makes it or a whole face.
func (e *Engine) repel(time, step float64) {
	s, dx, stiffness := e.suspension, e.Domain.Spacing, e.ContactStiffness(step)
	touches := make([][]touch, len(s.State))
	parallel.For(len(e.workers), len(touches), func(_, first, end int) {
		for body := first; body < end; body++ {
			touches[body] = e.touchesOf(body)
		}
	})
	overlap := func(t touch) float64 { return t.rootMass * (bodies.ContactGap*dx - t.depth) }
	for body, own := range touches {
		largest, sum := 0.0, 0.0
		for _, t := range own {
			if largest = max(largest, overlap(t)); t.depth < -bodies.MaxOverlap*dx {
				e.bodyFault(model.BodiesOverlap, body, time)
			}
		}
		for _, t := range own {
			sum += math.Pow(overlap(t)/largest, 8)
		}
		for _, t := range own {
			if x := overlap(t); x > 0 {
				force := r3.Scale(stiffness*t.rootMass*x*math.Pow(x/largest, 6)/math.Pow(sum, 0.75), t.normal)
				if s.sums[body].contacts.add(t.arm, force); t.other != bodies.None {
					s.sums[t.other].contacts.add(s.Arm(t.other, t.at), r3.Scale(-1, force))
				}
			}
		}
	}
}

// touchesOf sets each point against what is nearest to it.
func (e *Engine) touchesOf(body int) (touches []touch) {
	s, k := e.suspension, e.Rigid.KindOf(body)
	for _, point := range k.Points {
		t := touch{arm: s.Axes[body].Out(point)}
		t.at = kicked(s.State[body].Position, t.arm)
		other, toBody := s.Nearest(t.at, body)
		face, toWall := s.NearestWall(t.at)
		toSolid, give := math.Inf(1), k.Give
		if e.Geometry != nil {
			toSolid = e.DepthAt(t.at)
		}
		switch t.other, t.depth = bodies.None, min(toBody, toSolid, toWall); {
		case t.depth >= bodies.ContactGap*e.Domain.Spacing:
			continue
		case t.depth == toBody:
			t.other, t.normal, give = other, s.NormalAt(other, t.at), give+s.KindOf(other).Give
		case t.depth == toSolid:
			t.normal = particle.Vec(e.NormalAt(t.at))
		default:
			var inward particle.Vector
			inward[face/2] = float64(1 - 2*(face%2))
			t.normal = particle.Vec(inward)
		}
		if give > 0 {
			t.rootMass = 1 / math.Sqrt(give)
		}
		touches = append(touches, t)
	}
	return touches
}
