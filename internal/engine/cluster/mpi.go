//go:build mpi

package cluster

/*
#include <mpi.h>
#include <signal.h>

// MPI's libraries may take signals over as they start: UCX has SIGHUP turn on its
// debugging. Those that stop a run are given back.
static int start(void) {
	static const int kept[] = {SIGHUP, SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGALRM, SIGPIPE};
	enum { COUNT = sizeof kept / sizeof *kept };
	struct sigaction actions[COUNT];
	int provided = MPI_THREAD_SINGLE;
	for (int i = 0; i < COUNT; i++) sigaction(kept[i], NULL, &actions[i]);
	MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
	for (int i = 0; i < COUNT; i++) sigaction(kept[i], &actions[i], NULL);
	return provided >= MPI_THREAD_FUNNELED;
}

typedef struct { int rank, size, local; } Place;

static Place place(void) {
	Place p;
	MPI_Comm node;
	MPI_Comm_rank(MPI_COMM_WORLD, &p.rank);
	MPI_Comm_size(MPI_COMM_WORLD, &p.size);
	MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
	MPI_Comm_rank(node, &p.local);
	MPI_Comm_free(&node);
	return p;
}

static void *allocate(int bytes) {
	void *memory;
	MPI_Alloc_mem(bytes, MPI_INFO_NULL, &memory);
	return memory;
}

static void swap(void *out, int outBytes, int to, void *in, int inBytes, int from) {
	MPI_Sendrecv(out, outBytes, MPI_BYTE, to < 0 || !outBytes ? MPI_PROC_NULL : to, 0,
		in, inBytes, MPI_BYTE, from < 0 || !inBytes ? MPI_PROC_NULL : from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

static void broadcast(void *data, int bytes) { MPI_Bcast(data, bytes, MPI_BYTE, 0, MPI_COMM_WORLD); }

static void share(void *mine, int bytes, void *all) { MPI_Allgather(mine, bytes, MPI_BYTE, all, bytes, MPI_BYTE, MPI_COMM_WORLD); }
*/
import "C"

import (
	"encoding/binary"
	"errors"
	"runtime"
	"unsafe"
)

const (
	pieceBytes  = 4 << 20 // a longer message goes in pieces
	lengthBytes = 8       // each message follows its length
)

// An mpiWorld makes all its calls from one thread, and shows MPI only MPI's own
// memory: transports remember the pages that they have pinned, and Go may hand
// those of its heap back to the system.
type mpiWorld struct {
	place   C.Place
	out, in []byte
	calls   chan func()
	done    chan struct{}
}

// Join starts MPI.
func Join() (World, error) {
	w := &mpiWorld{calls: make(chan func()), done: make(chan struct{})}
	go func() {
		runtime.LockOSThread()
		for call := range w.calls {
			call()
			w.done <- struct{}{}
		}
	}()
	var err error
	w.call(func() {
		if C.start() == 0 {
			C.MPI_Finalize()
			err = errors.New("this MPI does not allow a program to have threads (MPI_THREAD_FUNNELED); build sdpd-mpi with one that does")
			return
		}
		w.place = C.place()
		w.out = unsafe.Slice((*byte)(C.allocate(pieceBytes)), pieceBytes)
		w.in = unsafe.Slice((*byte)(C.allocate(pieceBytes)), pieceBytes)
	})
	if err != nil {
		return nil, err
	}
	return w, nil
}

func (w *mpiWorld) call(work func()) {
	w.calls <- work
	<-w.done
}

func address[T any](data []T) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(data)) }

func bytesOf(words []uint32) []byte { return unsafe.Slice((*byte)(address(words)), 4*len(words)) }

func encodeLength(data []byte) []byte {
	return binary.LittleEndian.AppendUint64(nil, uint64(len(data)))
}

func decodeLength(data []byte) int { return int(binary.LittleEndian.Uint64(data)) }

func (w *mpiWorld) Rank() int      { return int(w.place.rank) }
func (w *mpiWorld) Size() int      { return int(w.place.size) }
func (w *mpiWorld) LocalRank() int { return int(w.place.local) }

// Close leaves the thread alive, since its end could run code that MPI has unloaded.
func (w *mpiWorld) Close() {
	w.call(func() {
		C.MPI_Free_mem(address(w.out))
		C.MPI_Free_mem(address(w.in))
		C.MPI_Finalize()
	})
}

func (w *mpiWorld) Swap(data []uint32, to, from int) (received []uint32) {
	w.call(func() {
		coming := make([]byte, lengthBytes)
		w.swap(encodeLength(bytesOf(data)), to, coming, from)
		received = make([]uint32, decodeLength(coming)/4)
		w.swap(bytesOf(data), to, bytesOf(received), from)
	})
	return received
}

func (w *mpiWorld) swap(data []byte, to int, received []byte, from int) {
	for len(data) > 0 || len(received) > 0 {
		going, coming := copy(w.out, data), min(len(received), pieceBytes)
		C.swap(address(w.out), C.int(going), C.int(to), address(w.in), C.int(coming), C.int(from))
		if from != Nobody {
			copy(received, w.in[:coming])
		}
		data, received = data[going:], received[coming:]
	}
}

func (w *mpiWorld) Broadcast(data []byte) []byte {
	w.call(func() {
		length := encodeLength(data)
		if w.broadcast(length); w.Rank() > 0 {
			data = make([]byte, decodeLength(length))
		}
		w.broadcast(data)
	})
	return data
}

func (w *mpiWorld) broadcast(data []byte) {
	for len(data) > 0 {
		n := copy(w.out, data)
		if C.broadcast(address(w.out), C.int(n)); w.Rank() > 0 {
			copy(data, w.out[:n])
		}
		data = data[n:]
	}
}

func (w *mpiWorld) Share(data []byte) [][]byte {
	parts := make([][]byte, w.Size())
	w.call(func() {
		for rank := range parts {
			parts[rank] = make([]byte, lengthBytes)
		}
		w.share(encodeLength(data), parts)
		for rank, length := range parts {
			parts[rank] = make([]byte, decodeLength(length))
		}
		w.share(data, parts)
	})
	return parts
}

// share fills parts, which have their lengths. A piece of each is as long as that of the longest.
func (w *mpiWorld) share(data []byte, parts [][]byte) {
	longest := 0
	for _, part := range parts {
		longest = max(longest, len(part))
	}
	for done, n := 0, 0; done < longest; done += n {
		n = min(longest-done, pieceBytes/len(parts))
		copy(w.out[:n], data[min(done, len(data)):])
		C.share(address(w.out), C.int(n), address(w.in))
		for rank, part := range parts {
			copy(part[min(done, len(part)):], w.in[rank*n:][:n])
		}
	}
}
