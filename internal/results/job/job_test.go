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
