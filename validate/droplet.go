package validate

import (
	"fmt"
	"math"

	"sdpd/internal/results/chart"
)

var dropletDiffusivities = []float64{2, 1, 0.5, 0.25, 0}

// The paper's table of D_eff and its error bar, by kT and then as dropletDiffusivities.
var paperDroplets = []struct {
	kT         float64
	value, bar [5]float64
	additivity [4]float64 // per cent
}{
	{1, [5]float64{2.15, 1.17, 0.70, 0.46, 0.16}, [5]float64{0.074, 0.065, 0.058, 0.051, 0.105}, [4]float64{1.8, 1.0, 2.9, 7.5}},
	{3, [5]float64{2.38, 1.44, 0.97, 0.74, 0.52}, [5]float64{0.123, 0.097, 0.111, 0.133, 0.315}, [4]float64{6.7, 6.6, 6.0, 4.3}},
	{5, [5]float64{2.78, 1.91, 1.49, 1.26, 1.03}, [5]float64{0.142, 0.122, 0.149, 0.156, 0.593}, [4]float64{9.1, 6.9, 8.3, 3.4}},
}

// spread runs one droplet with a species for each diffusivity. D_eff is half the
// growth of the second moment, taken before the cloud meets the box's edge.
func (s *study) spread(kT float64, seed int) ([]float64, error) {
	overrides := []string{set("fluid.kT", kT), set("time.seed", seed)}
	for i, d := range dropletDiffusivities[1:] {
		overrides = append(overrides, fmt.Sprintf(`species.C%d={diffusivity = %g, initial = "hypot(x, y) < 2"}`, i, d))
	}
	species := []string{"C", "C0", "C1", "C2", "C3"}
	for _, name := range species {
		overrides = append(overrides, spreadOf(name)...)
	}
	times, moments := spaced(0, by(s, 0.5, 1.2), 6), make([][]float64, len(dropletDiffusivities))
	err := s.measures("droplet", overrides, times, func(_ int, o observation) {
		for i := range moments {
			moments[i] = append(moments[i], o.secondMoment(species[i]))
		}
	})
	if err != nil {
		return nil, err
	}
	return mapped(moments, func(moment []float64) float64 { return slope(times, moment) / 2 }), nil
}

func droplet(s *study) error {
	seeds := by(s, 0, 4, 16)
	s.note("A droplet of radius 2 in a box of 20, with D_eff from the growth of its second moment; the paper fits a Gaussian instead. "+
		"At kT > 0 the reference is the paper, within 15%% or its own error bar, and ours is the standard error of %d seeds.", seeds)
	still, err := s.spread(0, 1)
	if err != nil {
		return err
	}
	plot := chart.Chart{Title: "Points: sdpd. Rings: the paper", X: "kT", Y: "D_eff"}
	for i, d := range dropletDiffusivities {
		if d > 0 {
			s.near(fmt.Sprintf("kT = 0, D = %g", d), d, still[i], 0.01).Paper = []string{"2.03", "1.02", "0.51", "0.26"}[i]
		}
		plot.Series = append(plot.Series, chart.Series{Name: fmt.Sprint("D = ", d), Style: chart.Points, Colour: i, X: []float64{0}, Y: []float64{still[i]}, Spread: []float64{0}})
	}
	for _, paper := range paperDroplets[:min(seeds, len(paperDroplets))] {
		samples := make([][]float64, len(dropletDiffusivities))
		for seed := range seeds {
			measured, err := s.spread(paper.kT, seed+1)
			if err != nil {
				return err
			}
			for i := range samples {
				samples[i] = append(samples[i], measured[i])
			}
		}
		stochastic, _ := meanAndError(samples[4])
		for i, d := range dropletDiffusivities {
			mean, spread := meanAndError(samples[i])
			r := s.near(fmt.Sprintf("kT = %g, D = %g", paper.kT, d), paper.value[i], mean, max(0.15, paper.bar[i]/paper.value[i]))
			r.Spread, r.Paper = spread, fmt.Sprintf("%.2f ± %.3f", paper.value[i], paper.bar[i])
			if sum := still[i] + stochastic; d > 0 {
				r.Check += fmt.Sprintf(" (additive to %.1f%%)", 100*math.Abs(mean-sum)/sum)
				r.Paper += fmt.Sprintf(" (%.1f%%)", paper.additivity[i])
			}
			ours := &plot.Series[i]
			ours.X, ours.Y, ours.Spread = append(ours.X, paper.kT), append(ours.Y, mean), append(ours.Spread, spread)
			plot.Add("", chart.Rings, i, []float64{paper.kT}, []float64{paper.value[i]})
		}
	}
	s.charts = append(s.charts, plot)
	return nil
}
