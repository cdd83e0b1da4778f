package sim_test

import (
	"bytes"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
)

const closedBox = "boundary={x_min={type='wall'}, x_max={type='wall'}, y_min={type='wall'}, y_max={type='wall'}}"

func TestAFluidRestsUnderGravity(t *testing.T) {
	for name, overrides := range map[string][]string{
		"walls":             {closedBox, "fluid.acceleration=[0, -1]"},
		"a post, askew":     {closedBox, "fluid.acceleration=[0.6, -0.8]", "solids=[{distance='hypot(x - 1.5, y - 1.3) - 0.7'}]"},
		"a round vessel":    {"domain.size=[4.4, 4.4]", "fluid.acceleration=[0, -1]", "solids=[{distance='1.4 - hypot(x - 2.2, y - 2.2)'}]"},
		"a stable layering": {walls, "species.salt.initial=1 - y/3.2", "fluid.acceleration=[0, '-salt']"},
		"3D":                {"domain.size=[1.6, 3.2, 1.6]", walls, "fluid.acceleration=[0, -1, 0]"},
	} {
		t.Run(name, func(t *testing.T) {
			enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
				s := enginetest.Open(t, target, append(overrides, "fluid.viscosity=0.005", "fluid.sound_speed=auto")...)
				start, end := enginetest.Frame(t, s, 0), map[int]float64{2: 3, 3: 0.5}[s.Model.Dim]
				for _, time := range []float64{end / 30, end} {
					enginetest.Near(t, "the speed", enginetest.Statistics(t, s, time).Speed.Max, 0, 0.01*math.Sqrt(3.2))
				}
				enginetest.Near(t, "the furthest move, in spacings", sim.Differences(s.Model, start, enginetest.Frame(t, s, end))[0].Relative(), 0, 0.05)
			})
		})
	}
}

const swirl = "fluid={viscosity=0.02, sound_speed=10, velocity=['sin(pi*y/1.6) + 0.3', 'sin(pi*x/1.6 + 1)']}"

func TestShiftingKeepsTotalsAndBounds(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		for _, surfaces := range [][]string{nil, {walls, "solids=[{distance='hypot(x - 1.5, y - 1.3) - 0.7'}]"}} {
			s := enginetest.Open(t, target, append(surfaces, swirl, "species={even={initial=0.3}, sharp={initial='x < 1'}, rough={initial='random()'}}")...)
			before, after := enginetest.Statistics(t, s, 0), enginetest.Statistics(t, s, 1.5)
			rounding := map[string]float64{sim.GPU: 1e-7, sim.CPU: 1e-14}[target.Backend]
			for k, was := range before.Species {
				now := after.Species[k]
				enginetest.Near(t, "a mean", now.Mean, was.Mean, rounding)
				if now.Min < was.Min-rounding || now.Max > was.Max+rounding {
					t.Errorf("species %d has left its range: %+v", k, now)
				}
			}
			if after.Species[2].Variance() == before.Species[2].Variance() {
				t.Error("nothing has been shifted")
			}
			if surfaces == nil {
				enginetest.Near(t, "the mean velocity", after.Velocity[0].Mean, 0.3, 10*rounding)
			}
		}
	})
}

// The Arnold-Beltrami-Childress flow keeps its shape, and decays as exp(-nu k^2 t).
func TestABeltramiFlowDecays(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		const k = 2 * math.Pi / 4
		s := enginetest.Open(t, target, "domain.size=[4, 4, 4]", "parameters.k=2*pi/4", "fluid={viscosity=0.1, sound_speed=20}",
			"fluid.velocity=['sin(k*z) + cos(k*y)', 'sin(k*x) + cos(k*z)', 'sin(k*y) + cos(k*x)']")
		enginetest.Near(t, "the rms of vx", math.Sqrt(enginetest.Statistics(t, s, 0.6).Velocity[0].Variance()), math.Exp(-0.1*k*k*0.6), 0.02)
	})
}

// Between a cylinder of radius a that turns at the rate 1 and a fixed one of radius b,
// the speed is a^2 (b^2/r - r)/(b^2 - a^2).
func TestCircularCouetteFlow(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		const a, b = 1.4, 3.4
		s := enginetest.Open(t, target, "domain={size=[8, 8], origin=[-4, -4], spacing=0.2}", "fluid={viscosity=1, sound_speed='auto'}",
			"solids=[{distance='hypot(x, y) - 1.4', velocity=['-y', 'x']}, {distance='3.4 - hypot(x, y)'}]")
		f, squares := enginetest.Frame(t, s, 2.5), 0.0
		for i, x := range f.Position {
			r := math.Hypot(x[0], x[1])
			rate := a * a * (b*b/(r*r) - 1) / (b*b - a*a)
			if squares += math.Pow(math.Hypot(f.Velocity[i][0]+rate*x[1], f.Velocity[i][1]-rate*x[0]), 2); r < a-0.01 || r > b+0.01 {
				t.Errorf("a particle is at the radius %g", r)
			}
		}
		enginetest.Near(t, "the rms error", math.Sqrt(squares/float64(len(f.Position))), 0, 0.02*a)
	})
}

