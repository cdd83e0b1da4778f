package validate

import (
	"fmt"
	"math"
	"slices"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
)

// A solution holds a system's concentrations at some times, from a Radau
// integration at a tolerance of 1e-11.
type solution struct {
	name      string
	from      source
	overrides []string
	times     []float64
	values    [][]float64
	conserved []float64 // the weights of a conservation law
}

var solutions = []solution{
	{"SO3 in equilibrium", "so3", []string{"species.SO3.initial=1.1"}, []float64{5}, [][]float64{{0.898638, 0.349319, 1.101362}}, []float64{2, 2, 3}},
	{"SO3 from 0.5", "so3", nil, []float64{0.1, 5}, [][]float64{{0.778101, 0.289050, 0.621899}, {0.690648, 0.245324, 0.709352}}, []float64{2, 2, 3}},
	{"network from 2", "network", []string{"parameters.start=2"}, []float64{1}, [][]float64{{0.578536, 0.065961, 0.285353, 0.227222}}, []float64{1, 0, 1, 5}},
	{"network from 200", "network", nil, []float64{1.25e-6, 1},
		[][]float64{{129.4849, 112.1376, 4.05531, 13.29196}, {33.33880, 0.001499, 0.006328, 33.33097}}, []float64{1, 0, 1, 5}},
	{"Michaelis-Menten", "michaelis-menten", nil, []float64{1, 5},
		[][]float64{{0.735402, 0.035519, 0.044481, 0.220117}, {0.145313, 0.063513, 0.016487, 0.838200}}, []float64{1, 0, 1, 1}},
}

func kinetics(s *study) error {
	s.note("The paper's three systems against a Radau integration at 1e-11 (rings). Each row is the species that is worst off. " +
		"The paper's printed source terms for SO3 and for A are corrected.")
	for _, exact := range solutions {
		if err := s.follow(exact); err != nil {
			return err
		}
	}
	s.charts = s.charts[1:] // an equilibrium is a dull picture
	return nil
}

func (s *study) follow(exact solution) error {
	end, stiff := slices.Max(exact.times), exact.times[0] < 1e-3
	times := spaced(0, end, 50)
	if stiff {
		times = append(mapped(spaced(-8, -0.2, 39), func(e float64) float64 { return math.Pow(10, e) }), 0)
	}
	times = slices.Compact(slices.Sorted(slices.Values(append(times, exact.times...))))
	curves, totals := make([][]float64, len(exact.conserved)), make([]float64, len(times))
	var names []string
	err := s.statistics(exact.from, append(exact.overrides, "domain.size=[1.6, 1.6]"), times, func(n int, m *model.Model, now particle.Statistics) {
		names = m.SpeciesNames()
		for i, c := range now.Species {
			curves[i], totals[n] = append(curves[i], c.Mean), totals[n]+exact.conserved[i]*c.Mean
		}
	})
	if err != nil {
		return err
	}
	plot := chart.Chart{Title: exact.name, X: "t", Y: "concentration", LogX: stiff}
	for i, name := range names {
		plot.Add(name, chart.Line, i, times, curves[i])
		plot.Add("", chart.Rings, i, exact.times, mapped(exact.values, func(values []float64) float64 { return values[i] }))
	}
	for k, t := range exact.times {
		worst, at := 0, slices.Index(times, t)
		miss := func(i int) float64 { return math.Abs(curves[i][at]/exact.values[k][i] - 1) }
		for i := range names {
			if !(miss(i) <= miss(worst)) {
				worst = i
			}
		}
		s.near(fmt.Sprintf("%s, t = %g: %s", exact.name, t, names[worst]), exact.values[k][worst], curves[worst][at], 0.001)
	}
	s.worst(exact.name+": a conserved sum", slices.Repeat(totals[:1], len(totals)), totals, totals[0], 1e-6)
	s.charts = append(s.charts, plot)
	return nil
}
