package compute

import (
	"errors"
	"slices"

	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/model/particle"
)

const (
	// windowIDs are as many as have their places looked up in one pass over the particles.
	windowIDs = 64 * particle.ChunkSize
	nowhere   = 1<<32 - 1 // the place of a particle on another rank
)

// A part is the first words of each particle in an array.
type part struct {
	array
	taken int
}

func whole(a array) part               { return part{a, a.words} }
func (e *Engine) vectors(a array) part { return part{a, e.Dim} }

// export gives rank 0 parts of settled arrays, for the ids below end. It gives nothing
// but the error after a fault, since the buffers may then hold anything.
func (e *Engine) export(end int, give func(parcel), parts ...part) {
	if err := e.Wait(); err != nil {
		give(failedParcel(err))
		return
	}
	recordWords := 0
	for _, p := range parts {
		recordWords += p.taken
	}
	places, out := e.context.NewBuffer("places", min(end, windowIDs)), e.context.NewBuffer("chunk", min(end, particle.ChunkSize)*recordWords)
	defer places.Free()
	defer out.Free()
	for r := range particle.Chunks(end) {
		inWindow := r.First % windowIDs
		if inWindow == 0 {
			places.Fill(nowhere)
			e.each("locate", gpu.Storage("NewPlaces", places), gpu.Uint("firstId", uint32(r.First)), gpu.Uint("ids", uint32(min(end-r.First, windowIDs))))
		}
		pick := func() {
			at := 0
			for _, p := range parts {
				e.dispatch(variant{pass: "pick"}, 0, r.Count, gpu.Texture("places", places, 1), gpu.Uint("firstId", uint32(inWindow)),
					p.storage("Source"), gpu.Uint("stride", uint32(p.words)), gpu.Uint("taken", uint32(p.taken)), gpu.Storage("Chunk", out), gpu.Uint("firstWord", uint32(at)))
				at += r.Count * p.taken
			}
		}
		var read func() ([]uint32, error)
		if e.world.Size() == 1 {
			pick()
			read = gpu.ReadLater(out, 0, r.Count*recordWords).Words
		} else {
			var mine []uint32
			if held := e.readWords(places, inWindow, inWindow+r.Count); slices.ContainsFunc(held, func(place uint32) bool { return place != nowhere }) {
				pick()
				mine = ownRecords(held, splitParts(e.readWords(out, 0, r.Count*recordWords), r.Count, parts), parts)
			}
			e.err = cluster.Agree(e.world, e.err)
			records := cluster.Gather(e.world, mine)
			read = func() ([]uint32, error) { return joinRecords(records, r.Count, recordWords, parts) }
		}
		if e.err != nil {
			give(failedParcel(e.err))
			return
		}
		give(parcel{r, r.Count * recordWords, func() ([][]uint32, error) {
			words, err := read()
			return splitParts(words, r.Count, parts), err
		}})
	}
}

// splitParts gives nil for no words.
func splitParts(words []uint32, count int, parts []part) (arrays [][]uint32) {
	for i := 0; i < len(parts) && words != nil; i++ {
		arrays, words = append(arrays, words[:count*parts[i].taken]), words[count*parts[i].taken:]
	}
	return arrays
}

// ownRecords gives, for each particle of a chunk that this rank has, its index and then its words.
func ownRecords(places []uint32, arrays [][]uint32, parts []part) (records []uint32) {
	for i, place := range places {
		if place == nowhere {
			continue
		}
		records = append(records, uint32(i))
		for k, words := range arrays {
			records = append(records, words[i*parts[k].taken:][:parts[k].taken]...)
		}
	}
	return records
}

// joinRecords undoes ownRecords for those of all ranks.
func joinRecords(records []uint32, count, recordWords int, parts []part) ([]uint32, error) {
	if len(records) != count*(1+recordWords) {
		return nil, errors.New("the ranks have lost a particle, or hold one twice")
	}
	words := make([]uint32, count*recordWords)
	arrays := splitParts(words, count, parts)
	for len(records) > 0 {
		i := int(records[0])
		records = records[1:]
		for k, p := range parts {
			records = records[copy(arrays[k][i*p.taken:][:p.taken], records):]
		}
	}
	return words, nil
}

// collect joins a range of a buffer from all ranks, on rank 0. It returns nothing
// after a fault, since the buffers may then hold anything.
func (e *Engine) collect(buffer *gpu.Buffer, first, end int) []uint32 {
	data := e.readWords(buffer, first, end)
	if e.Wait() != nil {
		return nil
	}
	return cluster.Gather(e.world, data)
}

// held is the length of a list of n particles on this rank: only rank 0 gets them.
func (e *Engine) held(n int) int {
	if e.world.Rank() > 0 {
		return 0
	}
	return n
}
