package flow_test

import (
	"testing"

	"sdpd/internal/model/modeltest"
)

func TestAForceHasTheLatticesMomentWhereThatLasts(t *testing.T) {
	const post, lattice = "solids=[{distance='hypot(x - 4, y - 4) - 2'}]", 1.0029
	for name, c := range map[string]struct {
		overrides []string
		want      float64
	}{
		"past a post":        {[]string{post}, 1},
		"the paper's scheme": {[]string{post, "fluid.scheme=sdpd"}, lattice},
		"in a closed box":    {[]string{post, modeltest.Closed}, lattice},
		"in a vessel":        {[]string{"solids=[{distance='3 - hypot(x - 4, y - 4)'}]"}, lattice},
		"along a slab":       {[]string{"solids=[{distance='abs(y - 4) - 1'}]"}, lattice},
	} {
		m, _ := modeltest.Build(t, append(c.overrides, "fluid.acceleration=[1, 0]")...)
		modeltest.Close(t, name, m.ForceMoment, c.want, 1e-4)
	}
}
