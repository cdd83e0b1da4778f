package compute

import (
	"errors"
	"slices"

	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/model"
	"sdpd/internal/model/noise"
)

// Engine runs a model on compute shaders. All state stays on the device.
type Engine struct {
	*writer
	buffers
	backlog
	context  *gpu.Context
	programs map[variant]*gpu.Program
	tuned    Tuned

	// The sorted arrays hold count particles. This rank owns those from first to
	// end, and the rest are ghosts. The arrays that stay behind hold homes.
	first, end, count, homes int
	settled                  bool
	restingBands             []band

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

func (e *Engine) allocate(m *model.Model) (err error) {
	if e.tuned, err = tune(e.context.Device(), m); err != nil {
		return err
	}
	return e.layOut(m, e.tuned.Tuning)
}

func (e *Engine) layOut(m *model.Model, tuning Tuning) error {
	e.writer = newWriter(m, newLayout(m, e.world.Rank(), e.world.Size()), tuning)
	e.findNeighbours()
	if err := errors.Join(e.fits(m.Case, e.context.Device()), e.checkSolverSize()); err != nil {
		return err
	}
	for _, a := range e.plan(e.layout) {
		*a.buffer = e.context.NewBuffer(a.name, a.words)
	}
	e.counts.Fill(0)
	e.clearStatus()
	e.clearTallies()
	e.markNearCells()
	e.layOutCoating()
	e.layOutBodies()
	if e.resting {
		e.layOutLattice(e.context.Device().MaxBufferBytes)
	} else if m.Geometry != nil {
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
		e.queue(call{program: program, first: first, end: end, args: e.args(append(slices.Clip(args),
			gpu.Uint("serial", uint32(max(0, len(e.times)-1))), gpu.Uint("ticket", e.ticket), gpu.Float("soundSpeed", e.Fluid.SoundSpeed/e.velocity()),
			gpu.Uint("ownedFirst", uint32(e.first)), gpu.Uint("ownedEnd", uint32(e.end))))})
	}
}

// each runs a pass once for each owned particle.
func (e *Engine) each(pass string, args ...gpu.Arg) {
	e.dispatch(variant{pass: pass}, e.first, e.end, args...)
}

// eachTile runs a pass that is built on neighbours.glsl.
func (e *Engine) eachTile(pass string, tile int, args ...gpu.Arg) {
	e.dispatch(variant{pass: pass, tile: tile}, 0, ceilDiv(e.end-e.first, tile), args...)
}

func (e *Engine) timeArg(name string, value float64) gpu.Arg { return gpu.Float(name, value/e.time) }

func (e *Engine) keyArgs(step int64, purpose noise.Purpose, more ...gpu.Arg) []gpu.Arg {
	keys := noise.StepKeys(e.Time.Seed, step, purpose)
	return append(more, gpu.Uint("stepKey0", keys[0]), gpu.Uint("stepKey1", keys[1]))
}

// Context is the engine's, for its usage and timers.
func (e *Engine) Context() *gpu.Context { return e.context }

// Close frees the device.
func (e *Engine) Close() error { return e.context.Close() }

func flagArg(name string, on bool) gpu.Arg {
	if on {
		return gpu.Uint(name, 1)
	}
	return gpu.Uint(name, 0)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
