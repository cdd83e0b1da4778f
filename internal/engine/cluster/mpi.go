//go:build mpi

package cluster

/*
#include <mpi.h>

static void join(int *rank, int *size, int *local) {
	int provided;
	MPI_Comm node;
	MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
	MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
	MPI_Comm_rank(node, local);
	MPI_Comm_free(&node);
}

static void swap(void *out, int outWords, int to, void *in, int inWords, int from) {
	MPI_Sendrecv(out, outWords, MPI_UINT32_T, to < 0 ? MPI_PROC_NULL : to, 0,
		in, inWords, MPI_UINT32_T, from < 0 ? MPI_PROC_NULL : from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

static void broadcast(void *data, int bytes) { MPI_Bcast(data, bytes, MPI_BYTE, 0, MPI_COMM_WORLD); }

static void shareLengths(int mine, int *all) { MPI_Allgather(&mine, 1, MPI_INT, all, 1, MPI_INT, MPI_COMM_WORLD); }

static void share(void *mine, int length, void *all, int *lengths, int *offsets) {
	MPI_Allgatherv(mine, length, MPI_BYTE, all, lengths, offsets, MPI_BYTE, MPI_COMM_WORLD);
}
*/
import "C"

import "unsafe"

type mpiWorld struct{ rank, size, local C.int }

// Join starts MPI.
func Join() (World, error) {
	w := &mpiWorld{}
	C.join(&w.rank, &w.size, &w.local)
	return w, nil
}

func address[T any](data []T) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(data)) }

func (w *mpiWorld) Rank() int      { return int(w.rank) }
func (w *mpiWorld) Size() int      { return int(w.size) }
func (w *mpiWorld) LocalRank() int { return int(w.local) }
func (w *mpiWorld) Close()         { C.MPI_Finalize() }

func (w *mpiWorld) Swap(data []uint32, to, from int) []uint32 {
	length, coming := []uint32{uint32(len(data))}, []uint32{0}
	C.swap(address(length), 1, C.int(to), address(coming), 1, C.int(from))
	received := make([]uint32, coming[0])
	C.swap(address(data), C.int(len(data)), C.int(to), address(received), C.int(len(received)), C.int(from))
	return received
}

func (w *mpiWorld) Broadcast(data []byte) []byte {
	length := []int64{int64(len(data))}
	C.broadcast(address(length), 8)
	if w.rank > 0 {
		data = make([]byte, length[0])
	}
	C.broadcast(address(data), C.int(len(data)))
	return data
}

func (w *mpiWorld) Share(data []byte) [][]byte {
	lengths, offsets := make([]C.int, w.size), make([]C.int, w.size+1)
	C.shareLengths(C.int(len(data)), &lengths[0])
	for rank, length := range lengths {
		offsets[rank+1] = offsets[rank] + length
	}
	all, parts := make([]byte, offsets[w.size]), make([][]byte, w.size)
	C.share(address(data), C.int(len(data)), address(all), &lengths[0], &offsets[0])
	for rank := range parts {
		parts[rank] = all[offsets[rank]:offsets[rank+1]]
	}
	return parts
}
