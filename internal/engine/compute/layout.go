// Package compute is the GPU engine. It lays a model out in buffers,
// specialises the shaders for it, and dispatches them.
package compute

import (
	"fmt"
	"math"
	"slices"

	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model"
)

const (
	chunkCells     = 64      // of the prefix sum
	shareParticles = 256     // of one summary
	mostShares     = 1 << 14 // the host merges them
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
	inUse         stretch // with inflow, the stored layers that may hold particles
	mailRoom      int     // records that can go to another rank in a step
	depthWords    int
	shiftingWords int  // of shifting.glsl; 0 in the paper's scheme
	totalWords    int  // of unshift_totals.comp
	keptWords     int  // of the species that a leg may go back to
	triggerWords  int  // 0 with no events
	predicts      bool // stages of diffusion fire events on trial
	fluidityWords int  // 1 where the viscosity varies
	keepProgress  bool
	mouths        int // of an inlet with a velocity, and its outlet
	nearWords     int // of the marks of near.glsl; 0 unless the pair passes are split
	nearParticles int // about as many as are listed

	readingWords, tallyWords int // of the measures

	coatLayout
	bodyLayout

	// Of a fluid at rest.
	resting, onStencil bool
	halo               int // layers
	idWords, listWords int
}

func speciesLayout(c *casefile.Case) layout {
	species := max(1, len(c.Species))
	l := layout{vectorWords: 2*c.Domain.Dim - 2, groups: (species + 3) / 4, groupWords: 4}
	if species <= 2 {
		l.groupWords = species
	}
	return l
}

// movingLayout is what the case alone decides.
func movingLayout(c *casefile.Case, rank, ranks int) layout {
	d, l := c.Domain, speciesLayout(c)
	l.capacity, l.cells = d.Particles(), d.Sites
	for a := 1; a < d.Dim; a++ {
		l.cells[a] = leastLayers(d, a)
	}
	l.layers = l.cells[d.Dim-1]
	if len(c.Solids) > 0 {
		l.depthWords = d.Particles()
	}
	return l.cut(d, rank, ranks)
}

func newLayout(m *model.Model, rank, ranks int) (l layout) {
	if m.Moving {
		l = movingLayout(m.Case, rank, ranks)
		l.planShifting(m)
		l.planBodies(m)
		l.planViscosity(m)
		if l.planSplit(m, ranks); m.Inflow != nil {
			l.mouths, l.inUse = m.Mouths(), l.layersInUse(m, rank, ranks)
		}
	} else {
		l = restingLayout(m.Case, rank, ranks)
		if l.onStencil = m.Diffuses() && m.Chemistry.Molecules == 0; l.onStencil {
			l.listWords = len(newLattice(m, l).listed())
		}
	}
	if m.Retries() {
		l.keptWords = l.speciesWords()
	}
	l.planMeasures(m)
	l.planEvents(m)
	l.planCoating(m)
	l.keepProgress = resumesReactions(m) || m.Coating.Reacts()
	return l
}

func constantDiffusivity(m *model.Model) bool {
	return !slices.ContainsFunc(m.Diffusivities(), func(d *formula.Node) bool { return !d.IsConstant() })
}

func (l layout) speciesWords() int { return l.groups * l.groupWords }

func (l layout) progressWords() int {
	if l.keepProgress {
		return 4
	}
	return 0
}

func (l layout) layerCells() int {
	if l.vectorWords == 2 {
		return l.cells[0]
	}
	return l.cells[0] * l.cells[1]
}

// chunks cover the cells and one more, whose start is the end of the last.
func (l layout) chunks() int { return l.layerCells()*l.layers/chunkCells + 1 }

func (l layout) shares() int { return min(mostShares, ceilDiv(l.capacity, shareParticles)) }

// quantities is the number of summaries of a share: motion, the rest, then each group.
func (l layout) quantities() int { return 2 + l.groups }

// spares lists the words a particle of the arrays that passes write into. The
// sort needs three at once and diffusion two, and they share those of one size.
func (l layout) spares() []int {
	if l.resting {
		return []int{l.speciesWords(), l.speciesWords()}
	}
	spares := []int{l.vectorWords, l.vectorWords, tagWords}
	for have := slices.Clone(spares); len(have) < 5; have = append(have, 0) {
		if i := slices.Index(have, l.speciesWords()); i >= 0 {
			have[i] = 0
		} else {
			spares = append(spares, l.speciesWords())
		}
	}
	for _, words := range []int{l.shiftingWords, l.triggerWords} {
		if words > 0 && !slices.Contains(spares, words) {
			spares = append(spares, words)
		}
	}
	return spares
}

// An allocation is one buffer to be made.
type allocation struct {
	name       string
	words      int
	texelWords int // of the narrowest view that a shader has
	buffer     **gpu.Buffer
}

// Fits refuses a case that is too large for a device. It needs no model, so it
// can come before any large allocation.
func Fits(c *casefile.Case, device gpu.Device, world cluster.World) error {
	if err := checkRanks(c, world.Size()); err != nil {
		return err
	}
	return leastLayout(c, world).fits(c, device)
}

// leastLayout is the least that a case needs, as far as that shows with no model.
func leastLayout(c *casefile.Case, world cluster.World) layout {
	if c.Fluid.KT > 0 {
		return movingLayout(c, world.Rank(), world.Size())
	}
	return restingLayout(c, world.Rank(), world.Size())
}

func (l layout) fits(c *casefile.Case, device gpu.Device) error {
	const maxChunks = 20_000 * 64 // keeps the loops of scan_totals.comp short
	refuse := func(format string, args ...any) error {
		return c.Problem("domain.size", "%d particles are too large a case for %s: %s; take a smaller box, a larger domain.spacing, or --backend cpu",
			c.Domain.Particles(), device.Name, fmt.Sprintf(format, args...))
	}
	banded := l.resting && c.Chemistry.Molecules == 0 && l.bandLayers(device.MaxBufferBytes) > 0
	for _, a := range new(buffers).plan(l) {
		limit := min(4*int64(a.texelWords)*device.MaxTexels, math.MaxInt32)
		if !banded {
			limit = min(limit, device.MaxBufferBytes)
		}
		if bytes := 4 * int64(a.words); bytes > limit {
			return refuse("one buffer needs %s, and the device allows %s", input.Bytes(bytes), input.Bytes(limit))
		}
	}
	switch total := l.memory(); {
	case device.MemoryBytes > 0 && total > device.MemoryBytes:
		return refuse("they need %s of memory, and the device has %s", input.Bytes(total), input.Bytes(device.MemoryBytes))
	case !l.resting && l.chunks() > maxChunks:
		return refuse("the cell list would have over %d cells", maxChunks*chunkCells)
	}
	return nil
}
