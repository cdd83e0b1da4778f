package compute_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"sdpd/internal/engine/compute"
	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/model/particle"
)

const resting = `time.end = 100
domain = { spacing = 0.5, size = [12.5, 9] }
species.A = { diffusivity = 0.3, initial = "1 + random()" }
species.B = { diffusivity = 0.1, initial = "2*random()" }`

func faces(axis, low, high string) []string {
	return []string{"boundary." + axis + "_min={type=" + low + "}", "boundary." + axis + "_max={type=" + high + "}"}
}

const (
	mirror = "'wall'"
	fixed  = "'wall', value={A='1 + x*y/50'}"
	fluxes = "'wall', flux={B='-0.3*B'}"
	solids = "solids=[{distance='hypot(x - 1, y - 4) - 1.6', value={A='y'}}, {distance='hypot(x - 9, y - 3) - 1', flux={B='-B'}}]"
)

func TestTheStencilAgreesWithTheCPUEngine(t *testing.T) {
	for name, overrides := range map[string][]string{
		"two cutoffs wide":   slices.Concat(faces("x", mirror, mirror), []string{"domain.size=[4, 4]", "species.A.cross_diffusivity.B=0.05"}),
		"corners":            slices.Concat(faces("x", fixed, fluxes), faces("y", mirror, fixed), []string{"domain.cutoff=1.3"}),
		"inlet and solids":   slices.Concat(faces("x", "'inlet', value={A=2}", "'outlet'"), []string{solids, "domain.cutoff=1.6"}),
		"five species":       {"species.C.initial=x", "species.D={diffusivity=0.2, initial='y'}", "species.E={diffusivity=0.1, initial='x*y'}", "domain.cutoff=1.25"},
		"3D":                 slices.Concat(faces("y", mirror, fluxes), faces("z", fixed, mirror), []string{"domain.size=[3.5, 4.5, 5]", "domain.cutoff=1.25"}),
		"varying":            slices.Concat(faces("y", mirror, fixed), []string{"species.A.diffusivity='if(x > 3, 0.1*A + 0.01*y, 0)'", "domain.cutoff=1.6"}),
		"varying cross":      {"species.A.cross_diffusivity.B='0.02*A'", "species.B.diffusivity='0.1/A'", "solids=[{distance='hypot(x - 5, y - 4) - 1.6'}]"},
		"varying, 3D, solid": {"species.B.diffusivity='0.1 + 0.01*z*A'", "solids=[{distance='hypot(x - 2, y - 2, z) - 1.1'}]", "domain.size=[5, 4, 3.5]", "domain.cutoff=1.1"},
	} {
		t.Run(name, func(t *testing.T) {
			differences, err := sim.Compare(enginetest.Case(t, resting, append(overrides, "time.step=0.1")...), enginetest.GPU(t), 3)
			enginetest.Check(t, err)
			for _, d := range differences {
				enginetest.Near(t, "the difference in "+d.Field, d.Relative(), 0, 3e-6)
			}
		})
	}
}

func TestTilesAndBandsChangeNoBit(t *testing.T) {
	for name, overrides := range map[string][]string{
		"2D":      {solids, "domain.size=[62.5, 70]", "domain.cutoff=1.6", "reactions=[{equation='A -> B', k='0.001*x'}]"},
		"3D":      slices.Concat(faces("y", mirror, mirror), []string{"domain.size=[12.5, 10.5, 16]", "domain.cutoff=1.1"}),
		"varying": slices.Concat(faces("x", mirror, mirror), []string{"domain.size=[62.5, 70]", "domain.cutoff=1.6", "species.A.diffusivity='0.1*A + 0.001*x'"}),
	} {
		t.Run(name, func(t *testing.T) {
			c := enginetest.Case(t, resting, append(overrides, "time.step=0.1")...)
			var want *particle.Frame
			for tile, blockBytes := range map[int]int64{1: 1 << 20, 4: 50_000} {
				t.Setenv("SDPD_STENCIL_TILE", fmt.Sprint(tile))
				t.Setenv("SDPD_STENCIL_GROUP_SIZE", fmt.Sprint(64/tile))
				s := enginetest.Start(t, enginetest.GPU(t), c, nil)
				if bands := s.Compute().Split(blockBytes); (bands > 2) != (tile == 4) {
					t.Fatalf("blocks of %d bytes give %d bands", blockBytes, bands)
				}
				if got := enginetest.Frame(t, s, 0.3); want == nil {
					want = got
				} else if !reflect.DeepEqual(got, want) {
					t.Error("the results differ")
				}
			}
		})
	}
}

func TestAFluidAtRestTakesUnder48BytesAParticle(t *testing.T) {
	bytes := func(side int) float64 {
		c := enginetest.Case(t, resting, fmt.Sprintf("domain={spacing=1, size=[%d, %[1]d]}", side), "reactions=[{equation='A -> B', k=0.01}]")
		m, _, err := enginetest.GPU(t).Prepare(c)
		enginetest.Check(t, err)
		return float64(compute.Bytes(m, 1))
	}
	if each := (bytes(200) - bytes(100)) / 30_000; each > 48 {
		t.Errorf("a particle takes %.1f bytes", each)
	}
}
