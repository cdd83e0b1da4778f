package validate

import (
	"fmt"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/pattern"
)

// From an independent float64 integration of the same lattice operator,
// converged in time. Spots are the connected regions of Ac > 2.
var turingTable = []struct{ t, meanAc, varianceAc, meanIn, spots float64 }{
	{50, 1.0145, 0.9543, 1.5702, 5},
	{100, 1.0035, 0.6854, 1.1550, 5},
	{300, 0.8412, 0.5569, 1.0620, 25},
	{500, 0.8758, 0.8624, 1.1343, 35},
	{1000, 0.9231, 1.2564, 1.2378, 80},
	{1500, 0.9781, 1.6377, 1.3182, 80},
}

func turing(s *study) error {
	s.note("The paper's case at kT = 0, against an independent float64 integration of the same lattice operator (rings). " +
		"The pattern repeats five times along x, so a fifth of the box has the same statistics; --full runs the whole.")
	table, times := turingTable[:by(s, 1, len(turingTable))], spaced(0, by(s, 50.0, 1500), by(s, 1, 30))
	overrides, repeats := []string{set("domain.size.1", by(s, 15, 15, 75))}, by(s, 5.0, 5, 1)
	var means, variances []float64
	plot := chart.Chart{X: "t", Y: "Ac"}
	err := s.frames("turing", overrides, times, func(_ int, m *model.Model, f *particle.Frame) {
		mean, variance := stat.PopMeanVariance(f.Species[0], nil)
		means, variances = append(means, mean), append(variances, variance)
		for _, exact := range table {
			if at := fmt.Sprintf("t = %g: ", exact.t); exact.t == f.Time {
				s.near(at+"mean of Ac", exact.meanAc, mean, 0.01)
				s.near(at+"variance of Ac", exact.varianceAc, variance, 0.01)
				s.near(at+"mean of In", exact.meanIn, stat.Mean(f.Species[1], nil), 0.01)
				s.near(at+"spots", exact.spots, repeats*float64(pattern.NewGrid(m, f, 0).Spots(2)), 0)
				plot.Add("", chart.Rings, 0, []float64{f.Time}, []float64{exact.meanAc})
				plot.Add("", chart.Rings, 1, []float64{f.Time}, []float64{exact.varianceAc})
			}
		}
	})
	if err != nil {
		return err
	}
	plot.Add("mean", chart.Line, 0, times, means)
	plot.Add("variance", chart.Line, 1, times, variances)
	s.charts = append(s.charts, plot)
	return nil
}
