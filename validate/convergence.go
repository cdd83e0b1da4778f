package validate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/model"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
)

// latticeDiffusivity is the sum of F x^2 over the square of the sum of W, for a cutoff of 4 spacings.
func latticeDiffusivity() float64 {
	const h, w0 = 4, 5 / math.Pi
	moment, density := 0.0, 0.0
	for site := range geometry.Cube(2, h) {
		x := float64(site[0])
		u := max(0, 1-math.Hypot(x, float64(site[1]))/h)
		moment += 12 * w0 / (h * h * h * h) * u * u * x * x
		density += w0 / (h * h) * (4 - 3*u) * u * u * u
	}
	return moment / (density * density)
}

func convergence(s *study) error {
	d := latticeDiffusivity()
	s.note("The worst error of the two slabs at t = 5. With the cutoff held at 4 spacings, the lattice diffuses %.2f%% too fast at every spacing. "+
		"Against the series at that diffusivity (lines), the operator is of second order. Against the series at D = 1 (dashes), the error meets that floor.", 100*(d-1))
	spacings := by(s, []float64{0.8, 0.4, 0.2}, []float64{0.4, 0.2, 0.1})
	plot := chart.Chart{X: "spacing", Y: "worst error", LogX: true, LogY: true}
	for n, name := range []source{"dirichlet", "neumann"} {
		series := []func(x, t float64) float64{dirichletSeries, neumannSeries}[n]
		var errors, withFloor []float64
		for _, dx := range spacings {
			overrides := []string{set("domain.spacing", dx), set("domain.size.2", 8*dx), set("time.step", dx*dx/2)}
			err := s.frames(name, overrides, []float64{5}, func(_ int, _ *model.Model, f *particle.Frame) {
				worst := func(d float64) float64 {
					return floats.Distance(mapped(f.Position, func(x particle.Vector) float64 { return series(x[0], d*f.Time) }), f.Species[0], math.Inf(1))
				}
				errors, withFloor = append(errors, worst(d)), append(withFloor, worst(1))
			})
			if err != nil {
				return err
			}
		}
		order := func(errors []float64) float64 { return slope(mapped(spacings, math.Log), mapped(errors, math.Log)) }
		s.near(fmt.Sprintf("order, %s (%.2f with the floor)", name, order(withFloor)), 2, order(errors), 0.1)
		plot.Add("", chart.Dashes, n, spacings, withFloor)
		plot.Add(string(name), chart.Points, n, spacings, errors)
		plot.Add("", chart.Line, n, spacings, errors)
	}
	s.charts = append(s.charts, plot)
	return nil
}
