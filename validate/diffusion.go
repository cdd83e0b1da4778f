package validate

import (
	"fmt"
	"math"

	"sdpd/internal/results/chart"
)

// The paper's series for a slab of length 20 with D = 1, starting from 0.
const (
	slabLength   = 20
	slabGradient = 0.01
	seriesTerms  = 200
)

func dirichletSeries(x, t float64) float64 {
	c := x / slabLength
	for n := 1.0; n <= seriesTerms; n++ {
		beta := n * math.Pi / slabLength
		c += 2 / (n * math.Pi) * math.Cos(n*math.Pi) * math.Sin(beta*x) * math.Exp(-beta*beta*t)
	}
	return c
}

func neumannSeries(x, t float64) float64 {
	c := slabGradient * (x - slabLength)
	for n := 1.0; n <= 2*seriesTerms; n += 2 {
		gamma := n * math.Pi / (2 * slabLength)
		c += 2 * slabGradient / slabLength / (gamma * gamma) * math.Cos(gamma*x) * math.Exp(-gamma*gamma*t)
	}
	return c
}

func diffusionBetweenWalls(s *study) error {
	s.note("The paper's two slabs, 20 by 10 with D = 1, against its series (lines). Each row is the worst particle, as a share of the profile's range at that time.")
	times := by(s, []float64{5, 20}, []float64{5, 20, 100, 300, 500})
	for _, slab := range []struct {
		name   source
		series func(x, t float64) float64
	}{{"dirichlet", dirichletSeries}, {"neumann", neumannSeries}} {
		plot := chart.Chart{Title: string(slab.name), X: "x", Y: "C"}
		overrides := append(by(s, []string{"domain.size=[20, 1.6]"}, nil), profileOf("C", "C", "x", 50))
		err := s.measuresAndFrames(slab.name, overrides, times, func(n int, o observation) {
			f, exact := o.frame, func(x float64) float64 { return slab.series(x, o.time) }
			s.worst(fmt.Sprintf("%s, t = %g", slab.name, f.Time), mapped(component(f.Position, 0), exact), f.Species[0], exact(slabLength)-exact(0), 0.005)
			x, c := o.profile("C")
			plot.Add(fmt.Sprint("t = ", f.Time), chart.Points, n, x, c)
			plot.Add("", chart.Line, n, x, mapped(x, exact))
		})
		if err != nil {
			return err
		}
		s.charts = append(s.charts, plot)
	}
	return nil
}
