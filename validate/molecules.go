package validate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
)

// Its steady state is Poisson, with a mean of chemistry.molecules in a particle.
const birthAndDeath source = `
domain = { size = [20, 20], spacing = 0.4 }
species.X.initial = 1
reactions = [{ equation = "-> X", k = 1 }, { equation = "X ->", k = 1 }]
time.end = 100
`

// Without noise, A = 1/(1 + 2 t).
const annihilation source = `
domain = { size = [20, 20], spacing = 0.4 }
species.A.initial = 1
reactions = [{ equation = "2 A ->", k = 1 }]
time.end = 1
`

func molecules(s *study) error {
	s.note("Each particle is one sample. At 1000 molecules the reactions leap, and below they fire one by one.")
	for _, check := range []func() error{s.poissonCounts, s.moleculesSpread, s.largeNumbers} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (s *study) poissonCounts() error {
	for _, c := range []struct{ molecules, diffusivity, kT float64 }{{5, 0, 0}, {5, 0.1, 0}, {1000, 0, 0}, {5, 0.1, 0.1}}[:by(s, 2, 4)] {
		var counts particle.Moments
		overrides := []string{set("chemistry.molecules", c.molecules), set("species.X.diffusivity", c.diffusivity), set("fluid.kT", c.kT), "fluid.viscosity=0.3", "fluid.sound_speed=10"}
		err := s.statistics(birthAndDeath, overrides, spaced(4, 44, 40), func(_ int, _ *model.Model, now particle.Statistics) { counts.Merge(now.Species[0]) })
		if err != nil {
			return err
		}
		name := fmt.Sprintf("birth and death of %g, D = %g, kT = %g: ", c.molecules, c.diffusivity, c.kT)
		s.near(name+"mean", c.molecules, c.molecules*counts.Mean, 0.02)
		s.near(name+"variance", c.molecules, c.molecules*c.molecules*counts.Variance(), 0.02)
	}
	return nil
}

func (s *study) moleculesSpread() error {
	const each = 1000
	var totals, moments []float64
	overrides := []string{"fluid.kT=0", "species.C.diffusivity=1", set("chemistry.molecules", each), by(s, "domain.spacing=0.4", "domain.spacing=0.2")}
	err := s.measures("droplet", append(overrides, spreadOf("C")...), []float64{0, 1.5}, func(_ int, o observation) {
		totals, moments = append(totals, math.Round(each*o.value("C")*float64(o.FluidParticles))), append(moments, o.secondMoment("C"))
	})
	if err != nil {
		return err
	}
	s.near("diffusion alone: the number of molecules", totals[0], totals[1], 0)
	s.near("diffusion alone: D from the spread", 1, (moments[1]-moments[0])/(2*1.5), 0.02)
	return nil
}

func (s *study) largeNumbers() error {
	sizes := []float64{100, 1000, 10000}
	var deviations []float64
	var mean float64
	for _, size := range sizes {
		err := s.frames(annihilation, []string{set("chemistry.molecules", size)}, []float64{1}, func(_ int, _ *model.Model, f *particle.Frame) {
			mean, deviations = stat.Mean(f.Species[0], nil), append(deviations, stat.StdDev(f.Species[0], nil))
		})
		if err != nil {
			return err
		}
	}
	s.near("2 A -> nothing, 10000 molecules: the mean against the smooth law", 1.0/3, mean, 0.002)
	s.near("the power of N by which fluctuations fall", -0.5, slope(mapped(sizes, math.Log), mapped(deviations, math.Log)), 0.05)
	// The linear noise approximation gives the variance 2 (A - A^4)/(3 N).
	theory := func(size float64) float64 { return math.Sqrt(2 * (1.0/3 - 1.0/81) / (3 * size)) }
	s.near("their size at 10000", theory(10000), deviations[2], 0.05)
	plot := chart.Chart{X: "molecules", Y: "standard deviation of A", LogX: true, LogY: true}
	plot.Add("sdpd", chart.Points, 0, sizes, deviations)
	plot.Add("linear noise", chart.Line, 0, sizes, mapped(sizes, theory))
	s.charts = append(s.charts, plot)
	return nil
}
