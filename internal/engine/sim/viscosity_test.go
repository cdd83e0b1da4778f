package sim_test

import (
	"fmt"
	"math"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
)

// The wave decays as exp(-k^2 times the integral of nu), with k = 1. The species is the time.
const shearWave = `
domain = { size = ["pi/2", "2*pi"], spacing = "pi/16" }
fluid = { velocity = ["0.01*sin(y)", 0], sound_speed = 5 }
species.age.source = 1
time.end = 10
`

func TestTheStepFollowsTheViscosity(t *testing.T) {
	for _, c := range []struct {
		viscosity      string
		integral, last float64
		jump           float64 // of the species, which is timed to half a stride
	}{
		{"0.02 + 1.98*(age/10)^19", 1.19, 2, 0},
		{"if(age > 9.5, 2, 0.02)", 1.19, 2, 2},
		{"if(1 < t < 1.3, 2, 0.02)", 0.794, 0.02, 0},
	} {
		enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
			s := enginetest.Start(t, target, enginetest.Case(t, shearWave, "fluid.viscosity="+c.viscosity), nil)
			left := math.Sqrt(2*enginetest.Statistics(t, s, 10).Velocity[0].Variance()) / 0.01
			// The lattice's viscosity is 3% low for so short a wave.
			enginetest.Near(t, c.viscosity+": its integral", -math.Log(left), c.integral, 0.04*c.integral+c.jump*s.Clock.Leg.Width*float64(s.Clock.Leg.Stride)/2)
			m := s.Model
			if ratio := s.Clock.Leg.Viscosity.Planned / c.last; ratio < 0.99 || ratio > 1.3 || len(s.Warnings()) > 0 {
				t.Errorf("%s: the last step is for %g times the viscosity, and the warnings are %q", c.viscosity, ratio, s.Warnings())
			}
			if all := 10 / m.PaceAt(0, 0, 2).Limits[0].Step; float64(s.Clock.Step) > 0.7*all {
				t.Errorf("%s: %d steps, where %.0f would carry the largest value throughout", c.viscosity, s.Clock.Step, all)
			}
		})
	}
}

func TestASuddenThickeningIsStableAndToldOf(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		overrides := []string{"fluid.viscosity=if(age > 0.9, 2, 0.02)", "species.age={diffusivity=0.01}", "boundary={y_min={type='wall', flux.age=0.06}, y_max.type='wall'}"}
		s := enginetest.Start(t, target, enginetest.Case(t, shearWave, overrides...), nil)
		now := enginetest.Statistics(t, s, 6)
		if now.Viscosity.Max < 1.99 || now.Speed.Max > 0.01 || !strings.Contains(fmt.Sprint(s.Warnings()), "faster than the step could follow") {
			t.Errorf("the viscosity is up to %g, the speed %g, and the warnings are %q", now.Viscosity.Max, now.Speed.Max, s.Warnings())
		}
	})
}

func TestAGivenStepStopsAtAViscosityItCannotCarry(t *testing.T) {
	s := enginetest.Start(t, sim.Target{Backend: sim.CPU}, enginetest.Case(t, shearWave, "fluid.viscosity=0.02 + age", "time.step=0.01"), nil)
	if err := s.AdvanceTo(10); err == nil || !strings.Contains(err.Error(), "lower time.step") || !s.Model.Cautioned("viscous step") {
		t.Errorf("got %v, after %q", err, s.Warnings())
	}
}

func TestANegativeViscosityTellsItsPlaceAndTime(t *testing.T) {
	told := regexp.MustCompile(`at t = (\S+) fluid.viscosity has turned negative.* x = (\S+), y = (\S+)`)
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		for _, velocity := range []string{"[0.01, 0]", "[0, 0]"} {
			s := enginetest.Open(t, target, "domain.origin=[10, 0]", "fluid.velocity="+velocity, "fluid.viscosity=1 - 20*t*exp(-(x - 12.1)^2 - (y - 0.7)^2)", "time.end=1")
			var err error
			for n := 1.0; n <= 3 && err == nil; n++ {
				err = s.AdvanceTo(0.0255 * n)
			}
			found := told.FindStringSubmatch(fmt.Sprint(err))
			if found == nil {
				t.Fatalf("got %v", err)
			}
			for i, want := range [][2]float64{{0.0505, 0.0006}, {12.1, 0.01}, {0.7, 0.01}} {
				got, _ := strconv.ParseFloat(found[i+1], 64)
				enginetest.Near(t, err.Error(), got, want[0], want[1])
			}
		}
	})
}

// A thick stream enters beside a thin one, and the post's surface thickens both.
const thickening = `
domain = { size = [4.8, 2.4], spacing = 0.2 }
fluid = { viscosity = "0.1 + 2*gel^2 + 0.2*x*t", sound_speed = "auto" }
species.gel = { diffusivity = 0.05, initial = "0.5*random()", source = "1 - gel" }
boundary.x_min = { type = "inlet", velocity = [1, 0], value.gel = "0.4*(y > 1.2)" }
boundary.x_max.type = "outlet"
boundary.y_min.type = "wall"
boundary.y_max.type = "wall"
solids = [{ name = "post", distance = "hypot(x - 2.5, y - 1) - 0.6", flux.gel = 0.2 }]
measure = { drag.force = "post", shear.force = "y_min" }
time.end = 1
`

func TestAVaryingViscosityResumesExactlyAndBothEnginesAgree(t *testing.T) {
	c := enginetest.Case(t, thickening)
	var rows []map[string]float64
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		unbroken := enginetest.Start(t, target, c, nil)
		rows = append(rows, row(t, unbroken, 0.03))
		enginetest.Check(t, unbroken.Plan(0.06))
		resumed := restore(t, unbroken, c)
		for _, s := range []*sim.Simulation{unbroken, resumed} {
			for s.Clock.InLeg() {
				enginetest.Check(t, s.Continue())
			}
		}
		if !reflect.DeepEqual(enginetest.Frame(t, unbroken, 0.06), enginetest.Frame(t, resumed, 0.06)) {
			t.Error("the resumed run differs")
		}
	})
	for name, value := range rows[0] {
		enginetest.Near(t, name, value, rows[len(rows)-1][name], 2e-3*max(1, math.Abs(value)))
	}
}

// The test above holds the GPU engine to the same forces.
func TestTheWallsOfTwoLayersFeelOneStress(t *testing.T) {
	const stress = 1 / (1.6/3 + 1.6/9)
	s := enginetest.Open(t, sim.Target{Backend: sim.CPU}, "domain.size=[1.6, 3.2]", "fluid.viscosity=if(y < 1.6, 3, 9)", "fluid.velocity=['min(0.75*y, 0.8 + 0.25*y)/1.6', 0]",
		"boundary={y_min.type='wall', y_max={type='wall', velocity=[1, 0]}}", "measure={low.force='y_min', high.force='y_max'}")
	row(t, s, 0.3)
	forces := row(t, s, 0.35)
	enginetest.Near(t, "the stress below", forces["low_x"]/1.6, stress, 0.03*stress)
	enginetest.Near(t, "the stress above", forces["high_x"]/1.6, -stress, 0.03*stress)
}
