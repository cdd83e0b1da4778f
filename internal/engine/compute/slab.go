package compute

import (
	"errors"
	"fmt"
	"math"

	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
)

// With several ranks, each owns a slab of whole layers of cells along the last
// axis, and stores a halo of ghosts beyond each cut. Both ranks sort a halo's
// particles alike, so it is one range on each, and needs no packing after the sort.
//
// A rank that has failed goes on making every call to the others, with no data,
// until the next Wait tells them all.

// haloLayers cover a cutoff.
const haloLayers = 2

func layerCount(d casefile.Domain) int { return leastLayers(d, d.Dim-1) }

func leastLayers(d casefile.Domain, axis int) int { return int(2*d.Size[axis]/d.Cutoff + 1e-9) }

// firstOwnedLayer is also the end of the layers of the rank before.
func firstOwnedLayer(d casefile.Domain, rank, ranks int) int { return rank * layerCount(d) / ranks }

// checkRanks wants slabs of two halos, so that a particle concerns only the next rank.
func checkRanks(c *casefile.Case, ranks int) error {
	if ranks > 1 && len(c.Bodies) > 0 {
		return input.Problems{c.Problem("bodies", "cannot be shared among %d MPI ranks; run a case with bodies on one device", ranks)}
	}
	if most := max(1, layerCount(c.Domain)/(2*haloLayers)); ranks > most {
		return input.Problems{c.Problem("domain.size", "%d ranks are more than the box can take: each needs 2 cutoffs along %c, which allows %d",
			ranks, "xyz"[c.Domain.Dim-1], most)}
	}
	return nil
}

// cut narrows a layout to the slab of one rank.
func (l layout) cut(d casefile.Domain, rank, ranks int) layout {
	const crowding = 1.3 // room for a slab to gain particles
	if ranks == 1 {
		return l
	}
	all, first := layerCount(d), firstOwnedLayer(d, rank, ranks)
	l.firstLayer = (first - haloLayers + all) % all
	l.layers = firstOwnedLayer(d, rank+1, ranks) - first + 2*haloLayers
	perLayer := float64(d.Particles()) / float64(all)
	l.mailRoom = int(math.Ceil(2*haloLayers*perLayer)) + 64
	// Until the sort, the last step's ghosts lie beside the new ones.
	l.capacity = int(crowding*float64(l.layers)*perLayer) + 2*l.mailRoom
	return l
}

func (l layout) recordWords() int {
	return 1 + 4*(l.vectorWords/2+1) + 2*l.speciesWords() + l.shiftingWords + l.triggerWords
}

// A side is one of a slab's cuts.
type side struct {
	rank        int // beyond it
	edge, ghost stretch
}

// A stretch is a range of the sorted arrays.
type stretch struct{ first, end int }

func (e *Engine) findNeighbours() {
	rank, ranks := e.world.Rank(), e.world.Size()
	for s, beyond := range []int{rank - 1, rank + 1} {
		if e.sides[s].rank = (beyond + ranks) % ranks; e.Walled(e.Dim-1) && (beyond < 0 || beyond == ranks) {
			e.sides[s].rank = cluster.Nobody
		}
	}
}

// trade sends each side's data across its cut, and returns what comes across each.
func (e *Engine) trade(out [2][]uint32) (in [2][]uint32) {
	in[1] = e.world.Swap(out[0], e.sides[0].rank, e.sides[1].rank)
	in[0] = e.world.Swap(out[1], e.sides[1].rank, e.sides[0].rank)
	e.sent += 4 * int64(len(out[0])+len(out[1]))
	return in
}

// SentBytes is what this rank has sent to its neighbours.
func (e *Engine) SentBytes() int64 { return e.sent }

var errCrowded = errors.New("the fluid has crowded into one rank's slab, by over 30%; use fewer ranks, or a larger fluid.sound_speed")

// pack gives the records of the owned particles in some stored layers.
func (e *Engine) pack(firstLayer, endLayer int) []uint32 {
	gpu.Write(e.mail, 0, []uint32{0})
	e.each("pack", gpu.Storage("Mail", e.mail), gpu.Uint("room", uint32(e.mailRoom)),
		gpu.Uint("firstLayer", uint32(firstLayer)), gpu.Uint("endLayer", uint32(endLayer)),
		gpu.Texture("speciesWords", e.species.buffer, 4), gpu.Texture("residualWords", e.residuals.buffer, 4))
	count := e.readWords(e.mail, 0, 1)
	if count != nil && int(count[0]) > e.mailRoom {
		e.fail(errCrowded)
	}
	if e.err != nil {
		return nil
	}
	return e.readWords(e.mail, 1, 1+int(count[0])*e.recordWords())
}

