package host

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
)

func fill(t *testing.T, s *Simulation, name string, value float64) {
	t.Helper()
	enginetest.Check(t, s.SetField(name, slices.Repeat([]float64{value}, len(read(t, s.Field, "x")))))
}

func TestVelocitiesSetAFluidAtRestMoving(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		c, saved := caseOn(target, enginetest.Box, "fluid.viscosity=1", "fluid.sound_speed=10"), filepath.Join(t.TempDir(), "state")
		s, restored := start(t, c), start(t, c)
		advance(t, s, 1)
		const k, amplitude, drift = 2 * math.Pi / 3.2, 0.05, 0.2
		wave, before := read(t, s.Field, "y"), read(t, s.Field, "x")
		for id, y := range wave {
			wave[id] = drift + amplitude*math.Sin(k*y)
		}
		enginetest.Check(t, s.SetField("vx", wave))
		enginetest.Check(t, s.Save(saved))
		enginetest.Check(t, restored.Restore(saved))
		advance(t, s, 1.1)
		advance(t, restored, 1.1)
		vx := read(t, s.Field, "vx")
		enginetest.Near(t, "the drift", stat.Mean(read(t, s.Field, "x"), nil)-stat.Mean(before, nil), 0.1*drift, 1e-5)
		enginetest.Near(t, "the wave's decay", stat.PopStdDev(vx, nil)*math.Sqrt2/amplitude, math.Exp(-0.1*k*k), 0.03)
		if !slices.Equal(vx, read(t, restored.Field, "vx")) {
			t.Error("the restored simulation goes another way")
		}
	})
}

func TestSpeciesOfAnotherSize(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := start(t, caseOn(target, decay, "species.A.source=-k*A^2"))
		enginetest.Check(t, s.Step(0))
		for _, size := range []float64{1.1, 1e6, 1e-45} { // the last is beyond float32, in the units of the start
			fill(t, s, "A", size)
			advance(t, s, s.Time()+0.1)
			enginetest.Near(t, "A (1/A0 + t)", read(t, s.Field, "A")[3]*(1/size+0.1), 1, 1e-3)
		}
		enginetest.Near(t, "the first row", read(t, s.Series().Column, "mean_A")[0], 1.1, 1e-6)
	})
}

func TestAFeedbackLoopKeepsItsEngine(t *testing.T) {
	s := start(t, caseOn(enginetest.GPU(t), decay))
	engine := s.inner.Engine
	advance(t, s, 0.1)
	if fill(t, s, "A", 0.95); s.inner.Engine != engine {
		t.Error("a small change has compiled the shaders again")
	}
}

func TestParametersChangeBetweenSteps(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		c := caseOn(target, decay, "domain.size=[6.4, 1.6]", "species.A.initial=A0 + sin(2*pi*x/6.4)", "parameters.D=0.1*(k - 1)")
		s, restored, dir := start(t, c), start(t, c), t.TempDir()
		advance(t, s, 0.5)
		enginetest.Check(t, s.SetParameter("k", 21)) // D follows, and the first steps would be unstable for it
		advance(t, s, 0.55)
		enginetest.Check(t, s.Save(filepath.Join(dir, "checkpoint")))
		enginetest.Check(t, restored.Restore(dir))
		advance(t, s, 0.7)
		advance(t, restored, 0.7)
		a, mean, wave := read(t, s.Field, "A"), math.Exp(-0.5-21*0.2), 2*math.Pi/6.4
		enginetest.Near(t, "the mean", stat.Mean(a, nil)/mean, 1, 1e-3)
		enginetest.Near(t, "the wave", stat.PopStdDev(a, nil)*math.Sqrt2/mean, math.Exp(-2*0.2*wave*wave), 0.01)
		if d, err := restored.Parameter("D"); err != nil || d != 2 || !slices.Equal(a, read(t, restored.Field, "A")) {
			t.Errorf("the restored simulation has D = %g, or goes another way; %v", d, err)
		}
		_, err := c.Run(t.Context(), RunOptions{Out: dir, Resume: true})
		refused(t, err, "parameters.k: differs")
		refused(t, start(t, caseOn(target, decay)).Restore(dir), "domain.size[1]: differs")
	})
}

