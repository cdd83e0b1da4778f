package sim_test

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

func named(s *sim.Simulation, f *particle.Frame, name string) []float64 {
	return f.Species[slices.Index(s.Model.SpeciesNames(), name)]
}

func expect(t *testing.T, s *sim.Simulation, time float64, values map[string]float64) {
	t.Helper()
	f := enginetest.Frame(t, s, time)
	for name, want := range values {
		enginetest.Near(t, fmt.Sprint(name, " at t = ", time), named(s, f, name)[0], want, 2e-5*math.Abs(want))
	}
}

func TestEventsFireAtTheLocatedTime(t *testing.T) {
	for _, solver := range []string{"explicit", "stiff"} {
		t.Run(solver, func(t *testing.T) {
			enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
				s := enginetest.Open(t, target, wellMixed(10, "chemistry.solver="+solver, "output={every=5, series_every=5}",
					"species={drug.source='-0.3*drug', v.source='2 - v', spikes={}, ramp.source=1, met={}, window={}, arrival={}}", `events=[
					{at=0.5, every=1.5, set.drug='drug + 2'}, {when='v > 1', set={v=0, spikes='spikes + 1'}},
					{when='ramp == 0.7', set.met='t'}, {when='3 < ramp < 3.001', set.window='t'}, {when='t > 4*x', set.arrival='t'}]`)...)
				for _, time := range []float64{5, 10, 25} { // the last is beyond the end
					drug, spikes := 0.0, math.Floor(time/math.Ln2)
					for dose := 0.5; dose <= time; dose += 1.5 {
						drug += 2 * math.Exp(-0.3*(time-dose))
					}
					expect(t, s, time, map[string]float64{"drug": drug, "spikes": spikes, "met": 0.7, "window": 3})
					f := enginetest.Frame(t, s, time)
					enginetest.Near(t, "v", named(s, f, "v")[0], 2-2*math.Exp(spikes*math.Ln2-time), 2e-5*time)
					for i, x := range f.Position {
						enginetest.Near(t, "the arrival", named(s, f, "arrival")[i], 4*x[0], 1e-6)
					}
				}
			})
		})
	}
}

func TestEventsThatAreDueTogether(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Open(t, target, wellMixed(3,
			"species={order={}, gate.initial=1, lapsed={}, lasted={}, early={}, late={}, chained={}, a.initial=1, b.initial=2, first={}, never={}, "+
				"from={}, after={}, mark.initial=0.3, once={}, ticks={}}", `events=[
			{at=1, set.order='10*order + 4'}, {at=1, priority=1, set.order='10*order + 3'},
			{at=1, priority='2*order', set.order='10*order + 2'}, {at=1, priority=5, set={order='10*order + 1', gate=0}},
			{when='t >= 1 and gate > 0', persistent=false, set.lapsed=1}, {when='t >= 1 and gate > 0', set.lasted=1},
			{at=1, values_from='trigger', set.early='gate + 5'}, {at=1, set.late='gate + 5'},
			{when='lasted > 0', set.chained='t'}, {at=1, set={a='b', b='a'}},
			{when='a > 0', set.first='first + 1'}, {when='a > 0', at_start=false, set.never=1},
			{when='t >= 0.3', set.from=1}, {when='t > 0.3', set.after=1}, {when='t > mark', set.once='once + 1'},
			{every=0.1, when='gate == 0', set.ticks='ticks + 1'}]`)...)
		expect(t, s, 0, map[string]float64{"first": 1, "never": 0})
		expect(t, s, 0.3, map[string]float64{"from": 1, "after": 0})
		expect(t, s, 3, map[string]float64{
			"order": 1234, "lapsed": 0, "lasted": 1, "early": 6, "late": 5, "chained": 1, "a": 2, "b": 1,
			"first": 1, "never": 0, "after": 1, "once": 1, "ticks": 21,
		})
	})
}

func TestEventsThatNeverRestAreAFault(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		m, state, err := target.Prepare(enginetest.Case(t, enginetest.Box, wellMixed(2, "species.A={}", "events=[{when='t > 1 and A < 1', set.A=2}, {when='A > 1', set.A=0}]")...))
		enginetest.Check(t, err)
		s, err := target.Start(m, state, model.Clock{})
		enginetest.Check(t, err)
		defer func() { enginetest.Check(t, s.Close()) }()
		if err := s.AdvanceTo(2); err == nil || !strings.Contains(err.Error(), "the event events[2] is set off again and again") {
			t.Errorf("got %v", err)
		}
	})
}

// A wave of C decays at a rate r, so a particle that starts at c falls to 0.25 at log(4 c)/r. A
// dose of the same shape then decays as that did. A given step splits the events from diffusion.
func TestEventsSeeDiffusion(t *testing.T) {
	for step, tolerance := range map[string]float64{"auto": 1e-3, "0.01": 0.006} {
		t.Run(step, func(t *testing.T) {
			enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
				overrides := []string{"domain.size=[12.8, 1.6]", "time={end=8, step='" + step + "'}", "parameters.k='2*pi/12.8'",
					"species={C={diffusivity=1, initial='cos(k*x)'}, met={}, dose.diffusivity=1}",
					"events=[{when='C == 0.25', set.met='t'}, {at=3.21, set.dose='dose + cos(k*x)'}]"}
				if step != "auto" {
					overrides = append(overrides, "species.fast={initial=1, source='-1000*fast'}")
				}
				s := enginetest.Open(t, target, overrides...)
				if s.Model.Balanced != (step == "auto") {
					t.Fatal("the step is not split as meant")
				}
				f, k := enginetest.Frame(t, s, 8), 2*math.Pi/12.8
				rate := -math.Log(named(s, f, "C")[0]/math.Cos(k*0.1)) / 8
				enginetest.Near(t, "the rate", rate, k*k, 0.01*k*k)
				for i, x := range f.Position {
					start := math.Cos(k * x[0])
					enginetest.Near(t, "the time of meeting", named(s, f, "met")[i], math.Log(max(1, 4*start))/rate, tolerance)
					enginetest.Near(t, "the dose", named(s, f, "dose")[i], start*math.Exp(-rate*(8-3.21)), tolerance/5)
				}
			})
		})
	}
}

