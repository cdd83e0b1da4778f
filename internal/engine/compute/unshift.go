package compute

import (
	"encoding/binary"
	"math"

	"sdpd/gpu"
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
		count := max(1, (source.end-source.first+fan-1)/fan)
		e.dispatch(variant{pass: "unshift_totals"}, 0, count, changes.texture("changes"), gpu.Storage("Totals", e.totals), flagArg("fromChanges", target == 0),
			gpu.Uint("sourceFirst", uint32(source.first)), gpu.Uint("sourceEnd", uint32(source.end)), gpu.Uint("targetFirst", uint32(target)))
		source, target = stretch{target, target + count}, target+count
	}
	return source.first
}

// shareTotal replaces an entry of totals by its sum over all ranks.
func (e *Engine) shareTotal(entry int) {
	words := 8 * e.groups
	own, _ := binary.Append(nil, binary.LittleEndian, e.readWords(e.totals, entry*words, (entry+1)*words)) // words always encode
	sums := make([]float32, words)
	for _, part := range e.world.Share(own) {
		for k := range len(part) / 4 {
			sums[k] += math.Float32frombits(binary.LittleEndian.Uint32(part[4*k:]))
		}
	}
	gpu.Write(e.totals, entry*words, sums)
}
