// Package gltrace lets tests see what a software driver cannot show: the order of
// the GL calls that matter on a card, and a reset of the device.
package gltrace

import (
	"slices"
	"sync"
	"sync/atomic"
)

// Kind names a GL call.
type Kind string

// The calls that are recorded.
const (
	Dispatch Kind = "glDispatchCompute"
	Copy     Kind = "glCopyBufferSubData"
	Fence    Kind = "glFenceSync"
	Flush    Kind = "glFlush"
	Wait     Kind = "glClientWaitSync" // with a timeout, so that it may block
	Read     Kind = "glGetBufferSubData, or a mapping"
	Finish   Kind = "glFinish"
)

// Staging is the name of any buffer but the working ones.
const Staging = "staging"

// Call is one GL call.
type Call struct {
	Kind  Kind
	Name  string // of the shader, or of the buffer that is read or copied
	Fence int64  // its number in its context
}

// Trace holds the calls of all contexts.
type Trace struct {
	lock    sync.Mutex
	calls   []Call
	resetAt func(Call) bool
	reset   bool
}

var current atomic.Pointer[Trace]

// Start records until Stop. If resetAt is not nil, it sees each call, and once it
// has returned true every device reports a reset.
func Start(resetAt func(Call) bool) *Trace {
	t := &Trace{resetAt: resetAt}
	current.Store(t)
	return t
}

// Stop ends the recording and any reset, and returns the calls.
func (t *Trace) Stop() []Call {
	current.CompareAndSwap(t, nil)
	t.lock.Lock()
	defer t.lock.Unlock()
	return slices.Clone(t.calls)
}

// Note records a call, if a trace is running.
func Note(c Call) {
	if t := current.Load(); t != nil {
		t.lock.Lock()
		defer t.lock.Unlock()
		t.calls = append(t.calls, c)
		t.reset = t.reset || t.resetAt != nil && t.resetAt(c)
	}
}

// Reset reports whether a test has reset the devices.
func Reset() bool {
	t := current.Load()
	if t == nil {
		return false
	}
	t.lock.Lock()
	defer t.lock.Unlock()
	return t.reset
}

// Drains counts the times that a card would run dry: the waits for a fence with no
// dispatch behind it. Several with no dispatch between them are one.
func Drains(calls []Call) (drains int) {
	var dispatches, drainedAt int
	madeAt := map[int64]int{}
	for _, c := range calls {
		switch {
		case c.Kind == Dispatch:
			dispatches++
		case c.Kind == Fence:
			madeAt[c.Fence] = dispatches
		case (c.Kind == Finish || c.Kind == Wait && madeAt[c.Fence] == dispatches) && drainedAt < dispatches:
			drains, drainedAt = drains+1, dispatches
		}
	}
	return drains
}
