package geometry_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sdpd/internal/model/geometry"
	"sdpd/internal/model/modeltest"
	"sdpd/internal/model/particle"
)

func TestTheLatticeSumsTendToTheContinuum(t *testing.T) {
	for _, size := range []string{"[4, 4]", "[4, 4, 4]"} {
		m, _ := modeltest.Build(t, "domain.size="+size, "domain.cutoff=1.6")
		modeltest.Close(t, "the density", m.Lattice.Density, 1, 1e-4)
		modeltest.Close(t, "the second moment", m.Lattice.Moment, 1, 5e-4)
	}
}

// The shape is no distance, and lies across the periodic edges.
func TestDepthsAndNormalsOfADisc(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5 {
		x, y, radius := 8*random.Float64(), 8*random.Float64(), 1.2+random.Float64()
		m, _ := modeltest.Build(t, fmt.Sprintf("solids=[{distance='(mod(x - %g + 4, 8) - 4)^2 + (mod(y - %g + 4, 8) - 4)^2 - %g^2'}]", x, y, radius))
		modeltest.Close(t, "the area", float64(m.Particles-m.FluidParticles)*m.Volume, math.Pi*radius*radius, 0.04)
		if across, _ := m.SmallestSolid(); math.Abs(float64(across)-2*radius/0.2) > 1.5 {
			t.Errorf("a disc of radius %g is %d spacings across", radius, across)
		}
		for range 100 {
			sin, cos := math.Sincos(2 * math.Pi * random.Float64())
			depth := 0.6*random.Float64() - 0.2
			at := particle.Vector{math.Mod(x+(radius+depth)*cos+8, 8), math.Mod(y+(radius+depth)*sin+8, 8)}
			if normal := m.NormalAt(at); math.Abs(m.DepthAt(at)-depth) > geometry.BounceDepth*0.2 || normal[0]*cos+normal[1]*sin < 0.995 {
				t.Fatalf("at a depth of %g it has %g, and the normal %v", depth, m.DepthAt(at), normal)
			}
		}
	}
}

func TestRunsEndAtSurfaces(t *testing.T) {
	m, _ := modeltest.Build(t, modeltest.Channel, "solids=[{distance='abs(y - 3) - 1'}]")
	if across, along := slices.Compact(slices.Sorted(m.Runs(1))), slices.Collect(m.Runs(0)); !slices.Equal(across, []int{10, 20}) || len(along) > 0 {
		t.Errorf("got %v and %v", across, along)
	}
}

func TestInterpolationIsExactForAPlane(t *testing.T) {
	m, _ := modeltest.Build(t, "domain.size=[2, 3, 4]")
	random := rand.New(rand.NewPCG(3, 4))
	plane := func(x particle.Vector) float64 { return 1 + x[0] + 2*x[1] + 3*x[2] }
	for range 100 {
		x, sum := particle.Vector{0.1 + 1.8*random.Float64(), 0.1 + 2.8*random.Float64(), 0.1 + 3.8*random.Float64()}, 0.0
		for site, weight := range m.SitesAround(x) {
			sum += weight * plane(m.SitePosition(site))
		}
		modeltest.Close(t, "the plane", sum, plane(x), 1e-12)
	}
}

func TestAFinerSpacingFitsTheBox(t *testing.T) {
	m, _ := modeltest.Build(t, "domain.size=[7.2, 3]")
	_, spacing, _ := strings.Cut(m.Finer(1.7), " to ")
	if finer, _ := modeltest.Build(t, "domain.size=[7.2, 3]", "domain.spacing="+spacing); finer.Domain.Spacing > 0.2/1.7 || finer.Domain.Spacing < 0.2/2.1 {
		t.Errorf("got %s", spacing)
	}
}
