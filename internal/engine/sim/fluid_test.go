package sim_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/model"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
)

// allPairsDensity tries every particle and every image of it.
func allPairsDensity(m *model.Model, positions []particle.Vector, i int) (density float64) {
	h, w0 := m.Domain.Cutoff, map[int]float64{2: 5 / math.Pi, 3: 105 / (16 * math.Pi)}[m.Dim]
	for _, x := range positions {
		for shift := range geometry.Cube(m.Dim, 1) {
			squared := 0.0
			for a, size := range m.Domain.Size[:m.Dim] {
				image := x[a] + float64(shift[a])*size
				if m.Walled(a) && shift[a] != 0 {
					image = float64(shift[a]+1)*size - x[a]
				}
				squared += (image - positions[i][a]) * (image - positions[i][a])
			}
			if q := math.Sqrt(squared) / h; q < 1 {
				density += m.Mass * w0 / math.Pow(h, float64(m.Dim)) * (1 + 3*q) * (1 - q) * (1 - q) * (1 - q)
			}
		}
	}
	return density
}

func scatter(random *rand.Rand, box particle.Vector) func(*particle.State) {
	return func(s *particle.State) {
		for i := range s.Position {
			for a, size := range box {
				switch s.Position[i][a] = random.Float64() * size; {
				case i%4 == 0: // a cluster across the box's corner
					s.Position[i][a] = math.Mod(9+0.15*random.NormFloat64(), 1) * size
				case i%50 == 1: // on another particle
					s.Position[i][a] = s.Position[i-1][a]
				}
			}
		}
	}
}

// A pair that is missed or met twice shows in the density, unless it lies within 3% of the cutoff.
func TestNeighboursGiveTheDensityOfAllPairs(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		random := rand.New(rand.NewPCG(1, 2))
		for trial := range 6 {
			size := fmt.Sprintf(`domain.size=["0.2*%d", "0.2*%d"]`, 8+random.IntN(30)*(trial%2), 8+random.IntN(30))
			if trial >= 4 {
				size = fmt.Sprintf(`domain.size=[1.6, "0.2*%d", 1.6]`, 8+random.IntN(4))
			}
			overrides := []string{size, "fluid.kT=1", fmt.Sprint("domain.cutoff=", 0.8-0.13*float64(trial%2))}
			if trial%3 == 2 {
				overrides = append(overrides, "boundary={x_min={type='wall'}, x_max={type='wall'}, y_min={type='wall'}, y_max={type='wall'}}")
			}
			c := enginetest.Case(t, enginetest.Box, overrides...)
			s := enginetest.Start(t, target, c, scatter(random, c.Domain.Size))
			f := enginetest.Frame(t, s, 0)
			for i := 0; i < len(f.Density); i += 1 + len(f.Density)/300 {
				want := allPairsDensity(s.Model, f.Position, i)
				enginetest.Near(t, fmt.Sprint(overrides, " density ", i), f.Density[i], want, 2e-6*want)
			}
		}
	})
}

// Particles stand in couples, each out of reach of the others.
func TestPairForcesAreOpposite(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		for _, bulk := range []string{"6", "1"} {
			random := rand.New(rand.NewPCG(3, 4))
			c := enginetest.Case(t, enginetest.Box, "domain.size=[12.8, 12.8]", "domain.cutoff=0.4", "fluid.kT=1", "fluid.bulk_viscosity="+bulk)
			const couples = 12
			s := enginetest.Start(t, target, c, func(s *particle.State) {
				for i := range s.Position {
					s.Position[i][1] = 2 + s.Position[i][1]*0.75 // clears a strip
				}
				for k := range couples {
					distance, angle := 0.35*float64(k)/couples, 2*math.Pi*random.Float64()
					s.Position[2*k] = particle.Vector{float64(k) + 0.4, 0.8}
					s.Position[2*k+1] = particle.Vector{float64(k) + 0.4 + distance*math.Cos(angle)/2, 0.8 + distance*math.Sin(angle)}
				}
			})
			s.Engine.Accelerate(model.Span{Width: 1e-3})
			state, err := s.State()
			enginetest.Check(t, err)
			for k := range couples {
				a, b := state.Acceleration[2*k], state.Acceleration[2*k+1]
				if a[0] != -b[0] || a[1] != -b[1] || k > 0 && a[0] == 0 {
					t.Errorf("bulk viscosity %s, couple %d: %v and %v", bulk, k, a, b)
				}
			}
		}
	})
}

