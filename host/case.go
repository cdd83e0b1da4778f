package host

import (
	"cmp"
	"slices"
	"sync"

	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
)

// Options say how to run a case. The zero value takes the best engine.
type Options struct {
	Backend string   // "auto", "gpu" or "cpu"
	Device  int      // as `sdpd devices` numbers them
	Set     []string // overrides, such as "fluid.kT=0.025"
}

func (o Options) backend() string { return cmp.Or(o.Backend, sim.Auto) }

type choice struct {
	backend string
	device  int
}

// chosen keeps the GPUs that were found, since each search opens every device.
var chosen = struct {
	sync.Mutex
	targets map[choice]sim.Target
}{targets: map[choice]sim.Target{}}

func (o Options) target() (sim.Target, error) {
	chosen.Lock()
	defer chosen.Unlock()
	key := choice{o.backend(), o.Device}
	if target, found := chosen.targets[key]; found {
		return target, nil
	}
	target, err := sim.Choose(key.backend, key.device)
	if err == nil && target.Backend == sim.GPU {
		chosen.targets[key] = target
	}
	return target, err
}

// Case names a case and its options. Each method reads it anew.
type Case struct {
	// Path is a TOML file or the name of a built-in case.
	Path string
	// Text, if it is not empty, is read in place of the file. Path then only names
	// the case in messages, and the files that it names are relative to Path.
	Text string
	Options
}

func (c Case) source() (*casefile.Source, error) {
	if c.Path == "" && c.Text == "" {
		return nil, refuse("the case has no path, name or text")
	}
	return casefile.NewSource(cmp.Or(c.Path, "case.toml"), c.Text)
}

func (c Case) read() (*casefile.Case, error) {
	source, err := c.source()
	if err != nil {
		return nil, err
	}
	return source.Read(c.Set)
}

// Check finds any bad input that needs no running engine, and returns the case's warnings.
func (c Case) Check() (warnings []string, err error) {
	settings, err := c.read()
	if err != nil {
		return nil, mark(err)
	}
	target, err := c.target()
	if err != nil {
		return nil, mark(err)
	}
	m, _, err := target.Prepare(settings)
	if err != nil {
		return nil, mark(err)
	}
	return m.Warnings, nil
}

// Start puts the case on its engine, at time 0.
func (c Case) Start() (*Simulation, error) {
	source, err := c.source()
	if err != nil {
		return nil, mark(err)
	}
	settings, err := source.Read(c.Set)
	if err != nil {
		return nil, mark(err)
	}
	target, err := c.target()
	if err != nil {
		return nil, mark(err)
	}
	inner, err := target.Open(settings)
	if err != nil {
		return nil, mark(err)
	}
	return &Simulation{inner: inner, recipe: &recipe{source: source, set: slices.Clone(c.Set)}, history: &history{}}, nil
}

// Load starts a case file, or the built-in case of that name, at time 0.
func Load(path string, o Options) (*Simulation, error) { return Case{Path: path, Options: o}.Start() }
