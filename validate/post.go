package validate

import (
	"fmt"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// Water in a channel of 0.1 mm, in SI units.
const waterPastAPost source = `
domain = { size = [200e-6, 100e-6], spacing = 2.5e-6 }
fluid = { density = 1000, viscosity = 1e-3, sound_speed = "auto", acceleration = [4, 0] }
boundary = { y_min.type = "wall", y_max.type = "wall" }
solids = [{ distance = "hypot(x - 50e-6, y - 48.75e-6) - 20e-6" }]
time.end = 0.04
`

func post(s *study) error {
	s.note("Creeping flow past a post between two walls, with the automatic sound speed: the flow rate over the width, against a lattice-Boltzmann solution.")
	var rates []float64
	sites, times := by(s, 10.0, 16), spaced(by(s, 0.003, 0.005), by(s, 0.004, 0.015, 0.04), 19)
	err := s.statistics(waterPastAPost, []string{set("domain.spacing", 40e-6/sites)}, times, func(_ int, m *model.Model, now particle.Statistics) {
		rates = append(rates, m.Momentum(now, 0)/(1000*200e-6*100e-6))
	})
	if err != nil {
		return err
	}
	rate, spread := blockMean(rates)
	s.near(fmt.Sprintf("%g spacings a diameter", sites), 0.641e-3, rate, 0.02).Spread = spread
	return nil
}