func TestAForceSetsAFluidAtRestMoving(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := start(t, caseOn(target, enginetest.Box, "parameters.g=0", "fluid.acceleration=[g, 0]", "time.step=0.002"))
		for _, g := range []float64{2, -1} {
			enginetest.Check(t, s.SetParameter("g", g))
			enginetest.Check(t, s.Step(5))
		}
		enginetest.Near(t, "the velocity", stat.Mean(read(t, s.Field, "vx"), nil), 0.01, 1e-5)
	})
}

func TestARefusalLeavesTheSimulationAsItWas(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := start(t, caseOn(target, strings.Replace(decay, "k = 1,", "k = 1, L = 4, R = 0.9, dt = 0.05, idle = 1,", 1), "domain.size=[L, L]", "time.step=dt",
			"solids=[{distance='hypot(x - 2, y - 2) - R'}]"))
		advance(t, s, 0.5)
		values := read(t, s.Field, "A")
		refused(t, s.SetParameter("L", 5), "domain.size[1]: cannot change")
		refused(t, s.SetParameter("R", 0.901), "solids[1].distance: cannot change")
		refused(t, s.SetParameter("dt", 0.03), "time.step: cannot change")
		refused(t, s.SetParameter("A0", 2), "species.A.initial: shapes only the start")
		refused(t, s.SetParameter("D", -1), "must not be negative")
		refused(t, s.SetParameter("D", 100), "unstable")
		refused(t, s.SetParameter("k", math.NaN()), "not a finite number")
		refused(t, s.SetParameter("K", 1), "did you mean k")
		refused(t, s.SetParameter("idle", 2), "no formula uses")
		refused(t, s.SetField("vx", values), "unstable")
		refused(t, s.SetField("x", values), "the choices are vx, vy, A")
		refused(t, s.SetField("A", values[1:]), "particles")
		refused(t, s.SetField("A", append(values[1:], math.Inf(1))), "not a finite number")
		refused(t, s.Restore(filepath.Join(t.TempDir(), "none")), "none")
		advance(t, s, 1)
		enginetest.Near(t, "A", read(t, s.Field, "A")[0], math.Exp(-1), 1e-5)
	})
}

func TestWrittenMoleculesAreWhole(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := start(t, caseOn(target, enginetest.Box, "species.A.initial=1", "chemistry.molecules=10"))
		fill(t, s, "A", 0.33)
		a := read(t, s.Field, "A")
		if floats.Min(a) != 0.3 || floats.Max(a) != 0.4 {
			t.Errorf("the values span %g to %g", floats.Min(a), floats.Max(a))
		}
		enginetest.Near(t, "the mean", stat.Mean(a, nil), 0.33, 4*0.1*math.Sqrt(0.3*0.7/256))
		floats.Scale(-1, a)
		refused(t, s.SetField("A", a), "molecules")
	})
}

func TestAChangeNeedsNoFileAgain(t *testing.T) {
	model, err := os.ReadFile("../cases/brusselator.xml")
	enginetest.Check(t, err)
	dir := t.TempDir()
	enginetest.Check(t, os.WriteFile(filepath.Join(dir, "model.xml"), model, 0o666))
	c := caseOn(sim.Target{Backend: sim.CPU}, enginetest.Box+`chemistry.sbml = "model.xml"`)
	c.Path = filepath.Join(dir, "case.toml")
	s := start(t, c)
	enginetest.Check(t, os.RemoveAll(dir))
	enginetest.Check(t, s.SetParameter("b", 2))
	advance(t, s, 10)
	enginetest.Near(t, "the steady Y = b/a", read(t, s.Field, "Y")[0], 2.0/3, 1e-3)
}

func TestWhatAnSBMLModelRefuses(t *testing.T) {
	s := start(t, caseOn(sim.Target{Backend: sim.CPU}, enginetest.Box, "chemistry.sbml=../internal/input/sbml/testdata/features.xml"))
	refused(t, s.SetParameter("start", 4), "chemistry.sbml.start: shapes only the start")
	refused(t, s.SetField("pi", read(t, s.Field, "pi")), "a rule")
}
