package gpu

import (
	"errors"
	"time"
	"unsafe"
)

// Reading is a range of a buffer on its way to the host.
type Reading struct {
	context *Context
	words   int
	queued  chan struct{} // closed once the copy has been given to the driver
	copy    stagedCopy
}

// ReadLater queues a copy of a range, as it will be after the work queued so far,
// and returns at once. The copy takes memory until Words is called.
func ReadLater(b *Buffer, offset, words int) *Reading {
	c := b.context
	r := &Reading{context: c, words: max(0, words), queued: make(chan struct{})}
	c.jobs <- func() {
		defer close(r.queued)
		if d := c.driver; d.err == nil && b.holds(d, offset, words) {
			r.copy = d.stage(b, offset, words)
		}
	}
	return r
}

// Words waits for the copy, while later work goes on, and returns it or the context's
// first error. It may be called once, from any goroutine.
func (r *Reading) Words() ([]uint32, error) {
	words := make([]uint32, r.words)
	if err := r.into(unsafe.Pointer(unsafe.SliceData(words))); err != nil {
		return nil, err
	}
	return words, nil
}

func (r *Reading) into(data unsafe.Pointer) error {
	<-r.queued
	c, answered := r.context, make(chan struct{}, 1)
	for {
		var idle, arrived bool
		var err error
		ask := func() {
			idle = len(c.jobs) == 0 // if not, the thread has better to do than wait
			arrived = c.driver.collect(&r.copy, r.words, data, idle)
			err = c.driver.check()
			answered <- struct{}{}
		}
		select {
		case c.urgent <- ask:
			<-answered
		case <-c.closed:
			return errors.New("the GL context is closed")
		}
		if arrived || err != nil {
			return err
		}
		if !idle {
			time.Sleep(100 * time.Microsecond)
		}
	}
}

// Read fills data from the given word on, once all queued work is done. After
// an error, data must not be trusted.
func Read[T Word](b *Buffer, offset int, data []T) error {
	const most = 1 << 20 // words, which bounds the staging buffers
	for first := 0; ; first += most {
		piece := data[first:min(len(data), first+most)]
		err := ReadLater(b, offset+first, len(piece)).into(unsafe.Pointer(unsafe.SliceData(piece)))
		if err != nil || first+most >= len(data) {
			return err
		}
	}
}
