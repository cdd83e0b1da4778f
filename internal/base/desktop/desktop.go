//go:build cgo && !darwin && !headless

package desktop

import (
	"errors"
	"io"
	"log"
	"runtime"
	"sync"
	"time"

	"github.com/go-gl/glfw/v3.3/glfw"
)

// ErrNoDisplay tells that no window can be made.
var ErrNoDisplay = errors.New("there is no display")

type call struct {
	work   func() error
	result chan error
}

var calls = sync.OnceValue(func() chan<- call {
	queue := make(chan call)
	go serve(queue)
	return queue
})

// Do runs work on the thread, where windows' callbacks run too. Neither may call Do.
func Do(work func() error) error {
	c := call{work, make(chan error)}
	calls() <- c
	return <-c.result
}

// serve lasts as long as the program.
func serve(queue <-chan call) {
	runtime.LockOSThread()
	var ticks <-chan time.Time // nil until there is a display
	for {
		select {
		case c := <-queue:
			if ticks == nil {
				if guarded(connect) != nil {
					c.result <- ErrNoDisplay
					continue
				}
				ticks = time.Tick(10 * time.Millisecond)
			}
			c.result <- guarded(c.work)
		case <-ticks:
			glfw.PollEvents()
		}
	}
}

// With no display, the binding's Init logs and returns nil, and the next call panics.
func connect() error {
	defer log.SetOutput(log.Writer())
	log.SetOutput(io.Discard)
	err := glfw.Init()
	glfw.DefaultWindowHints()
	glfw.PollEvents()
	return err
}

// guarded returns the errors that the binding panics with.
func guarded(work func() error) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *glfw.Error:
			err = cause
		default:
			panic(cause)
		}
	}()
	return work()
}

// NewWindow must be called within Do.
func NewWindow(width, height int, hints map[glfw.Hint]int) (*glfw.Window, error) {
	glfw.DefaultWindowHints()
	for hint, value := range hints {
		glfw.WindowHint(hint, value)
	}
	window, err := glfw.CreateWindow(width, height, "sdpd", nil, nil)
	if window == nil && err == nil { // the binding has logged why
		err = errors.New("the system makes no window")
	}
	return window, err
}

// Destroy ends a window whose context is current on no other thread.
func Destroy(window *glfw.Window) error {
	return Do(func() error {
		window.Destroy()
		return nil
	})
}
