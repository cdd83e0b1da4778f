package validate

import (
	"errors"
	"fmt"
	"math"

	"sdpd/internal/results/chart"
)

// Flows from rest between walls at y = 0 and gap, each with a steady peak of peak.
const (
	gap       = 10
	peak      = 0.24
	viscosity = 3
)

func poiseuille(y, t float64) float64 {
	u := 4 * peak * y * (gap - y) / (gap * gap)
	for n := 1.0; n <= seriesTerms; n += 2 {
		k := n * math.Pi / gap
		u -= 32 * peak / (k * k * k * gap * gap * gap) * math.Sin(k*y) * math.Exp(-viscosity*k*k*t)
	}
	return u
}

func couette(y, t float64) float64 {
	u := peak * y / gap
	for n := 1.0; n <= seriesTerms; n++ {
		k := n * math.Pi / gap
		u += 2 * peak / (n * math.Pi) * math.Cos(n*math.Pi) * math.Sin(k*y) * math.Exp(-viscosity*k*k*t)
	}
	return u
}

func planeFlows(s *study) error {
	s.note("Flows from rest across a gap of 10, against their series (lines); the last time is steady. Each row is the worst layer, as a share of the steady peak.")
	return errors.Join(planeFlowsBy(s, schemes[0]), planeFlowsBy(s, schemes[1]))
}

func planeFlowsBy(s *study, scheme string) error {
	times := by(s, []float64{0.5, 2}, []float64{0.5, 2, 5, 30})
	for _, flow := range []struct {
		name  string
		drive string
		exact func(y, t float64) float64
	}{
		{"Poiseuille", fmt.Sprintf("fluid.acceleration=[%g, 0]", 8*viscosity*peak/(gap*gap)), poiseuille},
		{"Couette", fmt.Sprintf("boundary.y_max.velocity=[%g, 0]", peak), couette},
	} {
		plot := chart.Chart{Title: flow.name + ", " + nameOf(scheme), X: "y", Y: "vx"}
		overrides := append(walled("y"), scheme, flow.drive, profileOf("u", "vx", "y", 50), by(s, "domain.size=[1.6, 10]", "domain.size=[2, 10]", "domain.size=[20, 10]"))
		err := s.measures(plainBox, overrides, times, func(n int, o observation) {
			y, u := o.profile("u")
			exact := mapped(y, func(y float64) float64 { return flow.exact(y, o.time) })
			s.worst(fmt.Sprintf("%s, t = %g", plot.Title, o.time), exact, u, peak, 0.02)
			plot.Add(fmt.Sprint("t = ", o.time), chart.Points, n, y, u)
			plot.Add("", chart.Line, n, y, exact)
		})
		if err != nil {
			return err
		}
		s.charts = append(s.charts, plot)
	}
	return nil
}
