package host

import (
	"math"
	"slices"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
)

func TestAGridAtRestHasTheParticlesOwnValues(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := start(t, caseOn(target, enginetest.Box, "domain.size=[4, 4.8]", "domain.origin=[-2, -2]", "species.A.initial=random()",
			"solids=[{distance='hypot(x, y) - 0.9'}]"))
		g, err := s.Grid("A")
		enginetest.Check(t, err)
		x, y, a := read(t, s.Field, "x"), read(t, s.Field, "y"), read(t, s.Field, "A")
		for id := range a {
			enginetest.Near(t, "A", g.At(int(math.Round((x[id]-g.First[0])/g.Spacing)), int(math.Round((y[id]-g.First[1])/g.Spacing)), 0), a[id], 0)
		}
		if fluid := len(slices.DeleteFunc(g.Values, math.IsNaN)); fluid != len(a) || g.Sites != [3]int{20, 24, 1} {
			t.Errorf("%d of %v sites have a value, and there are %d particles", fluid, g.Sites, len(a))
		}
	})
}
