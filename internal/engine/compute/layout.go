// Package compute is the GPU engine. It lays a model out in buffers,
// specialises the shaders for it, and dispatches them.
package compute

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"

	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model"
)

const (
	chunkCells     = 64  // of the prefix sum
	shareParticles = 256 // of one summary
	summaryWords   = 24
	tagWords       = 2
	thermoWords    = 4
	// padding lets a walk fetch the whole texel that holds a range's end.
	padding = 4
)

// A layout gives the sizes of a model's buffers.
type layout struct {
	capacity      int // particles
	vectorWords   int
	groups        int // of four species
	groupWords    int
	cells         [3]int
	firstLayer    int // along the last axis
	layers        int
	mailRoom      int // records that can go to another rank in a step
	depthWords    int
	shiftingWords int // of shifting.glsl; 0 in the paper's scheme
	totalWords    int // of unshift_totals.comp
	keptWords     int // of the species that a leg may go back to
	keepProgress  bool
	onStencil     bool
}

// leastLayout is what the case alone decides.
func leastLayout(c *casefile.Case) layout {
	d, species := c.Domain, max(1, len(c.Species))
	l := layout{capacity: d.Particles(), vectorWords: 2*d.Dim - 2, groups: (species + 3) / 4, groupWords: 4, cells: d.Sites}
	if species <= 2 {
		l.groupWords = species
	}
	for a := 1; a < d.Dim; a++ {
		l.cells[a] = leastLayers(d, a)
	}
	l.layers = l.cells[d.Dim-1]
	if len(c.Solids) > 0 {
		l.depthWords = d.Particles()
	}
	return l
}

func newLayout(m *model.Model, rank, ranks int) layout {
	const maxStencilFetches = 1024 // more take too long to compile
	l := leastLayout(m.Case).cut(m.Domain, rank, ranks)
	if l.planShifting(m); m.Retries() {
		l.keptWords = l.speciesWords()
	}
	l.keepProgress = resumesReactions(m)
	l.onStencil = ranks == 1 && !m.Moving && m.Geometry == nil && m.Faces == [3][2]*casefile.Surface{} &&
		constantDiffusivity(m) && len(m.Cross) == 0 && m.Chemistry.Molecules == 0 &&
		len(m.Lattice.Taps)*l.groups <= maxStencilFetches
	if l.onStencil {
		l.cells, l.layers = m.Domain.Sites, m.Domain.Sites[m.Dim-1] // so sorted order is lattice order
	}
	return l
}

func constantDiffusivity(m *model.Model) bool {
	return !slices.ContainsFunc(m.Diffusivities(), func(d *formula.Node) bool { return !d.IsConstant() })
}

func (l layout) speciesWords() int { return l.groups * l.groupWords }

func (l layout) layerCells() int {
	if l.vectorWords == 2 {
		return l.cells[0]
	}
	return l.cells[0] * l.cells[1]
}

// chunks cover the cells and one more, whose start is the end of the last.
func (l layout) chunks() int { return l.layerCells()*l.layers/chunkCells + 1 }

func (l layout) shares() int { return (l.capacity + shareParticles - 1) / shareParticles }

// quantities is the number of summaries of a share: motion, the rest, then each group.
func (l layout) quantities() int { return 2 + l.groups }

// spares lists the words a particle of the arrays that passes write into. The
// sort needs three at once and diffusion two, and they share those of one size.
func (l layout) spares() []int {
	spares := []int{l.vectorWords, l.vectorWords, tagWords}
	for have := slices.Clone(spares); len(have) < 5; have = append(have, 0) {
		if i := slices.Index(have, l.speciesWords()); i >= 0 {
			have[i] = 0
		} else {
			spares = append(spares, l.speciesWords())
		}
	}
	if l.shiftingWords > 0 && !slices.Contains(spares, l.shiftingWords) {
		spares = append(spares, l.shiftingWords)
	}
	return spares
}

// An allocation is one buffer to be made.
type allocation struct {
	name   string
	words  int
	buffer **gpu.Buffer
}

func (l layout) memory() (total, largest int64) {
	for _, a := range new(buffers).plan(l) {
		bytes := 4 * int64(max(a.words, 4))
		total, largest = total+bytes, max(largest, bytes)
	}
	return total, largest
}

// Bytes is the exact sum of a model's buffers, over all ranks.
func Bytes(m *model.Model, ranks int) (sum int64) {
	for rank := range ranks {
		total, _ := newLayout(m, rank, ranks).memory()
		sum += total
	}
	return sum
}

// Fits refuses a case that is too large for a device. It needs no model, so it
// can come before any large allocation.
func Fits(c *casefile.Case, device gpu.Device, world cluster.World) error {
	if err := checkRanks(c, world.Size()); err != nil {
		return err
	}
	return leastLayout(c).cut(c.Domain, world.Rank(), world.Size()).fits(c, device)
}

func (l layout) fits(c *casefile.Case, device gpu.Device) error {
	const maxChunks = 20_000 * 64 // keeps the loops of scan_totals.comp short
	total, largest := l.memory()
	refuse := func(format string, args ...any) error {
		return c.Problem("domain.size", "%d particles are too large a case for %s: %s; take a smaller box, a larger domain.spacing, or --backend cpu",
			c.Domain.Particles(), device.Name, fmt.Sprintf(format, args...))
	}
	switch limit := min(device.MaxBufferBytes, 4*device.MaxTexels, math.MaxInt32); {
	case largest > limit:
		return refuse("one buffer needs %s, and the device allows %s", input.Bytes(largest), input.Bytes(limit))
	case device.MemoryBytes > 0 && total > device.MemoryBytes:
		return refuse("they need %s of memory, and the device has %s", input.Bytes(total), input.Bytes(device.MemoryBytes))
	case l.chunks() > maxChunks:
		return refuse("the cell list would have over %d cells", maxChunks*chunkCells)
	}
	return nil
}

// Tuning holds the choices whose best value depends on the device. None changes
// the physics.
type Tuning struct {
	GroupSize int
	// Tile is the number of particles that share each fetch of a neighbour.
	Tile int
}

// Tune chooses by device. SDPD_GROUP_SIZE and SDPD_TILE override it.
func Tune(device gpu.Device) (Tuning, error) {
	t := Tuning{GroupSize: 128, Tile: 1}
	if device.Software {
		t = Tuning{GroupSize: 128, Tile: 3} // a fetch costs as much as a pair's arithmetic
	}
	for _, o := range []struct {
		variable string
		value    *int
		choices  []int
	}{
		{"SDPD_GROUP_SIZE", &t.GroupSize, []int{64, 128, 256, 512, 1024}},
		{"SDPD_TILE", &t.Tile, []int{1, 2, 3, 4}},
	} {
		if text := os.Getenv(o.variable); text != "" {
			if *o.value, _ = strconv.Atoi(text); !slices.Contains(o.choices, *o.value) {
				return t, input.Errorf("%s is %s, and must be one of %v", o.variable, input.Quote(text), o.choices)
			}
		}
	}
	return t, nil
}
