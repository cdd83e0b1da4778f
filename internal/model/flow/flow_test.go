package flow_test

import (
	"fmt"
	"math"
	"testing"

	"sdpd/internal/model/modeltest"
)

func TestDrivenSpeeds(t *testing.T) {
	const duct = "boundary={y_min={type='wall'}, y_max={type='wall'}, z_min={type='wall'}, z_max={type='wall'}}"
	for want, overrides := range map[float64][]string{
		2 * 64.0 / (8 * 3):           {modeltest.Channel, "fluid.acceleration=[2, 0]"},
		2 * 0.01:                     {modeltest.Channel, "fluid.acceleration=[2, 0]", "time.end=0.01"},
		0.5 * 100:                    {"fluid.acceleration=[0, 0.5]"},
		16 / (3 * math.Pi * math.Pi): {"fluid.acceleration=['sin(pi*y/4)', 0]"},
		0.07367 * 36 / 3:             {"domain.size=[1.6, 6, 6]", duct, "fluid.acceleration=[1, 0, 0]"},
	} {
		m, _ := modeltest.Build(t, overrides...)
		if modeltest.Close(t, fmt.Sprint(overrides), m.Forecast.Speed, want, 0.005); !m.Forecast.SpeedKnown || m.Forecast.Pressure != 0 {
			t.Errorf("%v: got %+v", overrides, m.Forecast)
		}
	}
}

func TestNoNumberIsGuessed(t *testing.T) {
	for _, overrides := range [][]string{
		{modeltest.Closed, "species.T.initial=x", "fluid.acceleration=[0, 'T']"},
		{"solids=[{distance='hypot(x - 4, y - 4) - 2'}]", "fluid.acceleration=[1, 0]"},
		{modeltest.Channel, "fluid.acceleration=['sin(t)', 0]"},
		{modeltest.Closed, "fluid.acceleration=[0, -1]"}, // it rests
	} {
		if m, _ := modeltest.Build(t, overrides...); len(m.Numbers()) > 0 {
			t.Errorf("%v: got %v", overrides, m.Numbers())
		}
	}
}

func TestTheAutomaticSoundSpeed(t *testing.T) {
	for want, overrides := range map[float64][]string{
		10 * 0.7:                      {"fluid.velocity=['0.7*sin(pi*y/4)', 0]"},
		10 * math.Sqrt(2*7.8):         {modeltest.Closed, "fluid.acceleration=[0, -2]"},
		10 * math.Sqrt(3*0.01/0.2):    {modeltest.Closed, "boundary.y_max.velocity=[0.01, 0]"},
		10 * math.Sqrt(0.5*(8-2*1.4)): {"solids=[{distance='abs(x - 4) - 1.4'}]", "fluid.acceleration=['0.5*t/100', 0]"},
	} {
		m, _ := modeltest.Build(t, append(overrides, "fluid.sound_speed=auto")...)
		modeltest.Close(t, fmt.Sprint(overrides), m.Fluid.SoundSpeed, 1.04*want, 0.045) // it is rounded up to two digits
	}
	if m, _ := modeltest.Build(t, "parameters.auto=7", "fluid.sound_speed=auto"); m.Fluid.SoundSpeed != 7 || m.Fluid.AutoSoundSpeed {
		t.Errorf("a parameter named auto gives %g", m.Fluid.SoundSpeed)
	}
}

func TestTheStartIsHydrostatic(t *testing.T) {
	m, state := modeltest.Build(t, modeltest.Channel, "fluid={density=5, sound_speed=1000, acceleration=[0.3, -2]}")
	for id, x := range state.Position {
		modeltest.Close(t, "the pressure", m.Pressure(m.RestDensity()*(1+state.Compression[id])), 5*2*(4-x[1]), 0.005)
	}
}

func TestASolidsFormulasAreReadOnItAlone(t *testing.T) {
	m, _ := modeltest.Build(t, "domain.origin=[-4, -4]", "species.C.diffusivity=1",
		"solids=[{distance='hypot(x, y) - 1.5', velocity=['-y/1.5', 'x/1.5'], value.C='sqrt(2.5 - x)'}, {distance='3.2 - hypot(x, y)'}]")
	modeltest.Close(t, "the speed", m.Forecast.Speed, 1, 0.02)
}
