package job

import (
	"slices"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/results/output"
)

func TestAWarningIsPassedOnAndStoredAsItArises(t *testing.T) {
	const late = "it is getting late"
	var heard, stored []string
	out, calls := t.TempDir(), 0
	_, err := Run(t.Context(), Options{
		Case: enginetest.Case(t, enginetest.Box, "output.formats=[]", "output.series_every=10"), Target: sim.Target{Backend: sim.CPU}, Out: out,
		Warn: func(text string) { heard = append(heard, text) },
		Progress: func(s *sim.Simulation) {
			switch calls++; calls {
			case 2:
				s.Model.Warnings = append(s.Model.Warnings, late)
			case 3:
				summary, err := output.ReadSummary(out)
				enginetest.Check(t, err)
				stored = summary.Warnings
			}
		},
	})
	enginetest.Check(t, err)
	if want := []string{late}; !slices.Equal(heard, want) || !slices.Equal(stored, want) {
		t.Errorf("Warn got %q, and run.json had %q during the run", heard, stored)
	}
}

// The source begins at a time of output, so the leg from there is taken back.
func TestEachOutputIsWrittenOnce(t *testing.T) {
	c := enginetest.Case(t, enginetest.Box, "species.A={diffusivity=1, source='(t > 1)*(x < 0.2)'}", "time.end=2", "time.tolerance=1e-6",
		"domain.size=[1.6, 1.6]", "output={every=1, series_every=1, formats=[]}")
	out := t.TempDir()
	_, err := Run(t.Context(), Options{Case: c, Target: sim.Target{Backend: sim.CPU}, Out: out})
	enginetest.Check(t, err)
	series, err := output.ReadSeries(out)
	if enginetest.Check(t, err); !slices.Equal(series.Column("time"), []float64{0, 1, 2}) {
		t.Errorf("the times are %v", series.Column("time"))
	}
}
