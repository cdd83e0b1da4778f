package sim

import (
	"bytes"
	"encoding/gob"
	"errors"
	"sync"

	"sdpd/internal/engine/cluster"
	"sdpd/internal/engine/compute"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/measure"
	"sdpd/internal/model/particle"
)

// Rank 0 runs the job as one process would, and has the other ranks repeat each
// call that it makes on its engine. So only it keeps a clock or touches a file.

type call int

const (
	callStart call = iota
	callDismiss
	callAccelerate
	callFlow
	callLevel
	callUnshift
	callRefill
	callDiffuse
	callReact
	callAssign
	callKeep
	callRevert
	callStepErrors
	callLoad
	callLook
	callWait
	callStatistics
	callReadings
	callTallies
	callFrame
	callState
	callSample
	callCoat
	callLoadCoat
	callClose
)

// An order is a call with its arguments.
type order struct {
	Call      call
	Span      model.Span
	Levelling model.Levelling
	Field     model.Field
	Raster    model.Raster
	// Of callStart. They bear on the shaders' unit of time, which ranks must share.
	Every, SeriesEvery float64
	Course             model.Course
}

// A line carries orders from rank 0. It keeps one stream, so types are sent once.
type line struct {
	world   cluster.World
	buffer  bytes.Buffer
	encoder *gob.Encoder
	decoder *gob.Decoder
}

func newLine(world cluster.World) *line {
	l := &line{world: world}
	l.encoder, l.decoder = gob.NewEncoder(&l.buffer), gob.NewDecoder(&l.buffer)
	return l
}

func (l *line) send(o order) {
	_ = l.encoder.Encode(o) // plain numbers, into memory
	l.world.Broadcast(l.buffer.Next(l.buffer.Len()))
}

func (l *line) receive() (o order, err error) {
	l.buffer.Write(l.world.Broadcast(nil))
	err = l.decoder.Decode(&o)
	return o, err
}

// ChooseForRank gives each rank of a machine its own device, counting from the
// given one, and has all ranks agree on any error.
func ChooseForRank(world cluster.World, backend string, device int) (Target, error) {
	t, err := Choose(backend, device)
	if err == nil && t.Backend == GPU && world.LocalRank() > 0 {
		t.Device, err = nthDevice(t.Device, world.LocalRank())
	}
	return t, cluster.Agree(world, err)
}

// sharedBy makes a target whose box all ranks share.
func (t Target) sharedBy(world cluster.World) (Target, error) {
	if world.Size() == 1 {
		return t, nil
	}
	var err error
	if t.Backend != GPU {
		err = errors.Join(input.Errorf("several ranks need the GPU engine; the CPU engine uses all cores in one process"), t.WhyNotGPU)
	}
	t.line = newLine(world)
	return t, cluster.Agree(world, err)
}

func (t Target) world() cluster.World {
	if t.line == nil {
		return cluster.Alone{}
	}
	return t.line.world
}

// Ranks is the number of processes that share the box.
func (t Target) Ranks() int { return t.world().Size() }

// dismiss ends serve on the other ranks.
func (t Target) dismiss() {
	if t.line != nil {
		t.line.send(order{Call: callDismiss})
	}
}

// serve is the whole work of a rank other than 0. Its errors reach rank 0, which reports them.
func (t Target) serve(load func() (*casefile.Case, error)) error {
	var engine *compute.Engine
	load = sync.OnceValues(load) // the run may replace a file that the case names
	for {
		o, err := t.line.receive()
		switch {
		case err != nil || o.Call == callDismiss:
			return err
		case o.Call == callStart:
			var m *model.Model
			c, err := load()
			if err == nil {
				c.KeepIntervals(o.Every, o.SeriesEvery)
				m, err = t.prepareOn(c, o.Course)
			}
			engine, _ = t.startSlab(m, nil, err)
		default:
			obey(engine, o)
		}
	}
}

