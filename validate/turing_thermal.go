package validate

import (
	"fmt"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
)

func thermalTuring(s *study) error {
	size, end := by(s, 15.0, 15, 30), by(s, 1.0, 100, 500)
	spacing := by(s, 0.3, 0.3, 0.2)
	if s.paperSize {
		size, end, spacing = 75, 1500, 0.2
	}
	s.note("A box of %g to t = %g, at a spacing of %g; the paper has 75 to t = 1500 at 0.2, which --paper-size runs, and --full runs 30 to t = 500 at 0.2. "+
		"The paper finds that noise weakens the pattern and then erases it, so each row holds the variance of Ac over the last tenth of the run below that at the kT before. "+
		"Each athermal twin (dashes) has the paper's D_stoch, 0.25 kT, added to both diffusivities.", size, end, spacing)
	means, variances := chart.Chart{X: "t", Y: "mean of Ac"}, chart.Chart{X: "t", Y: "variance of Ac", LogY: true}
	times := spaced(0, end, by(s, 10, 50))
	run := func(name string, style chart.Style, colour int, kT, added float64) (float64, error) {
		var mean, variance []float64
		overrides := []string{
			set("parameters.L", size), set("time.end", end), set("fluid.kT", kT),
			set("domain.spacing", spacing), set("fluid.sound_speed", 10/spacing), // the density then fluctuates as the paper's does
			set("species.Ac.diffusivity", 0.02+added), set("species.In.diffusivity", 0.6+added),
		}
		err := s.statistics("turing-thermal", overrides, times, func(_ int, _ *model.Model, now particle.Statistics) {
			mean, variance = append(mean, now.Species[0].Mean), append(variance, now.Species[0].Variance())
		})
		if err != nil {
			return 0, err
		}
		means.Add(name, style, colour, times, mean)
		variances.Add(name, style, colour, times, variance)
		return stat.Mean(variance[9*len(variance)/10:], nil), nil
	}
	before, err := run("kT = 0", chart.Line, 6, 0, 0)
	if err != nil {
		return err
	}
	for n, kT := range by(s, []float64{0.1}, []float64{0.025, 0.05, 0.1}) {
		name := fmt.Sprint("kT = ", kT)
		thermal, err := run(name, chart.Line, n, kT, 0)
		if err != nil {
			return err
		}
		twin, err := run("", chart.Dashes, n, 0, kT/4)
		if err != nil {
			return err
		}
		check := fmt.Sprintf("%s: the variance falls (its twin has %.3g)", name, twin)
		s.judge(row{Check: check, Reference: before, Measured: thermal, Error: max(0, thermal/before-1)}, thermal < before)
		before = thermal
	}
	s.charts = append(s.charts, means, variances)
	return nil
}
