package model_test

import (
	"regexp"
	"strings"
	"testing"

	"sdpd/internal/model/modeltest"
)

var remedy = regexp.MustCompile(`(?:raise|lower) ([a-z_.]+) to ("[^"]*"|[0-9.e+-]*[0-9])|set (fluid.scheme) = ("[a-z]*")`)

func TestAMovementInTheLastDigitsNamesTheCPUEngine(t *testing.T) {
	if m, _ := modeltest.Build(t, "species={A={initial=1.68, source='1.68 - A + 1e-5'}}"); len(m.Cautions) != 1 || !strings.Contains(m.Cautions[0].Text, "--backend cpu") {
		t.Errorf("got %q", m.Warnings)
	}
}

// Each case warns once, and not at all once its advice is taken.
func TestWarningsNameAKeyAndAValueThatServe(t *testing.T) {
	const vortices = "fluid.velocity=['sin(pi*y/4)', 'sin(pi*x/4)']"
	for want, overrides := range map[string][]string{
		"the density may stray":       {modeltest.Closed, "fluid.acceleration=[0, -100]"},
		"times the steps needed":      {"fluid={viscosity=0.01, velocity=['sin(pi*y/4)/100', 0]}"},
		"too coarse for the Reynolds": {"fluid={viscosity=0.005, sound_speed=15}", vortices},
		"damps a flow":                {"fluid={viscosity=0.1, sound_speed=15, scheme='sdpd'}", vortices},
		"too coarse for solids[1]":    {"fluid.acceleration=[1, 0]", "solids=[{distance='hypot(x - 4, y - 4) - 0.8'}]"},
		"lower domain.cutoff":         {"domain={size=[12, 12], spacing=0.2, cutoff=1.6}", "fluid.acceleration=[1, 0]", "solids=[{distance='hypot(x - 6, y - 6) - 2'}]"},
		"too coarse for the gaps":     {"fluid.acceleration=[1, 0]", "solids=[{distance='0.4 - abs(y - 4)'}]"},
		"a reaction front of A":       {"species={A={diffusivity=0.1, initial='x < 1', source='5*A*(1 - A)'}}"},
		"a reaction front of B":       {modeltest.Channel, "boundary.y_min.value.B=1", "species={B={diffusivity=0.1, source='-5*B'}}"},
		"under the fluid's weight":    {modeltest.Closed, "fluid={scheme='sdpd', acceleration=[0, -1]}"},
		"with so short a cutoff":      {"domain.cutoff=0.4", "fluid.velocity=['sin(pi*y/4)', 0]"},
	} {
		m, _ := modeltest.Build(t, overrides...)
		if len(m.Cautions) != 1 || !strings.Contains(m.Cautions[0].Text, want) || !remedy.MatchString(m.Cautions[0].Text) {
			t.Errorf("got %q, want %s", m.Warnings, want)
			continue
		}
		advice := remedy.FindStringSubmatch(m.Cautions[0].Text)
		if mended, _ := modeltest.Build(t, append(overrides, advice[1]+advice[3]+"="+advice[2]+advice[4])...); len(mended.Cautions) > 0 {
			t.Errorf("after %q it says %q", advice[0], mended.Warnings)
		}
	}
}

func TestAnIdleInletWarns(t *testing.T) {
	const channel = "boundary={x_min.type='inlet', x_max.type='outlet', y_min.type='wall', y_max.type='wall'}"
	for more, want := range map[string]string{
		"": "nothing flows in at boundary.x_min", "boundary.x_min.velocity=[1,0]": "",
	} {
		m, _ := modeltest.Build(t, append([]string{channel, "fluid.sound_speed=auto"}, strings.Fields(more)...)...)
		if got := strings.Join(m.Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", more, got, want)
		}
	}
}
