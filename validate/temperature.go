package validate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/engine/sim"
)

type thermalCase struct {
	name      string
	overrides []string
}

func thermalCases(s *study) []thermalCase {
	in := func(dim int, kT, aOverEta float64) thermalCase {
		size := []string{by(s, "[6, 6]", "[10, 10]"), "[2, 2, 2]"}[dim-2]
		top := 3 * float64(dim+2) / float64(dim)
		return thermalCase{fmt.Sprintf("%dD, kT = %g, a/eta = %.3g", dim, kT, aOverEta),
			[]string{"domain.size=" + size, set("fluid.kT", kT), set("fluid.bulk_viscosity", max(0, top-3*aOverEta))}}
	}
	water := thermalCase{"water in SI units, 3D, spacing 100 nm", []string{
		"domain.size=[1e-6, 1e-6, 1e-6]", "domain.spacing=1e-7", "fluid.density=1000", "fluid.viscosity=1e-3",
		"fluid.sound_speed=10", "fluid.kT=4.14e-21", "time.end=1e-3",
	}}
	cases := []thermalCase{in(2, 0.025, 0), in(2, 5, 2), in(3, 1, 1), water}
	if s.level > short {
		cases = append(cases, in(2, 0.025, 2), in(2, 1, 0), in(2, 5, 0), in(3, 0.1, 0), in(3, 5, 5.0/3),
			thermalCase{"2D, kT = 0.025, viscosity 0.3", []string{"fluid.kT=0.025", "fluid.viscosity=0.3"}})
	}
	if s.level == full {
		cases = append(cases, in(2, 0.025, 1), in(2, 1, 1), in(3, 0.025, 0), in(3, 5, 0))
	}
	return cases
}

// sampleSteps calls see every few steps, after a start for the fluid to settle.
func sampleSteps(simulation *sim.Simulation, settling, samples int, see func() error) error {
	err := simulation.Step(int64(settling))
	for n := 0; n < samples && err == nil; n++ {
		if err = simulation.Step(3); err == nil {
			err = see()
		}
	}
	return err
}

// blockMean takes its error from ten blocks, since samples in a row are correlated.
func blockMean(samples []float64) (mean, standardError float64) {
	const blocks = 10
	var means []float64
	for block := range blocks {
		means = append(means, stat.Mean(samples[block*len(samples)/blocks:(block+1)*len(samples)/blocks], nil))
	}
	_, standardError = meanAndError(means)
	return stat.Mean(samples, nil), standardError
}

func temperature(s *study) error {
	s.note("The kinetic temperature over kT, with the automatic step.")
	for _, c := range thermalCases(s) {
		err := s.simulate(plainBox, c.overrides, func(simulation *sim.Simulation) error {
			var ratios, means, deviations []float64
			m := simulation.Model
			err := sampleSteps(simulation, by(s, 100, 300), by(s, 200, 400, 2000), func() error {
				now, err := simulation.Statistics()
				ratios = append(ratios, m.Temperature(now)/m.Fluid.KT)
				means, deviations = append(means, now.Density.Mean), append(deviations, math.Sqrt(now.Density.Variance()))
				return err
			})
			if err != nil {
				return err
			}
			mean, spread := blockMean(ratios)
			s.near(fmt.Sprintf("%s (step %.3g)", c.name, simulation.Clock.Leg.Width), 1, mean, 0.01).Spread = spread
			if m.Dim == 2 && m.Fluid.KT == 1 && m.FrictionA == 0 {
				s.near("its mean density", 1.014, stat.Mean(means, nil), 0.002)
				s.near("its density's standard deviation", 0.043, stat.Mean(deviations, nil), 0.05)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
