// Package gpu runs OpenGL 4.3 compute shaders with no display. It knows no
// physics.
//
// A Context owns one thread, and every method queues its work there, so the
// caller runs ahead of the device and waits only when it reads. The first
// error stops all later work and is returned by the next Read or Wait.
//
// Software drivers forgive what desktop ones do not, so the package itself
// issues memory barriers, keeps to the limits that GL 4.3 promises, keeps
// dispatches short and the queue bounded, and reads only through staging buffers.
package gpu

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"time"
)

// ErrUnavailable is wrapped by the error of Open and Devices when the machine
// has no usable OpenGL.
var ErrUnavailable = errors.New("no usable OpenGL 4.3")

// Device describes one OpenGL device.
type Device struct {
	Index          int // its place in Devices
	Name           string
	Driver         string
	Software       bool  // it computes on the CPU
	MaxBufferBytes int64 // of one storage block
	MaxTexels      int64 // of one buffer texture
	MemoryBytes    int64 // 0 where the driver does not tell
}

// Usage counts what a Context has done.
type Usage struct {
	Bytes      int64 // allocated now
	Dispatches int64
	Calls      int64 // GL calls made for dispatches
	Passes     []PassTime
}

// PassTime is the device time of the programs of one name, while timing was on.
type PassTime struct {
	Name string
	Time time.Duration
}

// Context is an OpenGL context and the thread that owns it.
type Context struct {
	device Device
	jobs   chan func()
	urgent chan func()   // jobs that pass the others
	closed chan struct{} // when the thread has ended
	driver *driver       // touched on the owning thread only
}

// Open makes a context on the device with the given index in Devices.
//
// With SDPD_GL_DEBUG=1 in the environment, every message of the driver's debug
// output about an error is an error, new buffers are filled with NaN, guard
// words behind each buffer are checked, and unused uniforms need arguments too.
func Open(index int) (*Context, error) {
	surfaces, err := usableSurfaces()
	if err != nil {
		return nil, err
	}
	if index < 0 || index >= len(surfaces) {
		return nil, fmt.Errorf("there is no device %d: the devices are numbered 0 to %d", index, len(surfaces)-1)
	}
	c, err := start(surfaces[index], os.Getenv("SDPD_GL_DEBUG") == "1")
	if err != nil {
		return nil, err
	}
	c.device.Index = index
	return c, nil
}

func start(s surface, debug bool) (*Context, error) {
	c := &Context{jobs: make(chan func(), 256), urgent: make(chan func()), closed: make(chan struct{})}
	ready := make(chan error)
	go func() {
		runtime.LockOSThread() // never unlocked: the thread ends with its context
		release, err := s.makeCurrent(debug)
		if err == nil {
			c.driver, c.device = newDriver(debug, release)
		}
		ready <- err
		if err == nil {
			c.serve()
		}
	}()
	return c, <-ready
}

func (c *Context) serve() {
	defer close(c.closed)
	defer c.driver.release()
	for {
		select {
		case job := <-c.urgent:
			job()
		case job, open := <-c.jobs:
			if !open {
				return
			}
			job()
		}
	}
}

// Device describes the device of the context.
func (c *Context) Device() Device { return c.device }

// queue runs job later, unless an error has come first.
func (c *Context) queue(job func(*driver)) {
	c.jobs <- func() {
		if c.driver.err == nil {
			job(c.driver)
		}
	}
}

// await runs job after all queued work and returns the first error so far.
func (c *Context) await(job func(*driver)) error {
	c.queue(job)
	done := make(chan error)
	c.jobs <- func() { done <- c.driver.check() }
	return <-done
}

// Wait returns when the device has done all queued work.
func (c *Context) Wait() error { return c.await((*driver).finish) }

// Time turns timer queries around each dispatch on or off.
func (c *Context) Time(on bool) { c.queue(func(d *driver) { d.timing = on }) }

// Usage reports the work done so far.
func (c *Context) Usage() (Usage, error) {
	var u Usage
	err := c.await(func(d *driver) {
		d.collectTimes()
		u = d.usage
		u.Passes = slices.Clone(u.Passes)
	})
	return u, err
}

// Close frees the context with all its buffers and programs, and returns its
// first error. None of them may be used afterwards.
func (c *Context) Close() error {
	err := c.await((*driver).checkAllGuards)
	close(c.jobs)
	<-c.closed
	return err
}
