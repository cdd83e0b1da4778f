package compute

import (
	"errors"

	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/model"
	"sdpd/internal/model/noise"
)

// Engine runs a model on compute shaders. All state stays on the device.
type Engine struct {
	*writer
	buffers
	context  *gpu.Context
	programs map[variant]*gpu.Program
	tile     int // of the fluid's pair passes

	// The sorted arrays hold count particles. This rank owns those from first to
	// end, and the rest are ghosts. The arrays that stay behind hold homes.
	first, end, count, homes int
	settled                  bool

	world cluster.World
	sides [2]side
	sent  int64

	times []float64 // when each operation since the last check ends
	err   error
}

// New lays a model out on the device of the given index. Load must follow.
func New(device int, m *model.Model, world cluster.World) (*Engine, error) {
	context, err := gpu.Open(device)
	if err != nil {
		return nil, err
	}
	e := &Engine{context: context, programs: map[variant]*gpu.Program{}, world: world}
	if err := e.allocate(m); err != nil {
		_ = context.Close() // it could only repeat err
		return nil, err
	}
	return e, nil
}

func (e *Engine) allocate(m *model.Model) error {
	tuning, err := Tune(e.context.Device())
	if err != nil {
		return err
	}
	e.writer = newWriter(m, newLayout(m, e.world.Rank(), e.world.Size()), tuning.GroupSize)
	e.findNeighbours()
	if e.tile = tuning.Tile; m.HasSurfaces() {
		e.tile = 1 // each particle has its own images
	}
	if err := errors.Join(e.fits(m.Case, e.context.Device()), e.checkSolverSize()); err != nil {
		return err
	}
	for _, a := range e.plan(e.layout) {
		*a.buffer = e.context.NewBuffer(a.name, a.words)
	}
	e.counts.Fill(0)
	e.errors.Fill(0)
	e.clearStatus()
	if m.Geometry != nil {
		gpu.Write(e.depths, 0, m.Geometry.Depth)
	}
	return e.context.Wait()
}

// dispatch runs a variant, which it compiles on first use, on a range of
// invocations. The arguments given come before the standing ones.
func (e *Engine) dispatch(v variant, first, end int, args ...gpu.Arg) {
	program := e.programs[v]
	if program == nil && e.err == nil {
		var source string
		if source, e.err = e.source(v); e.err == nil {
			program, e.err = e.context.Compile(v.pass, source)
		}
		if e.err == nil {
			e.programs[v] = program
		}
	}
	if e.err == nil {
		program.Dispatch(first, end, e.args(append(args, gpu.Uint("serial", uint32(max(0, len(e.times)-1))),
			gpu.Float("soundSpeed", e.Fluid.SoundSpeed/e.velocity()), gpu.Uint("ownedFirst", uint32(e.first)), gpu.Uint("ownedEnd", uint32(e.end))))...)
	}
}

// each runs a pass once for each owned particle.
func (e *Engine) each(pass string, args ...gpu.Arg) {
	e.dispatch(variant{pass: pass}, e.first, e.end, args...)
}

// eachTile runs a pass that is built on neighbours.glsl.
func (e *Engine) eachTile(pass string, tile int, args ...gpu.Arg) {
	e.dispatch(variant{pass: pass, tile: tile}, 0, (e.end-e.first+tile-1)/tile, args...)
}

func (e *Engine) timeArg(name string, value float64) gpu.Arg { return gpu.Float(name, value/e.time) }

func (e *Engine) keyArgs(step int64, purpose noise.Purpose, more ...gpu.Arg) []gpu.Arg {
	keys := noise.StepKeys(e.Time.Seed, step, purpose)
	return append(more, gpu.Uint("stepKey0", keys[0]), gpu.Uint("stepKey1", keys[1]))
}

const (
	noFault    = 1<<32 - 1
	maxSerials = 1<<16 - 1
)

// begin starts an operation, whose faults are put down to the given time.
func (e *Engine) begin(time float64) {
	if len(e.times) == maxSerials {
		_ = e.Wait() // the engine keeps the error
	}
	e.times = append(e.times, time)
}

func (e *Engine) clearStatus() { gpu.Write(e.status, 0, []uint32{noFault, 0}) }

// readStatus waits for the device, and returns the highest pass of progress.glsl
// that left work undone, plus one.
func (e *Engine) readStatus() (unfinished uint32) {
	status := make([]uint32, 2)
	if e.err == nil {
		e.err = gpu.Read(e.status, 0, status)
	}
	if e.err != nil {
		return 0
	}
	if word := status[0]; word != noFault {
		e.err = e.Fault(model.FaultKind(word>>12&15), int(word&4095), e.times[min(int(word>>16), len(e.times)-1)])
		return 0
	}
	return status[1]
}

// Wait returns when the queued work is done, with the first fault.
func (e *Engine) Wait() error {
	e.readStatus()
	e.err = cluster.Agree(e.world, e.err)
	e.times = e.times[max(0, len(e.times)-1):]
	return e.err
}

// Look returns the first fault.
func (e *Engine) Look() error { return e.Wait() }

// Context is the engine's, for its usage and timers.
func (e *Engine) Context() *gpu.Context { return e.context }

// Close frees the device.
func (e *Engine) Close() error { return e.context.Close() }
