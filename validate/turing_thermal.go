package validate

import (
	"fmt"
	"math"
	"slices"

	"sdpd/internal/results/pattern"
)

const athermalColour = 6

func thermalTuring(s *study) error {
	box := by(s, turingBox{15, 1, 0.3, false}, turingBox{15, 100, 0.3, false}, turingBox{30, 500, 0.2, false})
	if s.paperSize {
		box = paperBox
	}
	s.note("A box of %g to t = %g, at a spacing of %g; the paper has 75 to t = 1500 at 0.2, which --paper-size runs, and --full runs 30 to t = 500 at 0.2. "+
		"The paper finds that noise weakens the pattern and then erases it, so each row holds the variance of Ac over the last tenth of the run below that at the kT before. "+
		"Each athermal twin (dashes) has the paper's D_stoch, 0.25 kT, added to both diffusivities.", box.size, box.end, box.spacing)
	t := newTuringSeries(s, box)
	t.variances.LogY = true
	athermal, err := t.thermal(0, athermalColour)
	if err != nil {
		return err
	}
	runs := []turingRun{athermal}
	for n, kT := range by(s, []float64{0.1}, []float64{0.025, 0.05, 0.1}) {
		thermal, twin, err := t.pair(kT, n, runs[n])
		if err != nil {
			return err
		}
		if runs = append(runs, thermal); kT == 0.025 && box == paperBox {
			t.judgeHeadline(thermal, twin)
		}
	}
	return t.draw(runs...)
}

// paperTuring is the paper's headline: kT = 0.025 and its twin, at full size.
func paperTuring(s *study) error {
	s.note("The paper's box of 75 to t = 1500, at kT = 0 and 0.025. The athermal twin (dashes) has the paper's D_stoch, 0.00625, added to both diffusivities.")
	t := newTuringSeries(s, paperBox)
	athermal, err := t.thermal(0, athermalColour)
	if err != nil {
		return err
	}
	thermal, twin, err := t.pair(0.025, 0, athermal)
	if err != nil {
		return err
	}
	t.judgeHeadline(thermal, twin)
	return t.draw(athermal, thermal, twin)
}

// pair runs a temperature and its twin, and holds its pattern against that of a colder run.
func (t *turingSeries) pair(kT float64, colour int, colder turingRun) (thermal, twin turingRun, err error) {
	if thermal, err = t.thermal(kT, colour); err == nil {
		twin, err = t.twin(kT, colour)
	}
	if err != nil {
		return thermal, twin, err
	}
	before, now := colder.late("variance_Ac"), thermal.late("variance_Ac")
	check := fmt.Sprintf("%s: the variance falls (its twin has %.3g)", thermal.Label, twin.late("variance_Ac"))
	t.judge(row{Check: check, Reference: before, Measured: now, Error: max(0, now/before-1)}, now < before)
	return thermal, twin, nil
}

func (t *turingSeries) judgeHeadline(thermal, twin turingRun) {
	const kT, viscosity = 0.025, 3
	t.note("The twin's variance and D_stoch to t = 50 come from independent float64 code. " +
		"Over the whole run, D_stoch is that code's 0.0048 in a box of 10, plus kT/(4 pi eta) ln(75/10).")
	variances := twin.series.Column("variance_Ac")
	t.within("the twin's last variance of Ac", 0.70, variances[len(variances)-1], 0.70, 0.01+0.005/0.70) // the reference has two digits
	t.near("the temperature", kT, thermal.late("temperature"), 0.01)
	times, msd := thermal.series.Column("time"), thermal.series.Column("msd")
	early, _ := slices.BinarySearch(times, 51)
	t.near("D_stoch to t = 50", 0.0053, slope(times[1:early], msd[1:early])/4, 0.1)
	mean, spread := meanAndError(t.selfDiffusivities(thermal))
	whole := t.near("D_stoch over the whole run", 0.0048+kT/(4*math.Pi*viscosity)*math.Log(t.size/10), mean, 0.1)
	whole.Spread, whole.Paper = spread, "0.00625"
	t.note("That row is the mean over the run's ten parts. One line through the displacement from the start, which the paper fits, gives %.3g; "+
		"it scatters by 6%% however long the run, since the box's few longest waves move all particles together.", slope(times, msd)/4)
	t.note("The paper finds that the two runs end with like statistics, and that the twin's pattern is less developed.")
	t.describeEnd("the thermal run", thermal)
	t.describeEnd("the twin", twin)
}

// selfDiffusivities gives D_stoch in each tenth of a run, in which no particle moves by half the box.
func (t *turingSeries) selfDiffusivities(r turingRun) (parts []float64) {
	for n, now := range r.tenths[1:] {
		before, sum := r.tenths[n], 0.0
		for i, x := range now.Position {
			dx, dy := math.Remainder(x[0]-before.Position[i][0], t.size), math.Remainder(x[1]-before.Position[i][1], t.size)
			sum += dx*dx + dy*dy
		}
		parts = append(parts, sum/float64(len(now.Position))/(4*(now.Time-before.Time)))
	}
	return parts
}

func (t *turingSeries) describeEnd(name string, r turingRun) {
	last := len(r.series.Column("time")) - 1
	t.note("At the end, %s has a mean of %.3f, a variance of %.3f and %d spots of Ac > 2.", name, r.series.Column("mean_Ac")[last],
		r.series.Column("variance_Ac")[last], pattern.NewGrid(r.model, r.tenths[len(r.tenths)-1], 0).Spots(2))
}
