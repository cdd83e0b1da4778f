package model_test

import (
	"fmt"
	"strings"
	"testing"

	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/modeltest"
)

func TestABadViscosityIsRefusedByName(t *testing.T) {
	for want, overrides := range map[string][]string{
		"is -0.9 at the start, at x = 0.1":    {"fluid.viscosity=x - 1"},
		"is 0 at the start":                   {"fluid.viscosity=gel", "species.gel={}"},
		"is NaN at the start":                 {"fluid.viscosity=sqrt(x - 1)"},
		"fluid.bulk_viscosity: cannot be":     {"fluid.viscosity=1 + x", "fluid.bulk_viscosity=1"},
		"once the viscosity has risen to 100": {"fluid.viscosity=if(0.5 < t < 0.5001, 100, 1)", "fluid.kT=1", "time.step=0.001"},
		`unknown name "speed"`:                {"fluid.viscosity=speed"},
	} {
		c, err := casefile.Parse("test.toml", []byte("domain = { size = [2, 2], spacing = 0.2 }\ntime.end = 1\n"), overrides)
		if err == nil {
			_, _, err = model.New(c, nil)
		}
		if !input.IsBad(err) || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%v gives %v, want %q", overrides, err, want)
		}
	}
}

func TestTheForecastsKnowTheViscosity(t *testing.T) {
	stepOf := func(overrides ...string) float64 {
		m, _ := modeltest.Build(t, append(overrides, "fluid.velocity=[1, 0]")...)
		return m.FirstStep()
	}
	thick := stepOf("fluid.viscosity=100")
	modeltest.Close(t, "the step of two layers", stepOf("fluid.viscosity=if(y < 7.8, 1, 100)"), thick, 1e-12)
	modeltest.Close(t, "the step below a thick inlet",
		stepOf("fluid.viscosity=1 + 99*gel", "species.gel={}", "boundary={x_min={type='inlet', value.gel='y > 7'}, x_max.type='outlet'}"), thick, 1e-12)

	m, _ := modeltest.Build(t, "fluid.viscosity=2 + 98*gel", "species.gel.source=1 - gel", "fluid.velocity=[1, 0]")
	modeltest.Close(t, "the peak", m.Viscosities.Peak, 100, 0.01)
	modeltest.Close(t, "the viscosity that the longest stable step carries", m.ViscosityCeiling(m.PaceAt(0, 0, 40).Stable.Step), 40, 1e-9)
	modeltest.Close(t, "the bulk viscosity", m.Fluid.BulkViscosity, 4, 0)
	if m.Forecast.Parallel {
		t.Error("a species may thicken the fluid anywhere, and turn the flow")
	}
}
