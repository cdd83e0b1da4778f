package validate

import (
	"slices"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
)

func TestBenchmarks(t *testing.T) {
	for _, b := range benchmarks {
		t.Run(b.name, func(t *testing.T) {
			t.Parallel()
			run := func(t *testing.T, target sim.Target) {
				s := &study{Name: b.name, target: target, level: short, out: t.TempDir()}
				if s.perform(b); len(s.Rows) == 0 {
					t.Error("there are no rows")
				}
				for _, r := range s.Rows {
					if r.Verdict != pass {
						t.Error(r)
					}
				}
			}
			if b.name == "engines" {
				run(t, enginetest.GPU(t))
			} else {
				enginetest.OnBoth(t, run)
			}
		})
	}
}

func TestAWrongCoefficientFails(t *testing.T) {
	s := &study{target: sim.Target{Backend: sim.CPU}, level: short, tampered: []string{"species.C.diffusivity=1.05"}}
	enginetest.Check(t, diffusionBetweenWalls(s))
	if len(s.Rows) == 0 || slices.ContainsFunc(s.Rows, func(r row) bool { return r.Verdict != fail }) {
		t.Errorf("got %v", s.Rows)
	}
}

func TestEachSampleOfABlockMeanCountsAlike(t *testing.T) {
	mean, _ := blockMean(append(make([]float64, 100), 101))
	enginetest.Near(t, "the mean", mean, 1, 1e-12)
}

// The table comes from another finite-difference solution and another sum of the series.
func TestChannelReferences(t *testing.T) {
	field, err := solveChannel()
	enginetest.Check(t, err)
	for _, c := range [][4]float64{{5, 0, 0.2406, 0.2858}, {10, 2.5, 0.6700, 0.7108}, {30, 0, 0.9268, 0.9465}} {
		enginetest.Near(t, "the full solution", field.at(c[0], c[1]), c[2], 3e-4)
		enginetest.Near(t, "the series", newChannelSeries().at(c[0], c[1]), c[3], 3e-4)
	}
}
