package compute

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"

	"sdpd/gpu"
	"sdpd/internal/input"
	"sdpd/internal/model"
)

// Tuning holds the choices whose best value depends on the device. None changes
// a bit of the result.
type Tuning struct {
	GroupSize int `json:"group_size"`
	// Tile is the number of particles that share each fetch of a neighbour.
	Tile int `json:"tile"`
	// Blocks has the pair passes read storage blocks, and not buffer textures.
	Blocks bool `json:"reads_blocks"`
	// At rest, StencilTile sites of a layer share each fetch, in groups of StencilGroupSize.
	StencilTile      int `json:"stencil_tile"`
	StencilGroupSize int `json:"stencil_group_size"`
	// Invocations is about as few as keep the device busy.
	Invocations int `json:"-"`
}

// A knob is one of the choices. Its values are in ascending order.
type knob struct {
	variable string // that overrides it
	values   []string
	get      func(Tuning) string
	set      func(*Tuning, string)
}

func numberKnob(variable string, field func(*Tuning) *int, values ...int) knob {
	k := knob{
		variable: variable,
		get:      func(t Tuning) string { return strconv.Itoa(*field(&t)) },
		set:      func(t *Tuning, value string) { *field(t), _ = strconv.Atoi(value) }, // it is one of the values
	}
	for _, value := range values {
		k.values = append(k.values, strconv.Itoa(value))
	}
	return k
}

var (
	readsKnob = knob{"SDPD_READS", []string{"textures", "blocks"}, Tuning.reads, func(t *Tuning, value string) { t.Blocks = value == "blocks" }}

	movingKnobs = []knob{
		numberKnob("SDPD_TILE", func(t *Tuning) *int { return &t.Tile }, 1, 2, 3, 4, 6, 8),
		readsKnob,
		numberKnob("SDPD_GROUP_SIZE", func(t *Tuning) *int { return &t.GroupSize }, 64, 128, 256, 512, 1024),
	}
	restingKnobs = []knob{
		numberKnob("SDPD_STENCIL_TILE", func(t *Tuning) *int { return &t.StencilTile }, 1, 2, 4, 8),
		numberKnob("SDPD_STENCIL_GROUP_SIZE", func(t *Tuning) *int { return &t.StencilGroupSize }, 16, 32, 64, 128, 256),
	}
	allKnobs = slices.Concat(movingKnobs, restingKnobs)
)

func (t Tuning) reads() string {
	if t.Blocks {
		return "blocks"
	}
	return "textures"
}

// guess is where a trial starts. On a software device a fetch costs as much as a pair's arithmetic.
func guess(device gpu.Device, dim int) Tuning {
	if device.Software {
		return Tuning{GroupSize: 128, Tile: 2*dim + 2, StencilTile: 4, StencilGroupSize: 16, Invocations: 256}
	}
	return Tuning{GroupSize: 128, Tile: 1, StencilTile: 1, StencilGroupSize: 128, Invocations: 1 << 16}
}

// Tuned is a tuning, and where it has come from.
type Tuned struct {
	Tuning
	Origin string `json:"origin"`

	moving bool
}

func (t Tuned) String() string {
	if t.moving {
		return fmt.Sprintf("tile %d, groups of %d, reads through %s; %s", t.Tile, t.GroupSize, t.reads(), t.Origin)
	}
	return fmt.Sprintf("tile %d, groups of %d; %s", t.StencilTile, t.StencilGroupSize, t.Origin)
}

// leastToTune particles repay a trial.
const leastToTune = 20_000

// tune takes what a trial finds, or has found before. The environment comes first.
func tune(device gpu.Device, m *model.Model) (Tuned, error) {
	overridden := false
	for _, k := range allKnobs {
		text := os.Getenv(k.variable)
		if text != "" && !slices.Contains(k.values, text) {
			return Tuned{}, input.Errorf("%s is %s, and must be one of %v", k.variable, input.Quote(text), k.values)
		}
		overridden = overridden || text != ""
	}
	t := Tuned{Tuning: guess(device, m.Dim), Origin: "the default for a small case", moving: m.Moving}
	switch {
	case m.Particles < leastToTune:
		t.Tile = min(t.Tile, 3) // which compiles sooner
	case device.Software && !m.Moving: // it takes seconds to compile each stencil
		t.Origin = "the default for a software device"
	default:
		t.Tuning, t.Origin = newTrial(device, m.Dim, m.Moving).recall()
	}
	for t.Tile > 1 && t.Tile*t.Invocations > 2*m.Particles { // the device would have too little to do
		t.Tile /= 2
	}
	for _, k := range allKnobs {
		k.set(&t.Tuning, cmp.Or(os.Getenv(k.variable), k.get(t.Tuning)))
	}
	if overridden {
		t.Origin += ", and the environment"
	}
	return t, nil
}

// Tuned tells what the engine has chosen for its device.
func (e *Engine) Tuned() Tuned { return e.tuned }
