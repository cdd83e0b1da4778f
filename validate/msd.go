package validate

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
)

type selfDiffusionCase struct {
	from                 level
	kT, size, end        float64
	seeds                int
	reference, tolerance float64
	paper                string
}

func selfDiffusion(s *study) error {
	s.note("D_stoch is a quarter of the slope of the mean squared displacement. The references come from an independent float64 implementation. " +
		"In 2D it grows with the box, as kT/(4 pi eta) ln L, so the paper's larger boxes differ.")
	// The slope is taken while the box's longest wave relaxes; later it is some 5% steeper.
	seeds := by(s, 4, 12, 24) // one seed scatters by 6%
	cases := []selfDiffusionCase{
		{short, 1, 10, 1.5, seeds, 0.182, 0.08, "0.16"},
		{full, 3, 10, 1.5, seeds, 0.545, 0.08, "0.52"},
		{standard, 5, 10, 1.5, seeds, 0.895, 0.08, "1.03"},
		{standard, 0.025, 10, 8, seeds / 4, 0.0048, 0.08, ""},
		{full, 0.025, 75, 48, 1, 0.0053, 0.1, "0.00625"},
	}
	plot := chart.Chart{X: "t", Y: "mean squared displacement", LogX: true, LogY: true}
	for n, c := range cases {
		if s.level < c.from {
			continue
		}
		times := spaced(c.end/10, c.end, 18)
		msd, slopes := make([]float64, len(times)), make([]float64, c.seeds)
		for seed := range slopes {
			var path []float64
			overrides := []string{set("fluid.kT", c.kT), fmt.Sprintf("domain.size=[%g, %[1]g]", c.size), set("time.seed", 100*n+seed)}
			err := s.statistics(plainBox, overrides, times, func(_ int, _ *model.Model, now particle.Statistics) {
				path = append(path, now.SquaredDisplacement.Mean)
			})
			if err != nil {
				return err
			}
			slopes[seed] = slope(times, path) / 4
			floats.AddScaled(msd, 1/float64(c.seeds), path)
		}
		name := fmt.Sprintf("kT = %g, box %g", c.kT, c.size)
		mean, spread := meanAndError(slopes)
		r := s.near(fmt.Sprintf("%s, to t = %g", name, c.end), c.reference, mean, c.tolerance)
		r.Spread, r.Paper = spread, c.paper
		plot.Add(name, chart.Points, n, times, msd)
		plot.Add("", chart.Line, n, times, mapped(times, func(t float64) float64 { return 4 * c.reference * t }))
	}
	s.charts = append(s.charts, plot)
	return nil
}
