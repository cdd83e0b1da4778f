package pattern

import (
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
)

func TestASolidIsNoSpot(t *testing.T) {
	s := enginetest.Open(t, sim.Target{Backend: sim.CPU}, "domain.size=[8, 8]", "species.C={diffusivity=0.1, initial=1}",
		"solids=[{distance='hypot(x - 4, y - 4) - 1.5', value.C=0}]")
	enginetest.Near(t, "the regions", float64(NewGrid(s.Model, enginetest.Frame(t, s, 0.5), 0).Spots(0.6)), 1, 0)
}

// A product of two cosines has its spots on a checkerboard, and a wavelength of 4/sqrt(2).
func TestSpotsAndWavelength(t *testing.T) {
	for _, c := range []struct {
		more  []string
		spots float64
	}{
		{nil, 12},
		{[]string{"fluid.kT=0.025"}, 12},
		{[]string{"domain.size=[12, 8, 1.6]"}, 12},
		{[]string{"boundary={x_min={type='wall'}, x_max={type='wall'}}"}, 14}, // walls cut two in half
	} {
		s := enginetest.Open(t, sim.Target{Backend: sim.CPU}, append([]string{"domain.size=[12, 8]", "species.C.initial=cos(pi*x/2)*cos(pi*y/2)"}, c.more...)...)
		g := NewGrid(s.Model, enginetest.Frame(t, s, 0.2), 0)
		enginetest.Near(t, "the spots", float64(g.Spots(0.5)), c.spots, 0)
		enginetest.Near(t, "the wavelength", g.Wavelength(), 2.828, 0.01)
	}
}
