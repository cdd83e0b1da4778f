package doctor

import (
	"math"
	"slices"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/measure"
	"sdpd/internal/model/particle"
)

const small = "parameters.n=32"

// Compiling every shader is slow, so the CPU engine stands in where it can. .ci/run has the whole doctor.
func TestASoundDevicePassesEveryTrial(t *testing.T) {
	for _, trial := range Trials {
		size, device := small, sim.Target{Backend: sim.CPU}
		if trial.Name == "3d" {
			size, device = "parameters.n=24", enginetest.GPU(t)
		}
		if r := trial.run(device.Open, size); !r.Passed() || len(r.Findings) != len(trial.exams) {
			t.Errorf("%s: %+v", trial.Name, r)
		}
	}
}

// A faulty engine has one pass that is wrong.
type faulty struct {
	model.Engine
	pass string
}

func (f faulty) Flow(s model.Span) {
	if f.pass == "noise" {
		s.Step++
	}
	f.Engine.Flow(s)
}

func (f faulty) Diffuse(s model.Span) {
	if f.pass != "diffuse" {
		f.Engine.Diffuse(s)
	}
}

func (f faulty) React(s model.Span) {
	if f.pass == "react" {
		s.Width *= 1.02
	}
	f.Engine.React(s)
}

func (f faulty) Statistics(time float64) (particle.Statistics, error) {
	s, err := f.Engine.Statistics(time)
	if f.pass == "sum" {
		s.Species[0].Mean *= 1.01
	}
	return s, err
}

func (f faulty) Readings(time float64) ([]measure.Reading, error) {
	readings, err := f.Engine.Readings(time)
	if f.pass == "profile" {
		readings[len(readings)-1].Sums[3] *= 1.01
	}
	return readings, err
}

func (f faulty) Sample(field model.Field, r model.Raster) ([]float64, error) {
	values, err := f.Engine.Sample(field, r)
	if f.pass == "sample" {
		values[7] = math.NaN()
	}
	return values, err
}

func failedExams(t *testing.T, name string, open opener) (failed []string) {
	t.Helper()
	trials, err := Choose([]string{name})
	enginetest.Check(t, err)
	r := trials[0].run(open, small)
	enginetest.Check(t, r.Err)
	for _, f := range r.Findings {
		if !f.Passed() {
			failed = append(failed, f.Exam)
		}
	}
	if r.Passed() != (failed == nil) {
		t.Errorf("the verdict does not follow from %+v", r)
	}
	return failed
}

// The CPU engine stands in for the device, so that the fault is the only difference.
func TestAWrongPassIsFound(t *testing.T) {
	for _, c := range [][3]string{
		{"sort", "noise", "fields"}, {"thermal", "noise", "fields"}, {"shifted", "diffuse", "fields"}, {"walls", "diffuse", "fields"},
		{"lattice", "diffuse", "fields"}, {"explicit", "react", "fields"}, {"stiff", "react", "fields"},
		{"molecules", "diffuse", "counts"}, {"molecules", "react", "counts"}, {"thermal", "sum", "statistics"}, {"lattice", "sample", "drawing"},
		{"varying", "diffuse", "fields"}, {"walls", "profile", "measures"},
	} {
		failed := failedExams(t, c[0], func(settings *casefile.Case) (*sim.Simulation, error) {
			s, err := sim.Target{Backend: sim.CPU}.Open(settings)
			if err == nil {
				s.Engine = faulty{s.Engine, c[1]}
			}
			return s, err
		})
		if len(failed) == 0 || failed[0] != c[2] {
			t.Errorf("%s with a fault in %s fails %v, want %s", c[0], c[1], failed, c[2])
		}
	}
}

func TestASlightDifferenceBetweenRunsIsFound(t *testing.T) {
	runs := 0.0
	failed := failedExams(t, "sort", func(settings *casefile.Case) (*sim.Simulation, error) {
		changed := *settings
		changed.Fluid.KT *= 1 + 1e-12*runs
		runs++
		return sim.Target{Backend: sim.CPU}.Open(&changed)
	})
	if !slices.Equal(failed, []string{"same bits again"}) {
		t.Errorf("it fails %v", failed)
	}
}
