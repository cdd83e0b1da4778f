package validate

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
)

// The osmotic pressure swings by 50, which is 2% of rho c^2.
const osmoticBox source = `
domain = { size = [10, 2], spacing = 0.2 }
fluid = { kT = 0.01, osmotic = true }
species.C.initial = "5000*(1 + cos(2*pi*x/10))"
time.end = 10
`

func osmosis(s *study) error {
	s.note("At rest the whole pressure is uniform, so the density falls where C is high. The reference is the equation of state at each particle's C.")
	var measured, expected []float64
	plot := chart.Chart{X: "x", Y: "density"}
	times := spaced(3, by(s, 4.0, 8), 49)
	err := s.frames(osmoticBox, nil, times, func(n int, m *model.Model, f *particle.Frame) {
		const stiffness, kT = 50.0 * 50 / 7, 0.01
		seventh := stat.Mean(mapped(f.Density, func(rho float64) float64 { return math.Pow(rho, 7) }), nil)
		mean := stat.Mean(f.Species[0], nil)
		atRest := mapped(f.Species[0], func(c float64) float64 { return math.Pow(seventh-kT*(c-mean)/stiffness, 1.0/7) })
		measured, expected = append(measured, amplitude(m, f, f.Density)), append(expected, amplitude(m, f, atRest))
		if n == len(times)-1 {
			x, density := profile(m, f, f.Density, 0, 0.4)
			_, reference := profile(m, f, atRest, 0, 0.4)
			plot.Add("sdpd", chart.Points, 0, x, density)
			plot.Add("at rest", chart.Line, 0, x, reference)
		}
	})
	if err != nil {
		return err
	}
	mean, spread := blockMean(measured)
	s.near("amplitude of the density", stat.Mean(expected, nil), mean, 0.05).Spread = spread
	s.charts = append(s.charts, plot)
	return nil
}