func TestMomentumAndSpeciesAreConserved(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Open(t, target, "fluid.kT=1", "fluid.bulk_viscosity=4", "time.step=0.001", "domain.size=[2.4, 2.4]",
			"species.C={diffusivity='0.5 + C', initial='random()'}")
		before, after := enginetest.Statistics(t, s, 0), enginetest.Statistics(t, s, 10)
		drift := math.Hypot(after.Velocity[0].Mean, after.Velocity[1].Mean) / math.Sqrt(s.Model.Fluid.KT/s.Model.Mass)
		gain := after.Species[0].Mean/before.Species[0].Mean - 1
		t.Logf("after %d steps the mean velocity is %.1e of the thermal one, and the total of C has changed by %.1e", s.Clock.Step, drift, gain)
		rounding := map[string]float64{sim.GPU: 6e-8, sim.CPU: 1.1e-16}[target.Backend]
		enginetest.Near(t, "the mean velocity", drift, 0, rounding*math.Sqrt(10_000))
		enginetest.Near(t, "the change of C", gain, 0, rounding*math.Sqrt(10_000))
	})
}

func TestASeedRepeatsBitForBit(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		cores := 0
		run := func(seed string) *particle.Frame {
			cores++ // nor may their number matter
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
			return enginetest.Frame(t, enginetest.Open(t, target, "fluid.kT=1", "domain.size=[6, 6]", "time.seed="+seed, "species.C={diffusivity=1, initial='x'}"), 0.2)
		}
		if first := run("1"); !reflect.DeepEqual(first, run("1")) || reflect.DeepEqual(first, run("2")) {
			t.Error("one seed gives two results, or two seeds one")
		}
	})
}

// Each step adds a hundredth of the velocity's last place.
func TestAWeakForceAndASlowDriftAreNotLost(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Open(t, target, "domain.size=[1.6, 1.6]", "fluid.sound_speed=1e-3", "fluid.viscosity=1e-9", "time.step=0.001",
			"fluid.velocity=[1.5, 1e-8]", "fluid.acceleration=[2e-6, 0]")
		start, end := enginetest.Frame(t, s, 0), enginetest.Frame(t, s, 4)
		enginetest.Near(t, "the gain in speed", end.Velocity[0][0]-1.5, 8e-6, 8e-7)
		enginetest.Near(t, "the drift", end.Position[0][1]-start.Position[0][1], 4e-8, 4e-9)
		enginetest.Near(t, "the squared displacement, over 3 laps", enginetest.Statistics(t, s, 4).SquaredDisplacement.Mean, 36, 1e-3)
	})
}

func TestAutomaticStepKeepsWithinEachLimit(t *testing.T) {
	for cause, overrides := range map[string][]string{
		"acoustic": {"fluid.kT=0.025"}, "viscous": {"fluid.kT=0.025", "fluid.sound_speed=10"}, "thermal": {"fluid.kT=5"},
		"diffusive": {"species.C.diffusivity=100"}, "surface": {walls, "species.C.initial=1", "boundary.y_min.flux.C=-C"},
		"forcing": {"species.C={diffusivity=0.01, source='sin(50*t)'}"},
	} {
		m, _, err := sim.Target{Backend: sim.CPU}.Prepare(enginetest.Case(t, enginetest.Box, overrides...))
		enginetest.Check(t, err)
		if limit := m.Pace(0, 0).Limits[0]; limit.Cause != cause || cause == "acoustic" && limit.Step < 0.004 {
			t.Errorf("%v: got %v, want %s", overrides, limit, cause)
		}
	}
}
