package sim_test

import (
	"strings"
	"testing"

	"sdpd/cases"
	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
)

func count(warnings []string, text string) (n int) {
	for _, warning := range warnings {
		if strings.Contains(warning, text) {
			n++
		}
	}
	return n
}

// No forecast shows these, since the force or the front comes of the reactions or the flow.
func TestTheRunWarnsOnce(t *testing.T) {
	for want, overrides := range map[string][]string{
		"raise fluid.sound_speed to":    {"fluid={viscosity=0.3, sound_speed=3, acceleration=[0.2, 0]}", "solids=[{distance='hypot(x - 4, y - 4) - 1.3'}]", "domain.size=[4.8, 8]"},
		"a hole has opened":             {closedBox, "fluid={viscosity=0.05, sound_speed=4, scheme='sdpd', background_pressure=-3, kT=1e-6}"},
		"too coarse for the Reynolds":   {"fluid={viscosity=0.004, sound_speed=10, acceleration=['sin(pi*y/1.6)*(t < 1)', 'sin(pi*x/1.6)*(t < 1)']}"},
		"from one particle to the next": {"species.A={diffusivity=0.2, source='1000*((x < 1) - A)'}"},
	} {
		t.Run(want, func(t *testing.T) {
			enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
				s := enginetest.Open(t, target, append(overrides, "time.end=6")...)
				before := s.Warnings()
				for time := 0.5; time <= 6; time += 0.5 {
					enginetest.Check(t, s.AdvanceTo(time))
				}
				if count(before, want) != 0 || count(s.Warnings(), want) != 1 {
					t.Errorf("got %q, then %q", before, s.Warnings())
				}
			})
		})
	}
}

func TestNoBuiltInCaseWarnsAhead(t *testing.T) {
	for _, name := range cases.Names() {
		c, err := casefile.BuiltIn(name, nil)
		enginetest.Check(t, err)
		m, _, err := model.New(c, nil)
		if enginetest.Check(t, err); len(m.Warnings) > 0 {
			t.Errorf("%s: %q", name, m.Warnings)
		}
	}
}
