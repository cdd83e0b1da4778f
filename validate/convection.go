package validate

import (
	"fmt"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// Lengths are in sides of the box, and times in those of the heat's diffusion. Pr is 0.71.
const heatedCavity source = `
parameters = { Ra = 1e3, N = 40 }
domain = { size = [1, 1], spacing = "1/N" }
fluid = { viscosity = 0.71, sound_speed = "auto", acceleration = [0, "Ra*0.71*(T - 0.5)"] }
species.T = { diffusivity = 1, initial = "1 - x" }
boundary = { x_min = { type = "wall", value.T = 1 }, x_max = { type = "wall", value.T = 0 }, y_min.type = "wall", y_max.type = "wall" }
time.end = 1
`

func convection(s *study) error {
	s.note("The heated square cavity, against de Vahl Davis (1983). The Nusselt number is the mean flux of heat across the box, 1 + <vx T>.")
	for _, c := range []struct{ rayleigh, sites, nusselt float64 }{{1e3, by(s, 24.0, 40), 1.118}, {1e4, 50, 2.243}}[:by(s, 1, 2)] {
		var nusselt []float64
		name, times := fmt.Sprintf("Ra %g", c.rayleigh), spaced(0.3, 0.35, 9)
		err := s.frames(heatedCavity, []string{set("parameters.Ra", c.rayleigh), set("parameters.N", c.sites)}, times, func(n int, m *model.Model, f *particle.Frame) {
			if nusselt = append(nusselt, 1+stat.Covariance(component(f.Velocity, 0), f.Species[0], nil)); n == len(times)-1 {
				hole := widestHole(m, f)
				s.judge(row{Check: name + ": no site is over a spacing from a particle", Measured: hole}, hole <= 1)
			}
		})
		if err != nil {
			return err
		}
		mean, spread := meanAndError(nusselt)
		s.near(name+": Nusselt number", c.nusselt, mean, 0.015).Spread = spread
	}
	return nil
}
