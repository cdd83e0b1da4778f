package compute

import (
	"os"
	"slices"
	"strconv"

	"sdpd/gpu"
	"sdpd/internal/input"
)

// Tuning holds the choices whose best value depends on the device. None changes
// the physics.
type Tuning struct {
	GroupSize int
	// Tile is the number of particles that share each fetch of a neighbour.
	Tile int
	// At rest, StencilTile sites of a layer share each fetch, in groups of StencilGroupSize.
	StencilTile, StencilGroupSize int
	// Invocations is about as few as keep the device busy.
	Invocations int
}

// Tune chooses by device. SDPD_GROUP_SIZE and SDPD_TILE override it.
func Tune(device gpu.Device) (Tuning, error) {
	t := Tuning{GroupSize: 128, Tile: 1, StencilTile: 1, StencilGroupSize: 128, Invocations: 1 << 16}
	if device.Software {
		t = Tuning{GroupSize: 128, Tile: 3, StencilTile: 4, StencilGroupSize: 16, Invocations: 256} // a fetch costs as much as a pair's arithmetic
	}
	for _, o := range []struct {
		variable string
		value    *int
		choices  []int
	}{
		{"SDPD_GROUP_SIZE", &t.GroupSize, []int{64, 128, 256, 512, 1024}},
		{"SDPD_TILE", &t.Tile, []int{1, 2, 3, 4}},
		{"SDPD_STENCIL_TILE", &t.StencilTile, []int{1, 2, 4, 8}},
	} {
		if text := os.Getenv(o.variable); text != "" {
			if *o.value, _ = strconv.Atoi(text); !slices.Contains(o.choices, *o.value) {
				return t, input.Errorf("%s is %s, and must be one of %v", o.variable, input.Quote(text), o.choices)
			}
		}
	}
	return t, nil
}
