package validate

import (
	"fmt"
	"math"
	"slices"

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
measure = { carried.mean = "vx*(T - 0.5)", hot = { flux = "T", through = "x_min" } }
time.end = 1
`

func convection(s *study) error {
	s.note("The heated square cavity, against de Vahl Davis (1983). The Nusselt number is the mean flux of heat across the box, 1 + <vx T>, and also the flux through the hot wall.")
	for _, c := range []struct{ rayleigh, sites, nusselt float64 }{{1e3, by(s, 24.0, 40), 1.118}, {1e4, 50, 2.243}}[:by(s, 1, 2)] {
		var across, throughWall []float64
		name, times := fmt.Sprintf("Ra %g", c.rayleigh), spaced(0.3, 0.35, 9)
		err := s.measuresAndFrames(heatedCavity, []string{set("parameters.Ra", c.rayleigh), set("parameters.N", c.sites)}, times, func(n int, o observation) {
			if across, throughWall = append(across, 1+o.value("carried")), append(throughWall, o.value("hot")); n == len(times)-1 {
				hole := widestHole(o.Model, o.frame)
				s.judge(row{Check: name + ": no site is over a spacing from a particle", Measured: hole}, hole <= 1)
			}
		})
		if err != nil {
			return err
		}
		mean, spread := meanAndError(across)
		s.near(name+": Nusselt number", c.nusselt, mean, 0.015).Spread = spread
		mean, spread = meanAndError(throughWall[1:]) // the first is the mean from the start
		s.near(name+": the same at the hot wall", c.nusselt, mean, 0.015).Spread = spread
	}
	return nil
}

// widestHole is the furthest, in spacings, that a site of a 2D box lies from any particle.
func widestHole(m *model.Model, f *particle.Frame) (widest float64) {
	for site := range m.Particles {
		x, y := float64(site%m.Domain.Sites[0])+0.5, float64(site/m.Domain.Sites[0])+0.5
		widest = max(widest, slices.Min(mapped(f.Position, func(p particle.Vector) float64 {
			return math.Hypot(p[0]/m.Domain.Spacing-x, p[1]/m.Domain.Spacing-y)
		})))
	}
	return widest
}
