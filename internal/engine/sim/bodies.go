package sim

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model"
	"sdpd/internal/model/bodies"
	"sdpd/internal/model/particle"
)

// Bodies reads the state of the rigid ones, which is nil with none.
func (s *Simulation) Bodies() ([]particle.Body, error) { return s.Model.BodiesOf(s.Engine) }

// findSlip comes wherever a run may have been resumed, so a checkpoint need not hold the slip.
func (s *Simulation) findSlip(time float64) {
	if engine, holds := s.Engine.(model.BodyEngine); holds && s.Model.Rigid.Slips() {
		engine.FindSlip(time)
	}
}

// byBody compares the points of the bodies that differ most: by the pivot's difference, and the turn's at the body's radius.
func byBody(m *model.Model, a, b []particle.Body, speed float64) []Difference {
	if m.Rigid == nil {
		return nil
	}
	position, velocity := Difference{Field: "body position", Scale: m.Domain.Spacing}, Difference{Field: "body velocity", Scale: speed}
	apart := func(u, v particle.Vector) float64 { return r3.Norm(r3.Sub(particle.Vec(u), particle.Vec(v))) }
	for body := range a {
		radius, axes, otherAxes, turned := m.Rigid.KindOf(body).Radius, bodies.AxesOf(&a[body]), bodies.AxesOf(&b[body]), 0.0
		for k := range axes {
			turned = math.Max(turned, r3.Norm(r3.Sub(axes[k], otherAxes[k])))
		}
		x, v := m.Rigid.Origin(body, &a[body])
		y, w := m.Rigid.Origin(body, &b[body])
		position.Largest = max(position.Largest, apart(x, y)+radius*turned)
		velocity.Largest = max(velocity.Largest, apart(v, w)+radius*apart(a[body].Spin, b[body].Spin))
	}
	return []Difference{position, velocity}
}
