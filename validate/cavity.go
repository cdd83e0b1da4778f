package validate

import (
	"fmt"

	"sdpd/internal/results/chart"
)

const lidDriven source = `
parameters = { Re = 100, N = 50 }
domain = { size = [1, 1], spacing = "1/N" }
fluid = { viscosity = "1/Re", sound_speed = 10 }
boundary = { x_min.type = "wall", x_max.type = "wall", y_min.type = "wall", y_max = { type = "wall", velocity = [1, 0] } }
measure.centre_line = { profile = "vx", along = "y", where = "abs(x - 0.5) < 1/N" }
time.end = 50
`

func cavity(s *study) error {
	s.note("The lid-driven cavity: vx on x = 0.5 where the backflow is strongest, averaged in time, against Ghia, Ghia and Shin (1982).")
	for _, c := range []struct{ reynolds, sites, from, until, y, vx, tolerance float64 }{
		{100, by(s, 32.0, 50), by(s, 8.0, 12), by(s, 9.0, 15), 0.4531, -0.21090, 0.02},
		{1000, 100, 40, 45, 0.1719, -0.38289, 0.04},
	}[:by(s, 1, 1, 2)] {
		var backflow []float64
		plot, times := chart.Chart{Title: fmt.Sprint("Re ", c.reynolds), X: "y", Y: "vx on x = 0.5"}, spaced(c.from, c.until, 19)
		overrides := []string{set("parameters.Re", c.reynolds), set("parameters.N", c.sites), probeOf("backflow", "vx", 0.5, c.y)}
		err := s.measures(lidDriven, overrides, times, func(n int, o observation) {
			if backflow = append(backflow, o.value("backflow")); n == len(times)-1 {
				y, vx := o.profile("centre_line")
				plot.Add("sdpd", chart.Line, 0, y, vx)
				plot.Add("Ghia et al.", chart.Points, 1, []float64{c.y}, []float64{c.vx})
			}
		})
		if err != nil {
			return err
		}
		mean, spread := meanAndError(backflow)
		s.near(fmt.Sprintf("Re %g, %g x %[2]g", c.reynolds, c.sites), c.vx, mean, c.tolerance).Spread = spread
		s.charts = append(s.charts, plot)
	}
	return nil
}
