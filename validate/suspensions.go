package validate

import (
	"fmt"
	"math"
)

func dilute(s *study) error {
	const side, rate, radius = 60.0, 0.005, 6.0
	s.note("The force on a sliding wall, with and without a disc midway between the two, against Einstein's eta (1 + 2 phi) for 2D.")
	var forces [2]float64
	for i, more := range [][]string{nil, {fmt.Sprintf(`bodies=[{distance = "hypot(x, y) - %g", positions = [[0, 0]], start_spin = %g}]`, radius, -rate/2)}} {
		overrides := sheared(side, rate, append(more, "fluid.sound_speed=2", measuring("low", "force = 'y_min'"), measuring("high", "force = 'y_max'"))...)
		if err := s.measures(suspending, overrides, []float64{400, 1200}, func(_ int, o observation) { forces[i] = o.value("low_x") - o.value("high_x") }); err != nil {
			return err
		}
	}
	share := math.Pi * radius * radius / (side * side)
	s.near(fmt.Sprintf("the added viscosity at a share of %.2g", share), 2*share, forces[1]/forces[0]-1, 0.15)
	return nil
}

func swimmers(s *study) error {
	const mobility, diffusivity = 0.04, 2
	s.note("A body gives off a flux A on one half, and the fluid slips at M times the gradient. The Peclet number is about 0.03. " +
		"Unbounded, a disc swims at M A/(pi D) and a sphere at M A/(4 D). At a share phi of a periodic box, the images' dipoles slow it by " +
		"(1 - phi) through the flow, and by Maxwell's (1 - phi)/(1 + phi/(dimensions - 1)) through the solute.")
	for _, c := range []struct {
		name, size, distance, position string
		time, speed, share, dimensions float64
	}{
		{"a disc of radius 6 spacings", "[64, 64]", "hypot(x, y) - 6", "[0.3, 0.2]", 300, 1 / math.Pi, math.Pi * 6 * 6 / (64 * 64), 2},
		{"a sphere of radius 5 spacings", "[28, 28, 28]", "sqrt(x^2 + y^2 + z^2) - 5", "[0.3, 0.2, 0.1]", 80, 1.0 / 4, 4 * math.Pi / 3 * 5 * 5 * 5 / (28 * 28 * 28), 3},
	} {
		var x [2]float64
		err := s.watchBodies([]string{
			"domain.size=" + c.size, set("species.C.diffusivity", diffusivity),
			fmt.Sprintf(`bodies=[{distance = %q, positions = [%s], flux = {C = "if(x < 0, 1, 0)"}, slip = {C = %g}}]`, c.distance, c.position, mobility),
		}, []float64{0.8 * c.time, c.time}, func(n int, now sighting) { x[n] = now.origin(0)[0] })
		if err != nil {
			return err
		}
		inBox := (1 - c.share) * (1 - c.share) / (1 + c.share/(c.dimensions-1))
		s.near("the speed of "+c.name, inBox*c.speed*mobility/diffusivity, (x[1]-x[0])/(0.2*c.time), 0.1)
	}
	return nil
}
