package compute

import (
	"math"

	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/model"
)

// fan is the number of entries that one invocation of unshift_totals.comp adds.
const fan = 64

// Unshift makes up in the species for the shifts since the last call.
func (e *Engine) Unshift(span model.Span) {
	e.begin(span.End())
	e.settle()
	e.refresh(e.species)
	changes := e.borrow(e.species)
	e.eachPair("unshift", changes.storage("Changes"))
	total := e.sumChanges(changes)
	if e.world.Size() > 1 {
		e.shareTotal(total)
	}
	e.each("unshift_apply", changes.texture("changes"), gpu.Texture("totals", e.totals, 4), gpu.Uint("totalAt", uint32(total)))
	e.spares = append(e.spares, changes)
}

// sumChanges returns the entry of totals that holds the sum over this rank.
func (e *Engine) sumChanges(changes array) int {
	source, target := stretch{e.first, e.end}, 0
	for target == 0 || source.end-source.first > 1 {
		count := max(1, ceilDiv(source.end-source.first, fan))
		e.dispatch(variant{pass: "unshift_totals"}, 0, count, changes.texture("changes"), gpu.Storage("Totals", e.totals), flagArg("fromChanges", target == 0),
			gpu.Uint("sourceFirst", uint32(source.first)), gpu.Uint("sourceEnd", uint32(source.end)), gpu.Uint("targetFirst", uint32(target)))
		source, target = stretch{target, target + count}, target+count
	}
	return source.first
}

// shareTotal replaces an entry of totals by its sum over all ranks.
func (e *Engine) shareTotal(entry int) {
	words := 8 * e.groups
	sums := make([]float32, words)
	for _, part := range cluster.ShareWords(e.world, e.readWords(e.totals, entry*words, (entry+1)*words)) {
		for k, word := range part {
			sums[k] += math.Float32frombits(word)
		}
	}
	gpu.Write(e.totals, entry*words, sums)
}
