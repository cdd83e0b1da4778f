package reference

import (
	"slices"

	"sdpd/internal/base/parallel"
	"sdpd/internal/input/formula"
	"sdpd/internal/model"
	"sdpd/internal/model/geometry"
)

// A block is the fluid particles with a range of ids, which are worked on as one row.
type block struct {
	number, first, end int
	// bordering are those on a lattice that feel a surface. Their neighbourhoods are
	// remembered, unless the case is too large for that.
	bordering  []int32
	remembered []neighbourhood
}

// A field has a value for each slot. Off a lattice, a particle's slot is its id.
type field = []float64

// layOut gives the fluid particles their slots and blocks.
func (e *Engine) layOut() {
	e.slots, e.blocks = make([]int32, e.FluidParticles), nil
	e.stages, e.resistances, e.crossCoefficients = [2][]field{}, nil, nil
	for i := range e.slots {
		if e.slots[i] = int32(i); e.lattice != nil {
			e.slots[i] = e.lattice.slotAt(e.lattice.cellOf(i))
		}
		if n := len(e.blocks) - 1; n < 0 || i-e.blocks[n].first == formula.RowLength || e.slots[i]-e.slots[e.blocks[n].first] >= maxStretch {
			e.blocks = append(e.blocks, block{number: n + 1, first: i})
		}
		e.blocks[len(e.blocks)-1].end = i + 1
	}
	if e.lattice != nil && e.Diffuses() {
		e.findBordering()
	}
}

const maxRememberedPairs = 25_000_000

func (e *Engine) findBordering() {
	var acting [geometry.FirstSolid]bool
	for face := range acting {
		acting[face] = acts(e.Surfaces[face])
	}
	surfaces := e.Geometry != nil || slices.Contains(acting[:], true)
	if surfaces || e.Chemistry.Molecules > 0 {
		e.lattice.findIDs()
	}
	if !surfaces || e.Chemistry.Molecules > 0 {
		return
	}
	e.eachBlock(func(_ *worker, b *block) {
		for i := b.first; i < b.end; i++ {
			if e.lattice.feelsSurface(i, &acting) {
				b.bordering = append(b.bordering, int32(i))
			}
		}
	})
	room := maxRememberedPairs / len(e.Lattice.Taps)
	for k := range e.blocks {
		b := &e.blocks[k]
		b.remembered = make([]neighbourhood, min(room, len(b.bordering)))
		room -= len(b.remembered)
	}
	e.eachBlock(func(w *worker, b *block) {
		for k := range b.remembered {
			b.remembered[k] = w.survey(int(b.bordering[k])).clone()
		}
	})
}

// eachBlock calls body for the blocks, unless the run has failed.
func (e *Engine) eachBlock(body func(w *worker, b *block)) {
	if e.err != nil {
		return
	}
	e.faultID.Store(int64(e.FluidParticles))
	// Blocks that follow one another share neighbours, which then stay in one core's cache.
	batch := max(1, min(32, len(e.blocks)/(8*len(e.workers))))
	parallel.InBlocks(len(e.workers), len(e.blocks), batch, func(worker, first, end int) {
		for k := first; k < end && !e.failedBefore(e.blocks[k].first); k++ {
			body(e.workers[worker], &e.blocks[k])
		}
	})
}

func (e *Engine) newField() field {
	if e.lattice != nil {
		return make(field, e.lattice.slots)
	}
	return make(field, e.FluidParticles)
}

// stage is one of two sets of fields, a species each.
func (e *Engine) stage(n int) []field {
	for len(e.stages[n]) < len(e.Species) {
		e.stages[n] = append(e.stages[n], e.newField())
	}
	return e.stages[n]
}

func (e *Engine) fillMargins(fields []field) {
	for _, f := range fields {
		if e.lattice != nil && f != nil {
			fillMargin(e.lattice, f)
		}
	}
}

// spread copies the species into fields.
func (e *Engine) spread(fields []field) {
	e.eachBlock(func(_ *worker, b *block) {
		for s, f := range fields {
			species, n := e.state.Species[b.first*len(fields)+s:], len(fields)
			for k, slot := range e.slots[b.first:b.end] {
				f[slot] = species[k*n]
			}
		}
	})
}

// rowOf is a block with room for its species, which lasts until the next call.
func (w *worker) rowOf(b *block, time float64) *formula.Row {
	w.row.Position, w.row.Time = w.state.Position[b.first:b.end], time
	w.row.Species = w.row.Species[:len(w.Species)*(b.end-b.first)]
	return &w.row
}

// stateRow is a block with the species of the state.
func (w *worker) stateRow(b *block, time float64) *formula.Row {
	row, n := w.rowOf(b, time), len(w.Species)
	for s := range n {
		c, species := row.Of(row.Species, s), w.state.Species[b.first*n+s:]
		for k := range c {
			c[k] = species[k*n]
		}
	}
	return row
}

// fieldRow is a block with the species of some fields.
func (w *worker) fieldRow(b *block, time float64, fields []field) *formula.Row {
	row := w.rowOf(b, time)
	for s, f := range fields {
		c := row.Of(row.Species, s)
		for k, slot := range w.slots[b.first:b.end][:len(c)] {
			c[k] = f[slot]
		}
	}
	return row
}

// maxConcentration leaves room for the squares of the statistics.
const maxConcentration = 1e140

// toState checks a block's species, as of a time, and puts them in the state.
func (w *worker) toState(b *block, values []float64, time float64) {
	n := len(w.Species)
	for s := range n {
		species, c := w.state.Species[b.first*n+s:], w.row.Of(values, s)
		for k, value := range c {
			species[k*n] = value
		}
		w.checkSpecies(b, s, c, time)
	}
}

// toFields is toState for fields.
func (w *worker) toFields(b *block, values []float64, time float64, fields []field) {
	for s, f := range fields {
		c := w.row.Of(values, s)
		for k, slot := range w.slots[b.first:b.end][:len(c)] {
			f[slot] = c[k]
		}
		w.checkSpecies(b, s, c, time)
	}
}

func (e *Engine) checkSpecies(b *block, species int, c []float64, time float64) {
	if k := slices.IndexFunc(c, func(value float64) bool { return !(value*value <= maxConcentration*maxConcentration) }); k >= 0 {
		e.fault(b.first+k, model.SpeciesBlewUp, species, time)
	}
}
