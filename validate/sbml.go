package validate

import (
	"fmt"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
)

// brusselatorStep is the classical Runge-Kutta step, for a = 3 and b = 11.
func brusselatorStep(c [2]float64, h float64) [2]float64 {
	along := func(k [2]float64, share float64) [2]float64 {
		x, y := c[0]+share*h*k[0], c[1]+share*h*k[1]
		return [2]float64{3 + x*x*y - 12*x, 11*x - x*x*y}
	}
	k1 := along(c, 0)
	k2 := along(k1, 0.5)
	k3 := along(k2, 0.5)
	k4 := along(k3, 1)
	for i := range c {
		c[i] += h / 6 * (k1[i] + 2*k2[i] + 2*k3[i] + k4[i])
	}
	return c
}

func sbmlModel(s *study) error {
	s.note("The built-in Brusselator, well mixed and made to oscillate, against a Runge-Kutta integration of its equations at a step of 1e-4 (lines). " +
		"Each row is the worst time, as a share of 10. --sbml runs a folder of cases from the public SBML test suite.")
	times, c := spaced(0, 8, 160), [2]float64{1, 2}
	var measured, exact [2][]float64
	overrides := []string{"domain.size=[4, 4]", "parameters.b=11", "species.X={initial = 1}", "species.Y={}"}
	err := s.statistics("brusselator", overrides, times, func(_ int, _ *model.Model, now particle.Statistics) {
		for i := range c {
			measured[i], exact[i] = append(measured[i], now.Species[i].Mean), append(exact[i], c[i])
		}
		for range 500 {
			c = brusselatorStep(c, 1e-4)
		}
	})
	if err != nil {
		return err
	}
	plot := chart.Chart{X: "t", Y: "concentration"}
	for i, name := range []string{"X", "Y"} {
		s.worst(fmt.Sprint("species ", name), exact[i], measured[i], 10, 0.001)
		plot.Add(name, chart.Points, i, times, measured[i])
		plot.Add("", chart.Line, i, times, exact[i])
	}
	s.charts = append(s.charts, plot)
	return nil
}