// Each particle ages from the inlet on, and is marked once: anew for each passage.
func TestEventsMoveWithTheFluidAndSurviveARestart(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		c := enginetest.Case(t, enginetest.Box, "domain={size=[3.2, 1.2], spacing=0.2, cutoff=0.6}", "time.end=2", "fluid={velocity=[2, 0], viscosity=0.1, sound_speed=20}",
			"boundary={x_min={type='inlet', value.fresh=1}, x_max.type='outlet'}", "species={age.source=1, fresh={}, marks={}, greeted={}, dose={}}",
			"events=[{when='age > 0.5', set.marks='marks + 1'}, {when='fresh > 0.5', set.greeted='greeted + 1'}, {when='t >= 1', set.dose='dose + 1'}]")
		s := enginetest.Start(t, target, c, nil)
		enginetest.Check(t, s.AdvanceTo(1.2))
		stored, err := s.Checkpoint()
		enginetest.Check(t, err)
		var file bytes.Buffer
		enginetest.Check(t, stored.Encode(&file))
		stored, err = checkpoint.Read(func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(file.Bytes())), nil }, func(err error) error { return err })
		enginetest.Check(t, err)
		m, err := target.PrepareStored(c, stored)
		enginetest.Check(t, err)
		resumed, err := target.Resume(m, stored)
		enginetest.Check(t, err)
		defer func() { enginetest.Check(t, resumed.Close()) }()

		f := enginetest.Frame(t, s, 2)
		if !slices.EqualFunc(f.Species, enginetest.Frame(t, resumed, 2).Species, slices.Equal) {
			t.Error("the resumed run differs")
		}
		for i, x := range f.Position {
			for name, from := range map[string]float64{"greeted": 0, "marks": 1, "dose": 2} {
				if math.Abs(x[0]-from) > 0.2 {
					enginetest.Near(t, fmt.Sprint(name, " at x = ", x[0]), named(s, f, name)[i], math.Min(1, math.Max(0, 1e9*(x[0]-from))), 1e-3)
				}
			}
		}
	})
}

func TestCompartmentsOfAnySize(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Open(t, target, wellMixed(4, "chemistry.sbml=../../input/sbml/testdata/organelles.xml", "species.P={initial=4, diffusivity=0.001}")...)
		expect(t, s, 2, map[string]float64{"A": 8 / math.E, "B": 8e-12 * (1 - 1/math.E), "cell": 5, "P": 22.0 / 5, "pore": 0.5})
		// At t = 3 the cell divides, with an amount 27 of P. R is then given the concentration 27/6, in the new size.
		expect(t, s, 4, map[string]float64{"A": 2, "B": 6e-12, "pore": 0, "cell": 4, "P": 32.0 / 4, "Q": 6.0 / 4, "R": 27.0 / 6 * 3 / 4})
	})
}

// Where a threshold switches a source of 1 on for good, the front runs at sqrt(D/threshold).
func TestAFrontOfEventsHasItsSpeed(t *testing.T) {
	s := enginetest.Open(t, sim.Target{Backend: sim.CPU}, "domain.size=[40, 1.6]",
		"species={u={diffusivity=1, initial='abs(x - 20) < 1', source='on > 0'}, on={}}", "events=[{when='u > 1', set.on='1 + t'}, {at=0, set.on='u'}]")
	on := named(s, enginetest.Frame(t, s, 18), "on")
	enginetest.Near(t, "the speed", 4/(on[165]-on[145]), 1, 0.02)
}

// A wave of releases waits for each in turn, so its speed shows any delay that the step adds.
func TestAWaveOfEventsKeepsItsSpeed(t *testing.T) {
	open := func(more ...string) *sim.Simulation {
		return enginetest.Open(t, sim.Target{Backend: sim.CPU}, append(more, "domain.size=[16, 1.6]",
			"species={u={diffusivity=1, initial='abs(x - 8) < 1'}, store.initial=1}", "events=[{when='u > 0.4', set={u='u + store', store=0}}]")...)
	}
	fine, automatic := open("time.step=1e-4"), open()
	want := enginetest.Statistics(t, fine, 0.6).Species[0].Mean
	enginetest.Near(t, "the released share", enginetest.Statistics(t, automatic, 0.6).Species[0].Mean, want, 0.05*want)
	if coarse := open("time.step=0.005"); len(fine.Model.Warnings) != len(coarse.Model.Warnings)-1 || !coarse.Model.Cautioned("events") {
		t.Errorf("a long step warns of %v", coarse.Model.Warnings)
	}
}

// The speed is that of the two-pool equations by finite differences at a spacing of 0.025, with a BDF solver.
func TestTheCalciumWaveHasItsSpeed(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		c, err := casefile.BuiltIn("calcium-wave", []string{"domain={size=[40, 1.25], spacing=0.25, cutoff=0.625}", "solids=[]", "species.arrival={}",
			"events=[{at=0, set.Ca='Ca + (x < 5)'}, {when='Ca > 0.6', set.arrival='t'}]"})
		enginetest.Check(t, err)
		s := enginetest.Start(t, target, c, nil)
		arrival := named(s, enginetest.Frame(t, s, 0.3), "arrival")
		enginetest.Near(t, "the speed", 10/(arrival[120]-arrival[80]), 95.5, 1.9)
	})
}
