// Package parallel spreads a loop over the cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers is the number of goroutines that For uses at most.
func Workers() int { return runtime.GOMAXPROCS(0) }

// For calls body on blocks that cover 0 to n. Calls with the same worker number,
// which is below workers, never overlap.
func For(workers, n int, body func(worker, first, end int)) { InBlocks(workers, n, 256, body) }

// InBlocks is For with blocks of a given size.
func InBlocks(workers, n, block int, body func(worker, first, end int)) {
	if workers == 1 || n <= block {
		for first := 0; first < n; first += block {
			body(0, first, min(first+block, n))
		}
		return
	}
	var next atomic.Int64
	work := func(worker int) {
		for {
			first := int(next.Add(int64(block))) - block
			if first >= n {
				return
			}
			body(worker, first, min(first+block, n))
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < min(workers, (n+block-1)/block); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
}

// Scratch makes a list for one worker. It fills whole cache lines, so writing to
// it does not slow the others.
func Scratch[T float64 | int](n int) []T {
	const perLine = 16
	return make([]T, n, (n/perLine+1)*perLine)
}
