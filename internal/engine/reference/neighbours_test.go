package reference

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Only particles that may be near a solid look for one, so none may be missed.
func TestEachPairComesOnceBesideSolids(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, l := range layouts() {
		e := start(t, twoSpecies+"\nfluid.kT = 0.01\n"+l.text, l.overrides...)
		if e.Geometry == nil {
			continue
		}
		for i := range e.FluidParticles {
			for a := range e.Dim {
				e.state.Position[i][a] += (random.Float64() - 0.5) * e.Domain.Spacing
			}
		}
		e.leaveLattice()
		e.workers = e.workers[:1]
		found := make([][]int32, e.Particles)
		e.eachPair(e.FluidParticles, func(_ *worker, i int, im *image) {
			for _, p := range im.pairs {
				if im.shared {
					found[p.j] = append(found[p.j], int32(i))
				}
				if im.axes == 0 {
					found[i] = append(found[i], p.j)
				}
			}
		})
		for i, got := range found[:e.FluidParticles] {
			var want []int32
			for _, p := range e.grid.around(e.state.Position[i], e.walls, nil) {
				want = append(want, p.j)
			}
			if got = append(got, int32(i)); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
				t.Fatalf("%s, particle %d: got %v, want %v", l.name, i, got, want)
			}
		}
	}
}
