// Package doctor tests a device: each kind of pass against the CPU engine, with
// enough particles that many groups run at once.
package doctor

import (
	"embed"
	"errors"
	"slices"

	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
)

// Each case gives its step, so that both engines take the same ones. Its fields
// start rough, so that a pass that does nothing is far off within a few.
//
//go:embed cases/*.toml
var cases embed.FS

// A Trial runs one case on both engines, and examines the results.
type Trial struct {
	Name  string
	steps int64
	exams []exam
}

// Trials lists them all.
var Trials = []Trial{
	{"sort", 4, []exam{fields, repeat}},
	{"thermal", 8, []exam{fields, statistics, drawing}},
	{"shifted", 8, []exam{fields}},
	{"walls", 8, []exam{fields, measures}},
	{"inflow", 16, []exam{fields}},
	{"bodies", 8, []exam{fields, repeat}},
	{"3d", 4, []exam{fields, drawing, isosurface}},
	{"lattice", 4, []exam{fields, statistics, drawing}},
	{"varying", 4, []exam{fields}},
	{"coating", 3, []exam{fields}},
	{"explicit", 3, []exam{fields}},
	{"stiff", 2, []exam{fields}},
	{"events", 4, []exam{fields}},
	{"molecules", 3, []exam{counts, repeat}},
}

// Names lists those of the trials.
func Names() (names []string) {
	for _, t := range Trials {
		names = append(names, t.Name)
	}
	return names
}

// Choose finds trials by name. With no names it gives all.
func Choose(names []string) (chosen []Trial, err error) {
	for _, name := range names {
		i := slices.Index(Names(), name)
		if i < 0 {
			return nil, input.Errorf("unknown trial %s%s", input.Quote(name), input.Suggest(name, Names()))
		}
		chosen = append(chosen, Trials[i])
	}
	if chosen == nil {
		return Trials, nil
	}
	return chosen, nil
}

// A Finding is the outcome of one exam.
type Finding struct {
	Exam         string
	Worst        string // the quantity with the largest error
	Error, Limit float64
}

// Passed is false for an error that is not a number.
func (f Finding) Passed() bool { return f.Error <= f.Limit }

// Result is what a trial has found, before any error that ended it.
type Result struct {
	Particles int
	Findings  []Finding
	Err       error
}

// Passed reports whether the trial ran to its end, and found nothing wrong.
func (r Result) Passed() bool {
	return r.Err == nil && !slices.ContainsFunc(r.Findings, func(f Finding) bool { return !f.Passed() })
}

// An opener starts a case on an engine.
type opener func(*casefile.Case) (*sim.Simulation, error)

// Run holds a device against the CPU engine.
func (t Trial) Run(device sim.Target) Result { return t.run(device.Open) }

func (t Trial) run(device opener, overrides ...string) (r Result) {
	text, _ := cases.ReadFile("cases/" + t.Name + ".toml") // a test runs them all
	c, err := casefile.Parse(t.Name, text, overrides)
	if err != nil {
		return Result{Err: err}
	}
	r.Particles = c.Domain.Particles()
	with := func(open opener, use func(outcome) error) error {
		s, err := open(c)
		if err != nil {
			return err
		}
		o := outcome{Simulation: s}
		if err = s.Step(t.steps); err == nil {
			o.frame, err = s.Frame()
		}
		if err == nil {
			err = use(o)
		}
		return errors.Join(err, s.Close())
	}
	r.Err = with(device, func(onGPU outcome) error {
		return with(sim.Target{Backend: sim.CPU}.Open, func(onCPU outcome) error {
			for _, examine := range t.exams {
				f, err := examine(evidence{onGPU, onCPU, func(use func(outcome) error) error { return with(device, use) }})
				if err != nil {
					return err
				}
				r.Findings = append(r.Findings, f)
			}
			return nil
		})
	})
	return r
}
