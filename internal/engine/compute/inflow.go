package compute

import (
	"slices"

	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/model"
	"sdpd/internal/model/geometry"
)

// The sums of outlet.glsl lie a cache line apart.
const mouthWords, packedSums, packedStride = 8, 4, 32

func (b *buffers) planInflow(l layout) []allocation {
	if l.mouths == 0 {
		return nil
	}
	return []allocation{
		{"mouths", l.mouths * mouthWords, 4, &b.mouthTable}, {"takers", l.mouths, 1, &b.takers}, {"packed", packedSums * packedStride, 1, &b.packed},
	}
}

// packedScale lets a sum hold a layer as wide as the outlet.
func (w *writer) packedScale() float64 { return (1 << 30) / float64(w.mouths) }

func (w *writer) inflowSettings(d *defines) {
	if d.flag("DRIVEN", w.mouths > 0); w.mouths == 0 {
		return
	}
	d.whole("DRIVEN_AXIS", w.Inflow.Axis)
	d.whole("MOUTHS", w.mouths)
	d.whole("GAP_LEVELS", geometry.GapLevels)
	d.number("GAP_OFFSET", geometry.GapOffset)
	d.number("LEAST_ENTRY", geometry.LeastEntry)
	d.whole("PACKED_SUMS", packedSums)
	d.whole("PACKED_STRIDE", packedStride)
	d.number("PACKED_SCALE", w.packedScale())
}

// inflowArgs adds what the passes of a step need. With no step, nothing has been packed.
func (e *Engine) inflowArgs(width float64, steps bool, args ...gpu.Arg) []gpu.Arg {
	if e.mouths == 0 {
		return args
	}
	gain := 0.0
	if steps {
		gain = e.OutletImpedance() / width / e.packedScale() / e.pressureUnit() / (e.Lattice.Density * e.Lattice.Density)
	}
	return append(args, gpu.Texture("mouths", e.mouthTable, 4), gpu.Texture("takers", e.takers, 1), gpu.Storage("Packed", e.packed),
		gpu.Texture("packedSums", e.packed, 1), gpu.Float("outletGain", gain), e.timeArg("stepWidth", width))
}

// planRecycling decides which particles the drift takes from where they leave to where the fluid enters.
func (e *Engine) planRecycling(time float64) {
	if e.mouths == 0 {
		return
	}
	e.refresh(e.velocities)
	first, end := e.ownedLayers(e.world.Size())
	table := gpu.Storage("Mouths", e.mouthTable)
	e.dispatch(variant{pass: "look"}, 0, e.mouths, table, e.timeArg("time", time), gpu.Uint("firstLayer", uint32(first)), gpu.Uint("endLayer", uint32(end)))
	e.addUpRanks(e.mouthTable, e.mouths*mouthWords)
	e.dispatch(variant{pass: "match"}, 0, e.groupSize, table, gpu.Storage("Takers", e.takers), gpu.Storage("Packed", e.packed))
}

// addUpRanks gives each rank the sums of the words of all.
func (e *Engine) addUpRanks(buffer *gpu.Buffer, words int) {
	if e.world.Size() == 1 {
		return
	}
	sums := make([]uint32, words)
	for _, part := range cluster.ShareWords(e.world, e.readWords(buffer, 0, words)) {
		for k, word := range part {
			sums[k] += word
		}
	}
	gpu.Write(buffer, 0, sums)
}

// layersInUse leaves out a halo beyond a wall, which wraps round to the layers of the last rank on the other side.
func (l layout) layersInUse(m *model.Model, rank, ranks int) stretch {
	used := stretch{0, l.layers}
	if walled := ranks > 1 && m.Walled(m.Dim-1); walled && rank == 0 {
		used.first += haloLayers
	} else if walled && rank == ranks-1 {
		used.end -= haloLayers
	}
	return used
}

// tradeStrays hands the particles that have been recycled out of this rank's layers to all ranks that
// store their new ones. It returns those that come here, and how many have gone.
func (e *Engine) tradeStrays() (records []uint32, gone int) {
	if e.mouths == 0 {
		return nil, 0
	}
	out, axis := e.pack(e.inUse.end, e.cells[e.Dim-1]+e.inUse.first), e.Dim-1
	for record := range slices.Chunk(slices.Concat(cluster.ShareWords(e.world, out)...), e.recordWords()) {
		if layer := e.storedLayer(e.Model, e.layerAt(record[1+axis])); e.inUse.first <= layer && layer < e.inUse.end {
			records = append(records, record...)
		}
	}
	return records, len(out) / e.recordWords()
}
