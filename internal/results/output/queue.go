package output

import (
	"iter"
	"sync"

	"sdpd/internal/model/particle"
)

// A queue does tasks in turn, while the run steps on. After an error it does no more,
// so no checkpoint ever follows a frame that is missing.
type queue struct {
	tasks chan func()
	ended chan struct{}

	changed       *sync.Cond
	held, maxHeld int64 // bytes of the chunks that wait
	err           error
}

func newQueue(maxHeld int64) *queue {
	q := &queue{tasks: make(chan func(), 2), ended: make(chan struct{}), changed: sync.NewCond(new(sync.Mutex)), maxHeld: maxHeld}
	go func() {
		defer close(q.ended)
		for task := range q.tasks {
			task()
		}
	}()
	return q
}

func (q *queue) failure() error {
	q.changed.L.Lock()
	defer q.changed.L.Unlock()
	return q.err
}

func (q *queue) attempt(task func() error) {
	if q.failure() != nil {
		return
	}
	err := task()
	q.changed.L.Lock()
	defer q.changed.L.Unlock()
	q.err = err
}

// hold waits for room. A negative amount frees it.
func (q *queue) hold(bytes int) {
	q.changed.L.Lock()
	defer q.changed.L.Unlock()
	for bytes > 0 && q.held > 0 && q.held+int64(bytes) > q.maxHeld {
		q.changed.Wait()
	}
	q.held += int64(bytes)
	q.changed.Broadcast()
}

// close waits for all tasks.
func (q *queue) close() error {
	close(q.tasks)
	<-q.ended
	return q.failure()
}

// Export hands over the chunks of a frame or a state, as those of model.Engine do.
type Export[T particle.State | particle.Frame] func(take func(particle.Later[T]))

// relay queues a task that reads what export gives. It returns when export does,
// which is at once unless the chunks exceed the queue's room.
func relay[T particle.State | particle.Frame](q *queue, particles int, export Export[T], write func(iter.Seq2[*T, error]) error) error {
	waiting := make(chan particle.Later[T], particles/particle.ChunkSize+1)
	chunks := particle.Await(func(take func(particle.Later[T])) {
		for later := range waiting {
			take(later)
			q.hold(-later.Bytes)
		}
	})
	q.tasks <- func() {
		q.attempt(func() error { return write(chunks) })
		chunks(func(*T, error) bool { return false }) // frees any that were not read
	}
	export(func(later particle.Later[T]) {
		q.hold(later.Bytes)
		waiting <- later
	})
	close(waiting)
	return q.failure()
}
