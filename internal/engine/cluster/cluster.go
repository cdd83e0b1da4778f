// Package cluster passes messages between the ranks of an MPI job. Built without
// the tag mpi, there is only ever one rank.
package cluster

import "encoding/binary"

// World is the ranks of a job. Every rank must make the same calls in the same
// order. A failure of the transport ends the whole job.
type World interface {
	Rank() int
	Size() int
	// LocalRank counts the ranks on this rank's machine.
	LocalRank() int
	// Swap sends to one rank while it receives from another. Either may be Nobody.
	Swap(data []uint32, to, from int) []uint32
	// Broadcast gives every rank the data of rank 0.
	Broadcast(data []byte) []byte
	// Share gives every rank the data of each.
	Share(data []byte) [][]byte
	Close()
}

// Nobody is the rank beyond a wall.
const Nobody = -1

// Alone is a world of one rank.
type Alone struct{}

// Rank is 0.
func (Alone) Rank() int { return 0 }

// Size is 1.
func (Alone) Size() int { return 1 }

// LocalRank is 0.
func (Alone) LocalRank() int { return 0 }

// Swap has nobody to hear from.
func (Alone) Swap([]uint32, int, int) []uint32 { return nil }

// Broadcast returns data.
func (Alone) Broadcast(data []byte) []byte { return data }

// Share returns data.
func (Alone) Share(data []byte) [][]byte { return [][]byte{data} }

// Close does nothing.
func (Alone) Close() {}

// Gather joins the data of all ranks, in their order, on rank 0.
func Gather(w World, data []uint32) []uint32 {
	if w.Rank() > 0 {
		return w.Swap(data, 0, Nobody)
	}
	for rank := 1; rank < w.Size(); rank++ {
		data = append(data, w.Swap(nil, Nobody, rank)...)
	}
	return data
}

// Scatter gives each rank what part makes for it on rank 0.
func Scatter(w World, part func(rank int) []uint32) []uint32 {
	if w.Rank() > 0 {
		return w.Swap(nil, Nobody, 0)
	}
	for rank := 1; rank < w.Size(); rank++ {
		w.Swap(part(rank), rank, Nobody)
	}
	return part(0)
}

// ShareWords gives every rank the data of each, in their order.
func ShareWords(w World, data []uint32) (parts [][]uint32) {
	bytes, _ := binary.Append(nil, binary.NativeEndian, data) // words always fit
	for _, shared := range w.Share(bytes) {
		words := make([]uint32, len(shared)/4)
		_, _ = binary.Decode(shared, binary.NativeEndian, words)
		parts = append(parts, words)
	}
	return parts
}
