package validate

import (
	"errors"
	"math"
)

// The inner cylinder turns at 0.1.
const turningCylinder source = `
domain = { size = [12, 12], origin = [-6, -6], spacing = 0.2 }
fluid = { viscosity = 3, sound_speed = 10 }
solids = [{ name = "inner", distance = "hypot(x, y) - 2.4", velocity = ["-0.1*y", "0.1*x"] }, { name = "outer", distance = "5.2 - hypot(x, y)" }]
measure = { inner = { torque = "inner", about = [0, 0] }, outer = { torque = "outer", about = [0, 0] } }
time.end = 3
`

const submergedPost source = `
domain = { size = [4.8, 4.8], spacing = 0.2 }
fluid = { viscosity = 0.5, sound_speed = 30, acceleration = [0, -1], background_pressure = 7 }
boundary = { x_min.type = "wall", x_max.type = "wall", y_min.type = "wall", y_max.type = "wall" }
solids = [{ name = "post", distance = "hypot(x - 2.33, y - 2.45) - 1.3" }]
time.end = 3
[measure]
post.force = "post"
tilt = { torque = "post", about = [0, 0] }
floor.force = "y_min"
lid.force = "y_max"
side.force = "x_max"
pressure = { probe = "pressure", at = [4.8, 2.4] }
`

// As coarse and as fast as runs without a warning. The balance of forces is then at its worst.
const coarseWake source = `
domain = { size = [6.4, 6.4], spacing = 0.2 }
fluid = { viscosity = 0.06, sound_speed = 30, velocity = [1.3, 0], acceleration = [0.1, 0] }
solids = [{ name = "post", distance = "hypot(x - 3.2, y - 3.17) - 1.3" }]
measure = { post.force = "post", flow.integral = "vx" }
time.end = 20
`

func loads(s *study) error {
	s.note("The forces in a fluid at rest under gravity against Archimedes, the torque between two cylinders against circular Couette flow, " +
		"and the drag in a coarse, fast flow against the force that drives it.")
	if s.level == short {
		return s.buoyancy()
	}
	return errors.Join(s.buoyancy(), s.couetteTorque(), s.dragAgainstDrive())
}

func (s *study) buoyancy() error {
	const radius, centre, side = 1.3, 2.33, 4.8
	return s.measures(submergedPost, nil, []float64{by(s, 0.1, 2)}, func(_ int, o observation) {
		s.near("buoyancy", math.Pi*radius*radius, o.value("post_y"), 0.02)
		s.near("its torque about the corner", centre*math.Pi*radius*radius, o.value("tilt"), 0.02)
		s.near("the floor's load less the lid's", -side*side, o.value("floor_y")+o.value("lid_y"), 0.01)
		s.near("the load on a side, against the pressure at its middle", side*o.value("pressure"), o.value("side_x"), 0.01)
	})
}

func (s *study) couetteTorque() error {
	const inner, outer, spin = 2.4, 5.2, 0.1
	torque := 4 * math.Pi * viscosity * spin * inner * inner * outer * outer / (outer*outer - inner*inner)
	return s.measures(turningCylinder, nil, []float64{2, 3}, func(n int, o observation) {
		if n > 0 {
			s.near("torque on the inner cylinder", -torque, o.value("inner"), 0.02)
			s.near("torque on the outer cylinder", torque, o.value("outer"), 0.02)
		}
	})
}

func (s *study) dragAgainstDrive() error {
	var before observation
	return s.measures(coarseWake, nil, []float64{10, 20}, func(n int, o observation) {
		if n > 0 {
			gain := o.Fluid.Density * (o.value("flow") - before.value("flow")) / (o.time - before.time)
			s.near("a wake at Re 60, 13 spacings a diameter: the drag, over the drive less the fluid's gain of momentum", 1, o.value("post_x")/(o.drive()-gain), 0.01)
		}
		before = o
	})
}
