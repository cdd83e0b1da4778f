package job

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sdpd/internal/engine/checkpoint"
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

func TestTooLittleDiskIsAWarningAtTheStart(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stop()
	c := enginetest.Case(t, enginetest.Box, "domain.size=[100, 100]", "output.every=1.1e-4", "output.formats=[csv, lammps]") // 30 TB
	var heard []string
	summary, _ := Run(ctx, Options{Case: c, Target: onCPU, Out: t.TempDir(), Warn: func(text string) { heard = append(heard, text) }})
	if len(heard) != 1 || !strings.Contains(heard[0], "the output may need") || !slices.Equal(summary.Warnings, heard) || summary.Status != output.Interrupted {
		t.Errorf("Warn got %q, and the summary is %+v", heard, summary)
	}
}

func TestTheDiskEstimateIsAnUpperBound(t *testing.T) {
	for _, format := range []string{"vtk", "csv", "lammps", "grid"} {
		for _, kT := range []string{"0", "0.1"} {
			c := enginetest.Case(t, enginetest.Box, "domain.size=[10, 10]", "species.A.initial=random()", "fluid.kT="+kT,
				"time.end=0.004", "output.every=0.001", "output.series_every=1", "output.formats="+format)
			out, need, took := t.TempDir(), int64(0), int64(0)
			_, err := Run(t.Context(), Options{Case: c, Target: onCPU, Out: out, Started: func(s *sim.Simulation) { need = output.DiskBytes(s.Model, 0) }})
			enginetest.Check(t, errors.Join(err, filepath.Walk(out, func(_ string, info fs.FileInfo, err error) error {
				if err == nil && !info.IsDir() {
					took += info.Size()
				}
				return err
			})))
			if took > need || need > 5*took/2 {
				t.Errorf("%s at kT = %s takes %d bytes, and the estimate is %d", format, kT, took, need)
			}
		}
	}
}

// So large a state is not held in memory, and the run removes its file.
func TestARunCanReplaceTheStateThatItStartsFrom(t *testing.T) {
	out, large := t.TempDir(), []string{"domain.size=[80, 80]", "time.end=1e-3", "output.formats=[]"}
	var means []float64
	for _, start := range []string{"species.A.initial=random()", "start.state=" + filepath.Join(out, output.CheckpointFile)} {
		c := enginetest.Case(t, enginetest.Box, append(large, "species.A={}", start)...)
		_, err := Run(t.Context(), Options{Case: c, Target: onCPU, Out: out, Overwrite: true})
		enginetest.Check(t, err)
		series, err := output.ReadSeries(out)
		enginetest.Check(t, err)
		means = append(means, series.Column("mean_A")[0])
	}
	if _, err := checkpoint.Load(filepath.Join(out, "inputs", "start-state")); err != nil || means[0] != means[1] {
		t.Errorf("got %v, and the means %v", err, means)
	}
}
