package compute

import (
	"os"
	"slices"
	"strconv"

	"sdpd/gpu"
	"sdpd/internal/input"
	"sdpd/internal/model"
)

// Tuning holds the choices whose best value depends on the device. None changes
// the physics.
type Tuning struct {
	GroupSize int
	// Tile is the number of particles that share each fetch of a neighbour.
	Tile int
	// Blocks has the pair passes read storage blocks, and not buffer textures.
	Blocks bool
	// At rest, StencilTile sites of a layer share each fetch, in groups of StencilGroupSize.
	StencilTile, StencilGroupSize int
	// Invocations is about as few as keep the device busy.
	Invocations int
}

// tune chooses by device. SDPD_GROUP_SIZE and SDPD_TILE override it.
func tune(device gpu.Device, m *model.Model) (Tuning, error) {
	t := Tuning{GroupSize: 128, Tile: 1, StencilTile: 1, StencilGroupSize: 128, Invocations: 1 << 16}
	if device.Software {
		t = Tuning{GroupSize: 128, Tile: 6, StencilTile: 4, StencilGroupSize: 16, Invocations: 256} // a fetch costs as much as a pair's arithmetic
	}
	if m.Particles < 10_000 {
		t.Tile = min(t.Tile, 3) // which compiles sooner
	}
	for _, o := range []struct {
		variable string
		value    *int
		choices  []int
	}{
		{"SDPD_GROUP_SIZE", &t.GroupSize, []int{64, 128, 256, 512, 1024}},
		{"SDPD_TILE", &t.Tile, []int{1, 2, 3, 4, 6, 8}},
		{"SDPD_STENCIL_TILE", &t.StencilTile, []int{1, 2, 4, 8}},
	} {
		if text := os.Getenv(o.variable); text != "" {
			if *o.value, _ = strconv.Atoi(text); !slices.Contains(o.choices, *o.value) {
				return t, input.Errorf("%s is %s, and must be one of %v", o.variable, input.Quote(text), o.choices)
			}
		}
	}
	t.Blocks = os.Getenv("SDPD_READS") == "blocks"
	return t, nil
}
