package sim_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/model"
)

// strip has 20 columns of particles, and nothing varies along y.
const strip = "domain.size=[4, 1.6]"

// exactly solves dC/dt = lap C - k C + source(x) on the strip, mode by mode, with the
// lattice's own operator. It has no step, and so no splitting.
func exactly(m *model.Model, k, time float64, source func(x float64) float64) []float64 {
	const n, dx = 20, 0.2
	values := make([]float64, n)
	for mode := range n {
		wave, rate, amplitude := 2*math.Pi*float64(mode)/n, k, complex128(0)
		for _, tap := range m.Lattice.Taps {
			rate += 2 * tap.F * (1 - math.Cos(wave*float64(tap.Offset[0]))) / (m.Lattice.Density * m.Lattice.Density * dx * dx)
		}
		for i := range n {
			amplitude += cmplx.Rect(source((float64(i)+0.5)*dx)/n, -wave*float64(i))
		}
		for i := range n {
			values[i] -= real(amplitude*cmplx.Rect(1, wave*float64(i))) * math.Expm1(-rate*time) / rate
		}
	}
	return values
}

func TestSharpSourcesAreNotSplit(t *testing.T) {
	for name, c := range map[string]struct {
		k, on, end float64
		more       []string
	}{
		"slow decay":        {0.2, 0, 20, nil},
		"fast decay":        {300, 0, 20, nil},
		"switched on late":  {20, 19.8, 20, nil},
		"in a moving fluid": {60, 0, 1, []string{"fluid={velocity=[0, 0.1], viscosity=0.1, sound_speed=1}"}},
	} {
		t.Run(name, func(t *testing.T) {
			enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
				source := fmt.Sprintf("(abs(x - 2.1) < 0.1) - %g*C", c.k)
				if c.on > 0 {
					source = fmt.Sprintf("(t > %g)*", c.on) + source
				}
				s := enginetest.Open(t, target, append(c.more, strip, "species.C={diffusivity=1, source='"+source+"'}", fmt.Sprint("time.end=", c.end))...)
				want := exactly(s.Model, c.k, c.end-c.on, func(x float64) float64 { return max(0, 1-math.Round(math.Abs(x-2.1)/0.2)) })
				miss := floats.Distance(enginetest.Frame(t, s, c.end).Species[0][:len(want)], want, math.Inf(1))
				enginetest.Near(t, "the largest error", miss, 0, 1e-3*slices.Max(want))
				if longest := c.end / s.Model.FirstStep(); float64(s.Clock.Step) > longest+150 {
					t.Errorf("it takes %d steps, where %.0f are stable", s.Clock.Step, longest)
				}
			})
		})
	}
}

func TestATighterToleranceIsMet(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Open(t, target, strip, "species.C={diffusivity=1, source='(abs(x - 2.1) < 0.1) - 3*C'}", "time.tolerance=1e-5")
		want := exactly(s.Model, 3, 0.1, func(x float64) float64 { return max(0, 1-math.Round(math.Abs(x-2.1)/0.2)) })
		enginetest.Near(t, "the largest error", floats.Distance(enginetest.Frame(t, s, 0.1).Species[0][:len(want)], want, math.Inf(1)), 0, 1e-5*slices.Max(want))
	})
}

// The pairs form at once, and then spread as fast as the single ones, so the total spreads as if nothing reacted.
func TestAFastReactionOfASharpStartConserves(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Open(t, target, strip, "reactions=[{equation='2 A <-> B', k=1e7, k_reverse=1e3}]",
			"species={A={diffusivity=1, initial='abs(x - 2.1) < 0.1'}, B={diffusivity=1}, inert={diffusivity=1, initial='abs(x - 2.1) < 0.1'}}")
		f := enginetest.Frame(t, s, 0.5)
		for i, inert := range f.Species[2] {
			enginetest.Near(t, "the total", f.Species[0][i]+2*f.Species[1][i], inert, 2e-6)
		}
	})
}

func TestAControlledRunResumesExactly(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		for _, species := range []string{"species.C={diffusivity=1, initial='x < 1'}", "species.C={diffusivity=1, source='(abs(x - 2.1) < 0.1) - 0.2*C'}"} {
			c := enginetest.Case(t, enginetest.Box, strip, species)
			unbroken := enginetest.Start(t, target, c, nil)
			enginetest.Check(t, unbroken.Plan(1))
			enginetest.Check(t, unbroken.Continue())
			resumed := restore(t, unbroken, c)
			for _, s := range []*sim.Simulation{unbroken, resumed} {
				for s.Clock.InLeg() {
					enginetest.Check(t, s.Continue())
				}
			}
			if !reflect.DeepEqual(enginetest.Frame(t, unbroken, 1), enginetest.Frame(t, resumed, 1)) {
				t.Errorf("%s: the resumed run differs", species)
			}
		}
	})
}

func TestAFluxThatDiffusionHoldsBackKeepsTheStep(t *testing.T) {
	step := func(flux string) float64 {
		m, _, err := model.New(enginetest.Case(t, enginetest.Box, walls, "species.C.diffusivity=1 + 0.1*x", "boundary.y_min.flux.C="+flux), nil)
		enginetest.Check(t, err)
		return m.FirstStep()
	}
	for flux, least := range map[string]float64{"-0.5*C": 0.9, "-1e6*C": 1 / 2.71, "-C^2": 1 / 2.71} {
		if ratio := step(flux) / step("1"); ratio < least {
			t.Errorf("the flux %s leaves %.3g of the step", flux, ratio)
		}
	}
}

// A wave of 80 spacings decays slowly beside the shortest, whose rate bounds the step.
func TestSlowDiffusionTakesLongStepsUnlessItIsFaint(t *testing.T) {
	const n, dx, end = 80, 0.2, 50.0
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		for base, long := range map[float64]bool{0: true, 100: false} {
			s := enginetest.Open(t, target, "domain.size=[16, 1.6]", fmt.Sprint("time.end=", end), "output.every=100",
				fmt.Sprintf("species.C={diffusivity=1, initial='%g + cos(pi*x/8)', source='0.14*(C - %[1]g)'}", base))
			lattice, rate := &s.Model.Lattice, -0.14
			for _, tap := range lattice.Taps {
				rate += 2 * tap.F * (1 - math.Cos(2*math.Pi/n*float64(tap.Offset[0]))) / (lattice.Density * lattice.Density * dx * dx)
			}
			for i, c := range enginetest.Frame(t, s, end).Species[0][:n] {
				enginetest.Near(t, "C", c, base+math.Cos(2*math.Pi/n*(float64(i)+0.5))*math.Exp(-rate*end), 2e-4)
			}
			if stages := len(s.Model.DiffusionStages(s.Clock.Leg.Width)); (stages > 3) != long {
				t.Errorf("on a value of %g, a step has %d stages", base, stages)
			}
		}
	})
}