func obey(e *compute.Engine, o order) {
	switch o.Call {
	case callAccelerate:
		e.Accelerate(o.Span)
	case callFlow:
		e.Flow(o.Span)
	case callLevel:
		e.Level(o.Levelling)
	case callUnshift:
		e.Unshift(o.Span)
	case callRefill:
		e.Refill(o.Span)
	case callDiffuse:
		e.Diffuse(o.Span)
	case callReact:
		e.React(o.Span)
	case callAssign:
		e.Assign(o.Span.Start)
	case callKeep:
		e.Keep()
	case callRevert:
		e.Revert()
	case callStepErrors:
		_, _ = e.StepErrors()
	case callLoad:
		e.Fluid.SoundSpeed = o.Course.SoundSpeed // a saved frame has that of its time
		_ = e.Load(nil)
	case callLook:
		_ = e.Look()
	case callWait:
		_ = e.Wait()
	case callStatistics:
		_, _ = e.Statistics(o.Span.Start)
	case callReadings:
		_, _ = e.Readings(o.Span.Start)
	case callTallies:
		_, _ = e.Tallies()
	case callFrame:
		e.ExportFrame(func(particle.Later[particle.Frame]) {})
	case callState:
		e.ExportState(func(particle.Later[particle.State]) {})
	case callSample:
		_, _ = e.Sample(o.Field, o.Raster)
	case callCoat:
		_, _ = e.Coat()
	case callLoadCoat:
		_ = e.LoadCoat(nil)
	case callClose:
		_ = e.Close()
	case callStart, callDismiss:
	}
}

// A leader is the engine of rank 0.
type leader struct {
	engine *compute.Engine
	line   *line
}

func (l leader) tell(c call, span model.Span) *compute.Engine {
	l.line.send(order{Call: c, Span: span})
	return l.engine
}

func (l leader) Accelerate(s model.Span) { l.tell(callAccelerate, s).Accelerate(s) }
func (l leader) Flow(s model.Span)       { l.tell(callFlow, s).Flow(s) }
func (l leader) Unshift(s model.Span)    { l.tell(callUnshift, s).Unshift(s) }
func (l leader) Refill(s model.Span)     { l.tell(callRefill, s).Refill(s) }
func (l leader) Diffuse(s model.Span)    { l.tell(callDiffuse, s).Diffuse(s) }
func (l leader) React(s model.Span)      { l.tell(callReact, s).React(s) }
func (l leader) Assign(time float64)     { l.tell(callAssign, model.Span{Start: time}).Assign(time) }
func (l leader) Keep()                   { l.tell(callKeep, model.Span{}).Keep() }
func (l leader) Revert()                 { l.tell(callRevert, model.Span{}).Revert() }
func (l leader) Look() error             { return l.tell(callLook, model.Span{}).Look() }
func (l leader) Wait() error             { return l.tell(callWait, model.Span{}).Wait() }
func (l leader) Close() error            { return l.tell(callClose, model.Span{}).Close() }

func (l leader) Load(source particle.Source) error {
	l.line.send(order{Call: callLoad, Course: l.engine.Course()})
	return l.engine.Load(source)
}

func (l leader) ExportFrame(take func(particle.Later[particle.Frame])) {
	l.tell(callFrame, model.Span{}).ExportFrame(take)
}

func (l leader) ExportState(take func(particle.Later[particle.State])) {
	l.tell(callState, model.Span{}).ExportState(take)
}

func (l leader) Statistics(time float64) (particle.Statistics, error) {
	return l.tell(callStatistics, model.Span{Start: time}).Statistics(time)
}

func (l leader) Readings(time float64) ([]measure.Reading, error) {
	return l.tell(callReadings, model.Span{Start: time}).Readings(time)
}

func (l leader) Tallies() (measure.Tallies, error) {
	return l.tell(callTallies, model.Span{}).Tallies()
}

func (l leader) StepErrors() ([]float64, error) {
	return l.tell(callStepErrors, model.Span{}).StepErrors()
}

func (l leader) Level(levelling model.Levelling) {
	l.line.send(order{Call: callLevel, Levelling: levelling})
	l.engine.Level(levelling)
}

func (l leader) Sample(f model.Field, r model.Raster) ([]float64, error) {
	l.line.send(order{Call: callSample, Field: f, Raster: r})
	return l.engine.Sample(f, r)
}

// Compute gives the GPU engine of this process, or nil.
func (s *Simulation) Compute() *compute.Engine {
	switch e := s.Engine.(type) {
	case *compute.Engine:
		return e
	case leader:
		return e.engine
	}
	return nil
}

func (l leader) Coat() (*particle.Coat, error) {
	l.line.send(order{Call: callCoat})
	return l.engine.Coat()
}

func (l leader) LoadCoat(coat *particle.Coat) error {
	l.line.send(order{Call: callLoadCoat})
	return l.engine.LoadCoat(coat)
}
