package compute_test

import (
	"reflect"
	"slices"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/model/particle"
)

const moving = `time = { end = 100, step = 0.001, species_every = 2 }
domain = { spacing = 0.2, size = [12.2, 9], cutoff = 0.56 }
species.A = { diffusivity = 0.3, initial = "1 + random()" }
species.B = { diffusivity = "0.1*A", initial = "2*random()" }`

// In each of these most particles are far from a surface, so the pair passes are split.
var splitCases = map[string][]string{
	"thermal": slices.Concat(faces("x", fixed, fluxes), []string{"fluid.kT=0.025", "solids=[{distance='hypot(x - 6, y - 0.3) - 1', value={A='y'}}]"}),
	"shifted, under a force": slices.Concat(faces("x", "'inlet', value={A=2}", "'outlet'"), faces("y", mirror, "'wall', velocity=[1, 0]"),
		[]string{"fluid.acceleration=[0.2, '-0.5 - 0.1*A']", "fluid.velocity=['1 + sin(y)', 0]", "species.A.cross_diffusivity.B=0.05"}),
	"3D": slices.Concat(faces("y", fixed, mirror), []string{"fluid={kT=0.005, bulk_viscosity=0}", "domain.size=[1.6, 5.4, 2]", "species.B.diffusivity=0.1"}),
}

func TestSplitPassesAgreeWithTheCPUEngine(t *testing.T) {
	for name, overrides := range splitCases {
		t.Run(name, func(t *testing.T) {
			differences, err := sim.Compare(enginetest.Case(t, moving, overrides...), enginetest.GPU(t), 4)
			enginetest.Check(t, err)
			for _, d := range differences {
				enginetest.Near(t, "the difference in "+d.Field, d.Relative(), 0, 2e-5)
			}
		})
	}
}

// The second run also has too few invocations for its list, which must then go round it.
func TestNoTuningChangesABit(t *testing.T) {
	cases := map[string][]string{"a tile as wide as the box": {"fluid.kT=0.025", "domain.size=[1.4, 1.6]"}}
	for name, overrides := range splitCases {
		cases[name] = overrides
	}
	for name, overrides := range cases {
		t.Run(name, func(t *testing.T) {
			run := func(tile, groupSize, reads string, listShare float64) *particle.Frame {
				t.Setenv("SDPD_TILE", tile)
				t.Setenv("SDPD_GROUP_SIZE", groupSize)
				t.Setenv("SDPD_READS", reads)
				s := enginetest.Start(t, enginetest.GPU(t), enginetest.Case(t, moving, overrides...), nil)
				if split := s.Compute().ExpectListed(listShare); split != (splitCases[name] != nil) {
					t.Fatalf("split is %t", split)
				}
				return enginetest.Frame(t, s, 0.02)
			}
			otherGroupSize := "128" // another has every shader compiled again
			if name == "thermal" {
				otherGroupSize = "64"
			}
			if !reflect.DeepEqual(run("6", "128", "textures", 1), run("1", otherGroupSize, "blocks", 0.3)) {
				t.Error("the results differ")
			}
		})
	}
}
