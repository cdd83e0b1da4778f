package sim_test

import (
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
)

// Poiseuille flow with a peak of 1, in a channel so short that its ends count. Solids make the upper side.
const shortChannel = `
parameters.H = 3.2
domain = { size = [4, 4], spacing = 0.2 }
fluid = { viscosity = 0.6, sound_speed = 20, velocity = ["4*y*(H - y)/H^2", 0] }
species.C = { diffusivity = 0.05, initial = 2 }
boundary.x_min = { type = "inlet", velocity = ["4*y*(H - y)/H^2", 0], value.C = 2 }
boundary.x_max = { type = "outlet", pressure = 5 }
boundary.y_min.type = "wall"
boundary.y_max.type = "wall"
solids = [{ name = "lid", distance = "H - y" }]
time.end = 3
[measure]
floor.force = "y_min"
lid.force = "lid"
fed = { flux = "C", through = "x_min" }
drained = { flux = "C", through = "x_max" }
peak = { probe = "vx", at = [2, 1.6] }
`

func TestMeasuresOfAnInflow(t *testing.T) {
	const viscosity = 0.6 * 2.949 / 3 // the lattice's
	const shear, flux = 4 * viscosity / 3.2 * 4, 2.0 / 3 * 3.2 * 2
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Start(t, target, enginetest.Case(t, shortChannel), nil)
		row(t, s, 1)
		got := row(t, s, 3)
		got["sides"] = got["floor_x"] + got["lid_x"] // they trade a few per cent as particles come and go
		for name, want := range map[string]float64{"sides": 2 * shear, "fed": flux, "drained": -flux, "peak": 1} {
			enginetest.Near(t, name, got[name]/want, 1, 0.03)
		}
	})
}
