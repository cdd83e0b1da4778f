package field

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/model/particle"
)

// scattered moves each particle by up to 0.4 spacings along each axis, and gives it a value there.
func scattered(t *testing.T, size string, value func(particle.Vector) float64) (got, want []float64) {
	t.Helper()
	m, _, err := sim.Target{Backend: sim.CPU}.Prepare(enginetest.Case(t, enginetest.Box, "domain.size="+size, "species.A={}"))
	enginetest.Check(t, err)
	f, random := particle.NewFrame(m.Particles, 1), rand.New(rand.NewPCG(1, 2))
	for id := range m.Particles {
		x := m.SitePosition(id)
		want = append(want, value(x))
		for a := range m.Dim {
			x[a] += 0.8 * m.Domain.Spacing * (random.Float64() - 0.5)
		}
		f.Position[id], f.Species[0][id] = x, value(x)
	}
	got, err = OnSites(m, f, "A")
	enginetest.Check(t, err)
	return got, want
}

// A plane's fit misses by no more than the curvature over a spacing or so: (k dx)^2/2 for a wave.
func TestSitesAreOfSecondOrder(t *testing.T) {
	for size, box := range map[string]struct{ dim, side float64 }{"[6.4, 6.4]": {2, 6.4}, "[25.6, 25.6]": {2, 25.6}, "[4.8, 4.8, 4.8]": {3, 4.8}} {
		k := 2 * math.Pi / box.side
		got, want := scattered(t, size, func(x particle.Vector) float64 { return math.Sin(k*(x[0]+x[1]+x[2]) + 1) })
		worst := 0.0
		for site := range got {
			worst = max(worst, math.Abs(got[site]-want[site]))
		}
		enginetest.Near(t, "the error in "+size, worst, 0, box.dim*(0.2*k)*(0.2*k)/2)
	}
}

func TestAFrontDoesNotOvershoot(t *testing.T) {
	got, _ := scattered(t, "[6.4, 6.4]", func(x particle.Vector) float64 { return math.Floor((x[0] + 0.1*x[1]) / 4) })
	if slices.Min(got) != 0 || slices.Max(got) != 1 {
		t.Errorf("the values span %g to %g", slices.Min(got), slices.Max(got))
	}
}
