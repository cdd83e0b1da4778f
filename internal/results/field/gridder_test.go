package field

import (
	"math"
	"slices"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/model/particle"
)

// The last chunk is all solid.
func TestAGridderGivesWhatOnSitesDoes(t *testing.T) {
	for _, velocity := range []string{"[0, 0]", "[1, 'sin(x)']"} {
		s := enginetest.Open(t, sim.Target{Backend: sim.CPU}, "domain.size=[40, 70]", "species.A.initial=x*y", "fluid.velocity="+velocity,
			"solids=[{distance='min(hypot(x - 9, y - 32.7) - 3, 40 - y)'}]")
		f, got := enginetest.Frame(t, s, 1e-3), map[string][]float64{}
		g := NewGridder(s.Model, func(sites *particle.Frame) error {
			for _, name := range []string{"A", "vy"} {
				values, err := ByParticle(s.Model, sites, name)
				enginetest.Check(t, err)
				got[name] = append(got[name], values...)
			}
			return nil
		})
		for chunk, err := range f.Source() {
			enginetest.Check(t, err)
			enginetest.Check(t, g.Add(chunk))
		}
		enginetest.Check(t, g.Finish())
		for name, values := range got {
			want, err := OnSites(s.Model, f, name)
			if enginetest.Check(t, err); !slices.EqualFunc(values, want, func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }) {
				t.Errorf("%s differs at the velocity %s", name, velocity)
			}
		}
	}
}
