// Package sim puts a model on an engine, and keeps the schedule of its steps.
package sim

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"sdpd/gpu"
	"sdpd/internal/base/parallel"
	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/engine/compute"
	"sdpd/internal/engine/reference"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// The backends.
const (
	Auto = "auto"
	GPU  = "gpu"
	CPU  = "cpu"
)

// Target is an engine and its device.
type Target struct {
	Backend string     // GPU or CPU
	Device  gpu.Device // for the CPU, only its Name
	// WhyNotGPU is set where Auto has had to take the CPU.
	WhyNotGPU error

	line *line // nil unless several ranks share the box
}

// Choose settles on a target. Auto takes the GPU engine wherever there is OpenGL.
func Choose(backend string, device int) (Target, error) {
	cpu := Target{Backend: CPU, Device: gpu.Device{Name: fmt.Sprintf("CPU, %d threads", parallel.Workers())}}
	if !slices.Contains([]string{Auto, GPU, CPU}, backend) {
		return cpu, input.Errorf("unknown backend %s; the choices are auto, gpu, cpu", input.Quote(backend))
	}
	if backend == CPU {
		if device != 0 {
			return cpu, input.Errorf("--device %d names a GPU, and the backend is cpu", device)
		}
		return cpu, nil
	}
	devices, err := gpu.Devices()
	switch {
	case backend == Auto && device == 0 && errors.Is(err, gpu.ErrUnavailable):
		cpu.WhyNotGPU = err
		return cpu, nil
	case err != nil:
		return cpu, err
	case device < 0 || device >= len(devices):
		return cpu, input.Errorf("there is no --device %d; sdpd devices lists those from 0 to %d", device, len(devices)-1)
	}
	return Target{Backend: GPU, Device: devices[device]}, nil
}

func (t Target) String() string {
	switch {
	case t.line != nil:
		return fmt.Sprintf("%d ranks, the first with %s", t.Ranks(), Target{Backend: GPU, Device: t.Device})
	case t.WhyNotGPU != nil:
		return fmt.Sprintf("the CPU engine (%s), since there is %v", t.Device.Name, t.WhyNotGPU)
	case t.Backend == CPU:
		return fmt.Sprintf("the CPU engine (%s)", t.Device.Name)
	case t.Device.Software:
		return fmt.Sprintf("the GPU engine on %s, a software device: the shaders run on the CPU", t.Device.Name)
	}
	return "the GPU engine on " + t.Device.Name
}

// Prepare checks that a case fits the target, before any large allocation, then
// builds its model and starting state.
func (t Target) Prepare(c *casefile.Case) (*model.Model, particle.Source, error) {
	if t.Backend == GPU {
		if err := compute.Fits(c, t.Device, t.world()); err != nil {
			return nil, nil, err
		}
	}
	if err := t.makeRoom(c, t.leastFootprint(c)); err != nil {
		return nil, nil, err
	}
	saved, err := startOf(c)
	if err != nil {
		return nil, nil, err
	}
	m, state, err := model.New(c, saved)
	if err != nil {
		return nil, nil, err
	}
	return m, state, t.makeRoom(c, t.footprint(m))
}

// startOf gives the state that a case starts from, or nil.
func startOf(c *casefile.Case) (*particle.Saved, error) {
	if c.StartState == nil {
		return nil, nil
	}
	stored, err := checkpoint.Read(
		func() (io.ReadCloser, error) { return io.NopCloser(c.StartState.Open()), nil },
		func(err error) error { return c.Problem("start.state", "%s: %v", c.StartState.Source, err) },
	)
	if err != nil {
		return nil, err
	}
	return stored.Saved(), nil
}

// Bytes is the memory that the target's engine takes for a model.
func (t Target) Bytes(m *model.Model) int64 {
	if t.Backend == CPU {
		return reference.Bytes(m.Particles, len(m.Species))
	}
	return compute.Bytes(m, t.Ranks())
}

// Start puts a state on the target.
func (t Target) Start(m *model.Model, state particle.Source, clock model.Clock) (*Simulation, error) {
	engine, err := t.newEngine(m, state)
	if err == nil && m.Coating != nil {
		err = engine.LoadCoat(m.Coating.Start)
	}
	if err != nil {
		return nil, err
	}
	if clock.Time == 0 && len(m.Events) > 0 {
		engine.React(model.Span{}) // the first frame shows those that are due at the start
	}
	return &Simulation{Model: m, Engine: engine, Target: t, Clock: clock, batch: 1}, nil
}

func (t Target) newEngine(m *model.Model, state particle.Source) (model.Engine, error) {
	if t.Backend == CPU {
		return reference.New(m, state)
	}
	if t.line == nil {
		return t.startSlab(m, state, nil)
	}
	t.line.send(order{Call: callStart, Every: m.Output.Every, SeriesEvery: m.Output.SeriesEvery, Course: m.Course()})
	engine, err := t.startSlab(m, state, nil)
	return leader{engine, t.line}, err
}

// startSlab starts this rank's engine, unless any rank has an error so far.
func (t Target) startSlab(m *model.Model, state particle.Source, err error) (*compute.Engine, error) {
	var engine *compute.Engine
	if err == nil {
		engine, err = compute.New(t.Device.Index, m, t.world())
	}
	if err = cluster.Agree(t.world(), err); err == nil {
		err = engine.Load(state)
	}
	if err != nil && engine != nil {
		_ = engine.Close() // it could only repeat err
	}
	return engine, err
}

// nthDevice counts on from a device, round those that are hardware if it is.
func nthDevice(from gpu.Device, n int) (gpu.Device, error) {
	devices, err := gpu.Devices()
	if err != nil {
		return from, err
	}
	devices = slices.DeleteFunc(devices, func(d gpu.Device) bool { return d.Software != from.Software })
	return devices[(from.Index-devices[0].Index+n)%len(devices)], nil
}

// Open starts a case from its beginning.
func (t Target) Open(c *casefile.Case) (*Simulation, error) {
	m, state, err := t.Prepare(c)
	if err != nil {
		return nil, err
	}
	return t.Start(m, state, model.Clock{})
}
