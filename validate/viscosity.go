package validate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sdpd/internal/engine/sim"
	"sdpd/internal/results/chart"
)

// The lower half of the gap has a viscosity of 1, and the upper half one of ratio.
const twoLayers source = `
parameters.ratio = 100
domain = { size = [0.2, 1], spacing = 0.025 }
fluid = { viscosity = "if(y < 0.5, 1, ratio)", sound_speed = 30 }
boundary = { y_min.type = "wall", y_max.type = "wall" }
measure.u = { profile = "vx", along = "y", bins = 40 }
time.end = 10
`

func varyingViscosity(s *study) error {
	s.note("Two layers of 20 spacings each start from rest, against fine finite volumes that are exact in time (lines). Each row is the worst layer of particles, " +
		"as a share of the steady peak. The last time is steady, but at a ratio of 100 only with --full.")
	var errs []error
	for _, scheme := range by(s, schemes[:1], schemes) {
		errs = append(errs, layeredFlows(s, scheme, 4, by(s, []float64{0.02}, []float64{0.02, 0.3})))
		if s.level > short {
			errs = append(errs, layeredFlows(s, scheme, 100, by(s, nil, []float64{0.015}, []float64{0.015, 0.15})))
		}
	}
	return errors.Join(append(errs, gradedRing(s), layeredTemperature(s))...)
}

// layeredSolution solves du/dt = (eta u')' + force from rest, with the upper wall sliding, in the modes of
// five cells a spacing. It gives u at the centre of the cell that holds y.
func layeredSolution(ratio, force, sliding float64) func(y, t float64) float64 {
	const n = 200
	resistance := func(cell int) float64 { return []float64{1, 1 / ratio}[2*cell/n] / (2 * n * n) } // of half of it
	matrix, drive := mat.NewSymDense(n, nil), slices.Repeat([]float64{force}, n)
	add := func(i, j int, value float64) { matrix.SetSym(i, j, matrix.At(i, j)+value) }
	for i := range n - 1 {
		g := 1 / (resistance(i) + resistance(i+1))
		add(i, i, g)
		add(i+1, i+1, g)
		add(i, i+1, -g)
	}
	add(0, 0, 1/resistance(0))
	add(n-1, n-1, 1/resistance(n-1))
	drive[n-1] += sliding / resistance(n-1)
	var eigen mat.EigenSym
	var modes mat.Dense
	eigen.Factorize(matrix, true)
	eigen.VectorsTo(&modes)
	return func(y, t float64) (u float64) {
		for k, rate := range eigen.Values(nil) {
			u -= modes.At(int(y*n), k) * floats.Dot(mat.Col(nil, k, &modes), drive) * math.Expm1(-rate*t) / rate
		}
		return u
	}
}

func layeredFlows(s *study, scheme string, ratio float64, times []float64) error {
	for _, flow := range []struct {
		name           string
		force, sliding float64
	}{{"Poiseuille", 20, 0}, {"Couette", 0, 1}} {
		plot := chart.Chart{Title: fmt.Sprintf("%s, ratio %g, %s", flow.name, ratio, nameOf(scheme)), X: "y", Y: "vx"}
		solution := layeredSolution(ratio, flow.force, flow.sliding)
		overrides := []string{
			scheme, set("parameters.ratio", ratio), fmt.Sprintf("fluid.acceleration=[%g, 0]", flow.force), fmt.Sprintf("boundary.y_max.velocity=[%g, 0]", flow.sliding),
		}
		err := s.measures(twoLayers, overrides, times, func(n int, o observation) {
			y, u := o.profile("u")
			at := func(t float64) []float64 { return mapped(y, func(y float64) float64 { return solution(y, t) }) }
			exact := at(o.time)
			s.worst(fmt.Sprintf("%s, t = %g", plot.Title, o.time), exact, u, slices.Max(at(math.Inf(1))), 0.02)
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

// The inner cylinder turns, and the fluid thickens towards it as 1/r^2.
const turningRing source = `
domain = { size = [4.8, 4.8], origin = [-2.4, -2.4], spacing = 0.08 }
fluid = { viscosity = "1/(x^2 + y^2)", sound_speed = 10, velocity = ["-0.5*y*(2 - hypot(x, y))", "0.5*x*(2 - hypot(x, y))"] }
solids = [{ distance = "hypot(x, y) - 1", velocity = ["-0.5*y", "0.5*x"] }, { distance = "2 - hypot(x, y)" }]
measure.miss.mean = "((x*vy - y*vx)/hypot(x, y) - 0.5*hypot(x, y)*log(2/hypot(x, y))/log(2))^2"
time.end = 10
`

// gradedRing needs the whole symmetric stress: r^3 eta omega' is constant.
func gradedRing(s *study) error {
	if s.level == short {
		return nil
	}
	return s.measures(turningRing, nil, []float64{1}, func(_ int, o observation) {
		s.within("between turning cylinders, with a viscosity of 1/r²: the rms error over the fastest speed", 0, math.Sqrt(o.value("miss")), 0.5, 0.02)
	})
}

func layeredTemperature(s *study) error {
	s.note("With noise, each row is a layer's kinetic temperature over kT, with the automatic step.")
	cases := []struct {
		name      string
		samples   int
		overrides []string
	}{
		{"2D, ratio 10, between walls", 1500, append(walled("y"), "domain.size=[4, 8]", "fluid.viscosity=if(y < 4, 1, 10)")},
		{"2D, ratio 100", 15000, []string{"domain.size=[4, 6]", "fluid.viscosity=if(y < 4, 0.3, 30)"}},
		{"3D, ratio 10, of a species", 1000, []string{
			"domain={size=[1.6, 3.2, 1.6], origin=[0, 2.4, 0], spacing=0.2}", "species.gel.initial=y > 4", "fluid.viscosity=1 + 9*gel", "fluid.kT=0.01",
		}},
	}
	for _, c := range cases[:by(s, 0, 1, len(cases))] {
		overrides := []string{"fluid.kT=0.1", measuring("thin", "mean = 'speed^2', where = 'y < 4'"), measuring("thick", "mean = 'speed^2', where = 'y >= 4'")}
		err := s.simulate(plainBox, append(overrides, c.overrides...), func(simulation *sim.Simulation) error {
			var thins, thicks []float64
			m := simulation.Model
			err := sampleSteps(simulation, 500, c.samples, func() error {
				o, err := takeRow(simulation)
				share := m.Mass / (float64(m.Dim) * m.Fluid.KT)
				thins, thicks = append(thins, share*o.value("thin")), append(thicks, share*o.value("thick"))
				return err
			})
			if err != nil {
				return err
			}
			thin, thinSpread := blockMean(thins)
			thick, thickSpread := blockMean(thicks)
			s.near(c.name+": the thin layer", 1, thin, 0.01).Spread = thinSpread
			s.near("the thick layer", 1, thick, 0.01).Spread = thickSpread
			s.near("one over the other", 1, thin/thick, 0.01).Spread = math.Hypot(thinSpread, thickSpread)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
