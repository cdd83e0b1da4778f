package validate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/results/chart"
)

// The osmotic pressure swings by 50, which is 2% of rho c^2.
const osmoticBox source = `
domain = { size = [10, 2], spacing = 0.2 }
fluid = { kT = 0.01, osmotic = true }
species.C.initial = "5000*(1 + cos(2*pi*x/10))"
measure.seventh.mean = "density^7"
time.end = 10
`

func osmosis(s *study) error {
	s.note("At rest the whole pressure is uniform, so the density falls where C is high. The reference is the equation of state at each particle's C.")
	var measured, expected []float64
	plot := chart.Chart{X: "x", Y: "density"}
	times := spaced(3, by(s, 4.0, 8), 49)
	// The density at rest where the mean of its seventh power is 1, and how it changes with that mean.
	const atRest = "(1 - 0.01*(C - 5000)/(50^2/7))^(1/7)"
	scaled := func(change, seventh float64) float64 { return change * math.Pow(seventh, -6.0/7) }
	overrides := slices.Concat(waveOf("rho", "density", 10), waveOf("rest", atRest, 10),
		[]string{profileOf("rho_along", "density", "x", 25), profileOf("rest_along", atRest, "x", 25)})
	err := s.measures(osmoticBox, overrides, times, func(n int, o observation) {
		seventh := o.value("seventh")
		measured, expected = append(measured, o.amplitude("rho")), append(expected, scaled(o.amplitude("rest"), seventh))
		if n == len(times)-1 {
			x, density := o.profile("rho_along")
			_, reference := o.profile("rest_along")
			plot.Add("sdpd", chart.Points, 0, x, density)
			plot.Add("at rest", chart.Line, 0, x, mapped(reference, func(rho float64) float64 { return math.Pow(seventh, 1.0/7) + scaled(rho-1, seventh) }))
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
