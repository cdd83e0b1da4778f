package sim_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
)

// A plug of speed 1 enters a slit of width 2.4.
const slit = `
domain = { size = [6, 2.4], spacing = 0.2 }
fluid = { viscosity = 0.1, sound_speed = "auto" }
species.A = { diffusivity = 0.02 }
boundary.x_min = { type = "inlet", velocity = [1, 0], value.A = 1 }
boundary.x_max = { type = "outlet", pressure = 5 }
boundary.y_min.type = "wall"
boundary.y_max.type = "wall"
time.end = 4
`

const (
	step  = "solids=[{distance='max(x - 2, y - 0.8)'}]" // it covers a third of the inlet
	noisy = "fluid={viscosity=0.3, kT=0.01, sound_speed=25}"
)

// An incompressible fluid carries the same volume through each section, so the integral of
// its velocity is the inflow times the length.
func TestWhatEntersFlowsThrough(t *testing.T) {
	for name, c := range map[string]struct {
		overrides []string
		along     string
		flow      float64
	}{
		"a step":     {[]string{step}, "vx", 1.6},
		"with noise": {[]string{step, noisy}, "vx", 1.6},
		"down y, into a narrower outlet": {[]string{
			"domain.size=[2.4, 6]", "solids=[{distance='max(x - 0.8, y - 2)'}]",
			"boundary={y_max={type='inlet', velocity=[0, -1]}, y_min={type='outlet'}, x_min={type='wall'}, x_max={type='wall'}}",
		}, "vy", -2.4},
	} {
		t.Run(name, func(t *testing.T) {
			enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
				s := enginetest.Start(t, target, enginetest.Case(t, slit, append(c.overrides, "measure.flow.integral="+c.along)...), nil)
				flow := 0.0
				for k := range 20 {
					flow += row(t, s, 1+0.05*float64(k))["flow"] / 6 / 20
				}
				enginetest.Near(t, "the flow over the inflow", flow/c.flow, 1, 0.02)
			})
		})
	}
}

func TestTheEnginesRecycleAlike(t *testing.T) {
	for _, overrides := range [][]string{
		{step, "boundary.x_min.velocity=['1 + 0.3*y*sin(5*t)', 0.1]"},
		{step, noisy},
		{"domain.size=[3.2, 1.6, 1.6]", "boundary.x_min.velocity=['1 + 0.1*y + 0.17*z', 0, 0]", "fluid.sound_speed=12"},
	} {
		differences, err := sim.Compare(enginetest.Case(t, slit, overrides...), enginetest.GPU(t), 60)
		enginetest.Check(t, err)
		for _, d := range differences {
			enginetest.Near(t, fmt.Sprint(overrides, d.Field), d.Relative(), 0, sim.Agreement)
		}
	}
}

func TestAnInflowResumesExactly(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		for _, overrides := range [][]string{{step}, {step, noisy}} {
			c := enginetest.Case(t, slit, overrides...)
			unbroken := enginetest.Start(t, target, c, nil)
			enginetest.Check(t, unbroken.AdvanceTo(0.2))
			resumed := restore(t, unbroken, c)
			if !reflect.DeepEqual(enginetest.Frame(t, unbroken, 0.5), enginetest.Frame(t, resumed, 0.5)) {
				t.Error(overrides, "the resumed run differs")
			}
		}
	})
}

func TestAnInflowThatCannotBeIsRefused(t *testing.T) {
	for want, overrides := range map[string][]string{
		"has no way to the outlet":       {"solids=[{distance='abs(x - 3) - 0.5'}]"},
		"an outlet takes no velocity":    {"boundary.x_max.velocity=[1, 0]"},
		"needs an inlet with a velocity": {"boundary.x_min={type='inlet'}"},
		"set boundary.x_max.pressure":    {"fluid.background_pressure=1"},
		"only one axis":                  {"boundary.y_min={type='inlet', velocity=[0, 1]}", "boundary.y_max.type=outlet"},
		"is covered by solids":           {"solids=[{distance='x - 1'}]"},
		"not a finite number":            {"boundary.x_min.velocity=['sqrt(y - 1)', 0]"},
		"must enter straight":            {noisy, "boundary.x_min.velocity=[1, 0.1]"},
		"must run straight for a cut":    {noisy, "solids=[{distance='hypot(x - 0.9, y - 1) - 0.6'}]"},
	} {
		c, err := casefile.Parse("slit.toml", []byte(slit), overrides)
		if err == nil {
			_, _, err = model.New(c, nil)
		}
		if !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want %q", overrides, err, want)
		}
	}
}

func TestAnOutletThatWillNotHoldIsWarnedOf(t *testing.T) {
	const fork = "solids=[{distance='max(3 - x, abs(y - 1.2) - 0.4)'}]"
	for _, c := range []struct {
		want      string
		warns     bool
		overrides []string
	}{
		{"shares of the flow", true, []string{noisy, fork}},
		{"shares of the flow", false, []string{fork}},
		{"shares of the flow", false, []string{noisy, step}},
		{"will lag", true, []string{"boundary.x_min.velocity=['sin(5*t)', 0]", "fluid.sound_speed=20"}},
		{"will lag", false, []string{"boundary.x_min.velocity=['sin(5*t)', 0]"}},
	} {
		m, _, err := model.New(enginetest.Case(t, slit, c.overrides...), nil)
		enginetest.Check(t, err)
		if strings.Contains(fmt.Sprint(m.Warnings), c.want) != c.warns {
			t.Errorf("%v warns %q", c.overrides, m.Warnings)
		}
	}
}