// The forecast is of a force that has just begun, and the flow outgrows it.
func TestTheSoundSpeedRisesAsItMust(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Open(t, target, "fluid={viscosity=0.08, sound_speed='auto', acceleration=['(t > 1)*sin(pi*y/1.6)', 0]}")
		now := enginetest.Statistics(t, s, 15)
		const steady = 1 / (0.08 * math.Pi * math.Pi / (1.6 * 1.6))
		enginetest.Near(t, "the fastest speed", now.Speed.Max, steady, 0.1*steady)
		if c := s.SoundSpeed(); c < 8*now.Speed.Max || c > 25*now.Speed.Max {
			t.Errorf("the sound speed is %g for a speed of %g", c, now.Speed.Max)
		}
	})
}

// A case that gives the longest step that is allowed must run in either scheme.
func TestTheShiftedSchemeIsStableAtTheLongestStep(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		for _, viscosity := range []string{"0.001", "0.5", "5"} {
			overrides := []string{walls, "fluid={sound_speed=10, velocity=['random()/100', 'random()/100']}", "fluid.viscosity=" + viscosity}
			m, _, err := model.New(enginetest.Case(t, enginetest.Box, overrides...), nil)
			enginetest.Check(t, err)
			s := enginetest.Open(t, target, append(overrides, fmt.Sprint("time.step=", m.Pace(0, 0).Stable.Step))...)
			enginetest.Near(t, "the speed at a viscosity of "+viscosity, enginetest.Statistics(t, s, 300*s.Model.Time.Step).Speed.Max, 0, 0.01)
		}
	})
}

func restore(t *testing.T, s *sim.Simulation, c *casefile.Case) *sim.Simulation {
	t.Helper()
	stored, err := s.Checkpoint()
	enginetest.Check(t, err)
	var file bytes.Buffer
	enginetest.Check(t, stored.Encode(&file))
	stored, err = checkpoint.Decode(file.Bytes())
	enginetest.Check(t, err)
	m, err := s.Target.PrepareStored(c, stored)
	enginetest.Check(t, err)
	restored, err := s.Target.Resume(m, stored)
	enginetest.Check(t, err)
	t.Cleanup(func() { enginetest.Check(t, restored.Close()) })
	return restored
}

func TestTheShiftedSchemeResumesExactly(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		c := enginetest.Case(t, enginetest.Box, walls, swirl, "fluid.sound_speed=auto", "fluid.acceleration=[1, -1]",
			"solids=[{distance='hypot(x - 1.5, y - 1.3) - 0.7'}]", "species.A={diffusivity=0.01, initial='x', source='-A^2'}")
		unbroken := enginetest.Start(t, target, c, nil)
		first := unbroken.SoundSpeed()
		enginetest.Check(t, unbroken.AdvanceTo(0.1))
		enginetest.Check(t, unbroken.Plan(0.3))
		resumed := restore(t, unbroken, c)
		for _, s := range []*sim.Simulation{unbroken, resumed} {
			for s.Clock.InLeg() {
				enginetest.Check(t, s.Continue())
			}
		}
		if !reflect.DeepEqual(enginetest.Frame(t, unbroken, 0.3), enginetest.Frame(t, resumed, 0.3)) || !slices.Equal(unbroken.Warnings(), resumed.Warnings()) {
			t.Error("the resumed run differs")
		}
		if resumed.SoundSpeed() <= first {
			t.Error("the sudden start has not raised the sound speed")
		}
	})
}

// Births add a Poisson number in each run. With the same noise twice, the variance would be 20.
func TestARunFromAStateDrawsFreshNoise(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		overrides := []string{"domain.size=[10, 10]", "chemistry.molecules=1", "species.A={}", "reactions=[{equation='-> A', k=5}]"}
		s := enginetest.Open(t, target, overrides...)
		for runs := 2.0; runs <= 3; runs++ {
			enginetest.Check(t, s.AdvanceTo(1))
			stored, err := s.Checkpoint()
			enginetest.Check(t, err)
			path := filepath.Join(t.TempDir(), "checkpoint")
			enginetest.Check(t, stored.Save(path))
			next := append(slices.Clone(overrides), "start.state="+path)
			s = enginetest.Open(t, target, next...)
			enginetest.Near(t, "the variance", enginetest.Statistics(t, s, 1).Species[0].Variance(), 5*runs, 0.5*runs)
			if !reflect.DeepEqual(enginetest.Frame(t, s, 1), enginetest.Frame(t, enginetest.Open(t, target, next...), 1)) {
				t.Error("the run does not repeat")
			}
		}
	})
}
