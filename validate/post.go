package validate

import (
	"fmt"
)

// Water in a channel of 0.1 mm, in SI units.
const waterPastAPost source = `
domain = { size = [200e-6, 100e-6], spacing = 2.5e-6 }
fluid = { density = 1000, viscosity = 1e-3, sound_speed = "auto", acceleration = [4, 0] }
boundary = { y_min.type = "wall", y_max.type = "wall" }
solids = [{ name = "post", distance = "hypot(x - 50e-6, y - 48.75e-6) - 20e-6" }]
measure = { flow.integral = "vx", post.force = "post", low.force = "y_min", high.force = "y_max" }
time.end = 0.04
`

func post(s *study) error {
	s.note("Creeping flow past a post between two walls, with the automatic sound speed: the flow rate over the width, against a lattice-Boltzmann solution.")
	var rates []float64
	var balance float64
	sites := by(s, 10.0, 16)
	times := spaced(by(s, 0.003, 0.004, 0.005), by(s, 0.004, 0.008, 0.04), 19)
	err := s.measures(waterPastAPost, []string{set("domain.spacing", 40e-6/sites)}, times, func(n int, o observation) {
		if rates = append(rates, o.value("flow")/(200e-6*100e-6)); n > 0 {
			balance += (o.value("post_x") + o.value("low_x") + o.value("high_x")) / o.drive() / float64(len(times)-1)
		}
	})
	if err != nil {
		return err
	}
	if rate, spread := blockMean(rates); s.level > short {
		s.near(fmt.Sprintf("%g spacings a diameter", sites), 0.641e-3, rate, 0.02).Spread = spread
	}
	s.near("the forces on the post and the walls, over the drive", 1, balance, 0.01)
	return nil
}
