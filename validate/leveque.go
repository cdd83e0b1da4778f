package validate

import (
	"math"

	"sdpd/internal/results/chart"
)

// A patch of length 1 takes up all A that reaches it, from a flow with a shear rate of 1.
const absorbingPatch source = `
parameters = { Pe = 2000, n = 40, H = 0.45 }
domain = { size = [1.5, "H"], origin = [-0.25, 0], spacing = "1/n" }
fluid = { viscosity = 0.005, velocity = ["y", 0], sound_speed = "auto" }
species.A = { diffusivity = "1/Pe", initial = 1 }
species.trap = { on = "y_min", initial = "0 < x < 1" }
species.caught = { on = "y_min" }
reactions = [{ equation = "A + trap -> trap + caught", k = 1e4 }]
boundary.x_min = { type = "inlet", velocity = ["y", 0], value = { A = 1 } }
boundary.x_max = { type = "outlet" }
boundary.y_min = { type = "wall" }
boundary.y_max = { type = "wall", velocity = ["H", 0] }
measure = { taken = { flux = "A", through = "y_min" }, caught = { profile = "caught", along = "x", bins = 30 } }
time.end = 30
`

func leveque(s *study) error {
	s.note("The steady flux to an absorbing patch in a shear flow, against Lévêque's law, 0.8075 D C Pe^(1/3) with Pe = rate L²/D. " +
		"The law leaves out diffusion along the wall, which by Newman's series adds 1.8%% at Pe = 2000.")
	peclet, sites, end := by(s, 500.0, 2000), by(s, 20, 20, 40), by(s, 15.0, 25)
	var before []float64
	plot := chart.Chart{X: "x", Y: "flux over D C Pe^(1/3)/L"}
	err := s.measures(absorbingPatch, []string{set("parameters.n", sites), set("parameters.Pe", peclet)}, []float64{end - 5, end}, func(n int, o observation) {
		x, caught := o.profile("caught")
		if n == 0 {
			before = caught
			return
		}
		scale := math.Cbrt(peclet) / peclet
		s.near("the flux to the patch", 1.5/math.Gamma(4.0/3)/math.Cbrt(9)*scale, -o.value("taken"), 0.05)
		for i := range caught {
			caught[i] = (caught[i] - before[i]) / 5 / scale
		}
		plot.Add("sdpd", chart.Points, 0, x, caught)
		plot.Add("Lévêque", chart.Line, 1, spaced(0.02, 1, 50), mapped(spaced(0.02, 1, 50), func(x float64) float64 { return 1 / math.Gamma(4.0/3) / math.Cbrt(9*x) }))
	})
	s.charts = append(s.charts, plot)
	return err
}
