package validate

import (
	"fmt"
	"math"

	"sdpd/internal/results/chart"
)

// The matrix [[1, 0.5], [0.25, 0.75]] has the eigenvalue 1.25 for A + B, and 0.5 for A - 2 B.
const coupledWave source = `
domain = { size = [20, 1.6], spacing = 0.2 }
species.A = { diffusivity = 1, cross_diffusivity = { B = 0.5 }, initial = "2 + cos(2*pi*x/20)" }
species.B = { diffusivity = 0.75, cross_diffusivity = { A = 0.25 }, initial = 1 }
time.end = 5
`

// The longest wave grows once chi passes 1 + k^2.
const kellerSegel source = `
domain = { size = [10, 1.6], spacing = 0.2 }
parameters.chi = 1
species.cells = { diffusivity = 1, cross_diffusivity = { signal = "-chi*cells" }, initial = "1 + 0.001*cos(2*pi*x/10)" }
species.signal = { diffusivity = 1, initial = 1, source = "cells - signal" }
time.end = 10
`

func crossDiffusion(s *study) error {
	s.note("A wave of two coupled species decays at the eigenvalues of their matrix. Keller and Segel's cells gather where linear theory (line) has a wave grow.")
	var first, second [2]float64
	var totals []float64
	err := s.measures(coupledWave, append(waveOf("A", "A", 20), waveOf("B", "B", 20)...), []float64{0, 5}, func(n int, o observation) {
		first[n], second[n], totals = o.amplitude("A"), o.amplitude("B"), append(totals, o.value("A"))
	})
	if err != nil {
		return err
	}
	const k = 2 * math.Pi / 20
	for _, mode := range []struct{ weight, eigenvalue float64 }{{1, 1.25}, {-2, 0.5}} {
		decay := math.Log((first[0] + mode.weight*second[0]) / (first[1] + mode.weight*second[1]))
		s.near(fmt.Sprintf("eigenvalue of A %+g B", mode.weight), mode.eigenvalue, decay/(5*k*k), 0.01)
	}
	s.near("the total of A", totals[0], totals[1], 1e-6)
	return s.aggregation()
}

func (s *study) aggregation() error {
	k2, strengths := 4*math.Pi*math.Pi/100, by(s, []float64{1.3, 1.5}, []float64{1.1, 1.3, 1.5, 1.7})
	var growths []float64
	for _, chi := range strengths {
		var sizes []float64
		err := s.measures(kellerSegel, append(waveOf("cells", "cells - 1", 10), set("parameters.chi", chi)), []float64{4, 8}, func(_ int, o observation) {
			sizes = append(sizes, o.amplitude("cells"))
		})
		if err != nil {
			return err
		}
		growths = append(growths, math.Log(sizes[1]/sizes[0])/4)
	}
	middle := len(strengths) / 2
	s.near("chi at the onset of aggregation", 1+k2, strengths[middle]-growths[middle]/slope(strengths, growths), 0.05)
	plot, chis := chart.Chart{X: "chi", Y: "growth rate of the longest wave"}, spaced(1, 1.8, 16)
	plot.Add("", chart.Points, 0, strengths, growths)
	plot.Add("", chart.Line, 0, chis, mapped(chis, func(chi float64) float64 { return -k2 - 0.5 + math.Sqrt(0.25+chi*k2) }))
	s.charts = append(s.charts, plot)
	return nil
}
