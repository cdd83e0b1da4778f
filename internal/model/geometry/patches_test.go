package geometry

import (
	"math"
	"testing"

	"sdpd/internal/input/casefile"
)

func TestPatchesSumToTheArea(t *testing.T) {
	const text = "domain = { size = [4, 4], spacing = 0.2 }\nspecies.S.on = 'post'\nsolids = [{ name = 'post' }]\ntime.end = 1"
	for _, c := range []struct {
		size, distance string
		area           float64
	}{
		{"[4, 4]", "hypot(x - 2.03, y - 2.07) - 1.5", 3 * math.Pi},
		{"[4, 4]", "sign(hypot(min(x, 4 - x), y - 2.07) - 1.5)", 3 * math.Pi}, // across a periodic edge, and no distance
		{"[4, 4, 4]", "(x - 2.03)^2 + (y - 2.07)^2 + (z - 2)^2 - 2.25", 9 * math.Pi},
	} {
		parsed, err := casefile.Parse("a.toml", []byte(text), []string{"domain.size=" + c.size, "solids.1.distance=" + c.distance})
		if err != nil {
			t.Fatal(err)
		}
		m, err := New(parsed, 0)
		if err != nil {
			t.Fatal(err)
		}
		area := 0.0
		for _, p := range m.Patches() {
			area += p.Area
		}
		if math.Abs(area/c.area-1) > 1e-3 {
			t.Errorf("%s has an area of %g, want %g", c.distance, area, c.area)
		}
	}
}