// migrate trades the particles near the cuts after a drift, and counts those that come.
// It returns how many the sort will drop.
func (e *Engine) migrate() (gone int) {
	var out [2][]uint32
	for s, firstLayer := range []int{0, e.layers - 2*haloLayers} {
		if e.sides[s].rank != cluster.Nobody {
			out[s] = e.pack(firstLayer, firstLayer+2*haloLayers)
		}
	}
	in := e.trade(out)
	strays, gone := e.tradeStrays()
	for _, records := range [][]uint32{in[0], in[1], strays} {
		n := len(records) / e.recordWords()
		if max(e.end, e.homes)+n > e.capacity || n > e.mailRoom {
			e.fail(errCrowded)
			return 0
		}
		gpu.Write(e.mail, 0, records)
		mail, firstHome := gpu.Texture("mail", e.mail, 1), gpu.Uint("firstHome", uint32(e.homes))
		e.dispatch(variant{pass: "unpack"}, 0, n, mail, firstHome, gpu.Uint("firstPlace", uint32(e.end)),
			e.positions.storage("NewPositions"), e.velocities.storage("NewVelocities"), e.tags.storage("NewTags"))
		e.dispatch(variant{pass: "unpack_homes"}, 0, n, mail, firstHome, e.starts.storage("Starts"))
		e.dispatch(variant{pass: "count"}, e.end, e.end+n, e.thermo.storage("Ranks"))
		e.end, e.homes = e.end+n, e.homes+n
	}
	return gone
}

// findRanges reads where the sort has put the slab and its halos.
func (e *Engine) findRanges() {
	var at [4]int
	for i, layer := range []int{haloLayers, 2 * haloLayers, e.layers - 2*haloLayers, e.layers - haloLayers} {
		if start := e.readWords(e.cellStarts, layer*e.layerCells(), layer*e.layerCells()+1); start != nil {
			at[i] = int(start[0])
		}
	}
	e.first, e.end = at[0], at[3]
	e.sides[0].ghost, e.sides[0].edge = stretch{0, at[0]}, stretch{at[0], at[1]}
	e.sides[1].edge, e.sides[1].ghost = stretch{at[2], at[3]}, stretch{at[3], e.count}
}

// tradeRanges sends one range of an array on each side, and writes what comes into another.
func (e *Engine) tradeRanges(from, into array, ranges func(side) (sent, filled stretch)) {
	var out [2][]uint32
	for s, side := range e.sides {
		if sent, _ := ranges(side); side.rank != cluster.Nobody {
			out[s] = e.readWords(from.buffer, sent.first*from.words, sent.end*from.words)
		}
	}
	for s, words := range e.trade(out) {
		switch _, filled := ranges(e.sides[s]); {
		case e.sides[s].rank == cluster.Nobody:
		case len(words) != (filled.end-filled.first)*into.words:
			e.fail(fmt.Errorf("a halo has the wrong size: %w", cluster.ErrNeighbour))
		default:
			gpu.Write(into.buffer, filled.first*into.words, words)
		}
	}
}

// refresh gives the ghosts their owners' values.
func (e *Engine) refresh(arrays ...array) {
	for i := 0; i < len(arrays) && e.world.Size() > 1; i++ {
		e.tradeRanges(arrays[i], arrays[i], func(s side) (stretch, stretch) { return s.edge, s.ghost })
	}
}

// returnArrivals hands the molecules that have jumped to ghosts to their owners.
func (e *Engine) returnArrivals() {
	tallies := e.borrow(e.residuals)
	e.tradeRanges(e.residuals, tallies, func(s side) (stretch, stretch) { return s.ghost, s.edge })
	for _, s := range e.sides {
		if s.rank != cluster.Nobody && e.err == nil {
			e.land(tallies, s.edge)
			gpu.Write(e.residuals.buffer, s.ghost.first*tallies.words, make([]uint32, (s.ghost.end-s.ghost.first)*tallies.words))
		}
	}
	e.spares = append(e.spares, tallies)
}

// layerAt gives the layer of cells at a coordinate along the last axis, rounding as cells.glsl does.
func (e *Engine) layerAt(fixed uint32) int {
	if e.Walled(e.Dim - 1) {
		fixed *= 2
	}
	return int(uint64(fixed) * uint64(e.cells[e.Dim-1]) >> 32)
}

// ownerOf gives the rank whose slab holds a position.
func (e *Engine) ownerOf(x [3]float64) int {
	axis, ranks := e.Dim-1, e.world.Size()
	return (e.layerAt(e.fixedPoint(x[axis], axis))*ranks + ranks - 1) / e.cells[axis]
}
