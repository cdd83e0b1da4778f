package validate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
)

func channel(s *study) error {
	s.note("The steady C over the walls' value, against a finite-difference solution of the whole equation (lines). " +
		"The paper's series (dashes) leaves out diffusion along the channel, which matters at Pe = 5.45.")
	overrides := by(s, []string{"domain.spacing=0.5", "parameters.eta=0.3", "fluid.sound_speed=2.5"}, []string{"parameters.eta=0.15", "fluid.sound_speed=2.5"}, nil)
	if overrides != nil {
		s.note("Viscosity and sound speed are far below the paper's, which leaves the steady flow as it is and gives longer steps; --full uses the paper's.")
	}
	exact, err := solveChannel()
	if err != nil {
		return err
	}
	series := newChannelSeries()
	const wallValue = 1400
	xs, ys, name := spaced(1, 39, 38), []float64{0, 2.5}, func(x, y float64) string { return fmt.Sprintf("at_%.0f_%.0f", x, 10*y) }
	for _, y := range ys {
		for _, x := range xs {
			overrides = append(overrides, probeOf(name(x, y), "C", x, y))
		}
	}
	return s.measuresAndFrames("channel", overrides, []float64{300}, func(_ int, o observation) {
		references := mapped(o.frame.Position, func(x particle.Vector) float64 { return wallValue * exact.at(x[0], x[1]) })
		rms := floats.Distance(o.frame.Species[0], references, 2) / math.Sqrt(float64(len(references)))
		s.within("rms error over all particles, as a share of the wall's value", 0, rms/wallValue, 1, 0.02)

		plot := chart.Chart{X: "x", Y: "C over the wall's value"}
		for n, y := range ys {
			probed := func(x float64) float64 { return o.value(name(x, y)) / wallValue }
			for _, x := range []float64{5, 10, 20, 30} {
				s.within(fmt.Sprintf("x = %g, y = %g", x, y), exact.at(x, y), probed(x), 1, 0.02).Paper = fmt.Sprintf("%.4f", series.at(x, y))
			}
			plot.Add(fmt.Sprint("y = ", y), chart.Points, n, xs, mapped(xs, probed))
			plot.Add("", chart.Line, n, xs, mapped(xs, func(x float64) float64 { return exact.at(x, y) }))
			plot.Add("", chart.Dashes, n, xs, mapped(xs, func(x float64) float64 { return series.at(x, y) }))
		}
		s.charts = append(s.charts, plot)
	})
}
