package validate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"sdpd/internal/engine/sim"
	"sdpd/internal/model"
	"sdpd/internal/model/bodies"
	"sdpd/internal/model/particle"
)

// The cases of bodies have a spacing, a density and a viscosity of 1.
const suspending source = `
domain = { size = [32, 32], spacing = 1 }
fluid = { viscosity = 1, sound_speed = "auto" }
time.end = 1e4
`

// A sighting is the bodies and the fluid at one time.
type sighting struct {
	*model.Model
	bodies []particle.Body
	fluid  particle.Statistics
}

func (s *study) watchBodies(overrides []string, times []float64, see func(n int, now sighting)) error {
	return s.simulate(suspending, overrides, func(simulation *sim.Simulation) error {
		read := func() (sighting, error) {
			fluid, err := simulation.Statistics()
			state, also := simulation.Bodies()
			return sighting{simulation.Model, state, fluid}, errors.Join(err, also)
		}
		return observe(simulation, times, read, func(n int, _ *model.Model, now sighting) { see(n, now) })
	})
}

// momentum is that of the fluid and the bodies together.
func (now sighting) momentum(axis int) float64 {
	sum := now.Momentum(now.fluid, axis)
	for body, b := range now.bodies {
		sum += now.Rigid.KindOf(body).Mass * b.Velocity[axis]
	}
	return sum
}

// throughFluid is the first body's velocity along x, against the mean over the box. It has the fluid's density.
func (now sighting) throughFluid() float64 {
	return now.bodies[0].Velocity[0] - now.momentum(0)/float64(now.Particles)
}

func (now sighting) origin(body int) particle.Vector {
	x, _ := now.Rigid.Origin(body, &now.bodies[body])
	return x
}

func movingBodies(s *study) error {
	var err error
	for _, check := range []func(*study) error{bodiesMomentum, forcedSphere, turningInShear, dilute, swimmers}[:by(s, 1, 3, 5)] {
		err = errors.Join(err, check(s))
	}
	return err
}

func bodiesMomentum(s *study) error {
	s.note("The total momentum, as a share of what a fast, heavy ellipse starts with. It runs into four light discs.")
	for _, kT := range []float64{0.01, 0}[:by(s, 1, 2)] {
		var total []float64
		overrides := []string{set("fluid.kT", kT), `bodies=[{distance = "hypot(x/6, y/4) - 1", positions = [[7, 16]], angles = [0.4], density = 20, start_velocity = [0.5, 0.1]},` +
			`{distance = "hypot(x, y) - 3.8", positions = [[18, 18], [26, 12], [28, 24], [18, 8]], density = 0.5}]`}
		if err := s.watchBodies(overrides, spaced(0, by(s, 10.0, 60), 10), func(_ int, now sighting) { total = append(total, now.momentum(0)) }); err != nil {
			return err
		}
		s.worst(fmt.Sprintf("momentum of fluid and bodies at kT = %g", kT), slices.Repeat(total[:1], len(total)), total, total[0], 1e-5)
	}
	return nil
}

// The drag over 6 pi eta a U of a cubic array of spheres, by their share: Zick and Homsy (1982).
// Each side gives a radius of just over 5 spacings.
var sphereDrag = []struct{ share, drag, side float64 }{{0.125, 4.292, 17}, {0.064, 2.810, 21}, {0.027, 2.008, 27}}

func forcedSphere(s *study) error {
	s.note("A force pulls a free sphere through a periodic box, and an acceleration takes it off again. U is against the mean velocity of the box.")
	for _, array := range sphereDrag[:by(s, 1, 1, 3)] {
		side, speed := array.side, 0.0
		radius := side * math.Cbrt(3*array.share/(4*math.Pi))
		err := s.watchBodies([]string{
			fmt.Sprintf("domain.size=[%g, %[1]g, %[1]g]", side), fmt.Sprintf("fluid.acceleration=[%g, 0, 0]", -1/(side*side*side)),
			fmt.Sprintf(`bodies=[{distance = "sqrt(x^2 + y^2 + z^2) - %g", positions = [[0.3, 0.2, 0.1]], force = [1, 0, 0]}]`, radius),
		}, []float64{side * side * side / 110}, func(_ int, now sighting) { speed = now.throughFluid() })
		if err != nil {
			return err
		}
		s.near(fmt.Sprintf("drag on a sphere of radius %.2g spacings, at a share of %g", radius, array.share), array.drag, 1/(6*math.Pi*radius*speed), 0.05)
	}
	return nil
}

// sheared is a square box between two walls that slide, with the steady flow of a plain fluid.
func sheared(side, rate float64, more ...string) []string {
	return append(more, fmt.Sprintf("domain={size = [%g, %[1]g], origin = [%g, %[2]g], spacing = 1}", side, -side/2), fmt.Sprintf("fluid.velocity=['%g*y', 0]", rate),
		fmt.Sprintf("boundary={y_min = {type = 'wall', velocity = [%g, 0]}, y_max = {type = 'wall', velocity = [%g, 0]}}", -rate*side/2, rate*side/2))
}

func turningInShear(s *study) error {
	const side, rate, aspect = 64, 0.01, 2.0
	s.note("A disc of radius 4 and an ellipse of 6.4 by 3.2 spacings, midway between walls that are 64 apart. " +
		"The ellipse's period is from the time that it takes to turn from 45 degrees before the upright to 45 after it, or in --full by half a turn.")
	var angles []float64
	turn := func(shape string, from float64, times []float64) error {
		angles = nil
		body := fmt.Sprintf("bodies=[{distance = %q, positions = [[0, 0]], angles = [%v], start_spin = %g}]", shape, from, -rate/2)
		return s.watchBodies(sheared(side, rate, body), times, func(_ int, now sighting) { angles = append(angles, bodies.Angle(&now.bodies[0])) })
	}
	if err := turn("hypot(x, y) - 4", 0, []float64{60, by(s, 160.0, 160, 600)}); err != nil {
		return err
	}
	s.near("the spin of a disc in shear", rate/2, (angles[0]-angles[1])/(by(s, 160.0, 160, 600)-60), 0.03)

	// Jeffery's phase, which falls by 2 pi in a period.
	phase := func(angle float64) float64 {
		return angle + math.Remainder(math.Atan2(aspect*math.Sin(angle), math.Cos(angle))-angle, math.Pi)
	}
	period, span := 2*math.Pi*(aspect+1/aspect)/rate, by(s, 230.0, 230, 785)
	if err := turn("hypot(x/6.4, y/3.2) - 1", 2.55, []float64{60, 60 + span}); err != nil {
		return err
	}
	s.near("Jeffery's period", period, 2*math.Pi*span/(phase(angles[0])-phase(angles[1])), 0.05)
	return nil
}
