// Package bench measures the rate of the whole step.
package bench

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sdpd/internal/engine/compute"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
)

// Workload is the paper's Turing system in a box of some size.
type Workload struct {
	Name      string
	isDefault bool
	overrides []string
}

const paperSites = 375

func workload(name string, byDefault bool, sites ...int) []Workload {
	size := ""
	for _, n := range sites {
		size += fmt.Sprintf(`"%d*0.2",`, n)
	}
	still := []string{"domain.size=[" + size + "]"}
	shear := fmt.Sprintf(`fluid.velocity=["0.5*sin(2*pi*y/(%d*0.2))"%s]`, sites[1], strings.Repeat(", 0", len(sites)-1))
	return []Workload{
		{"thermal-" + name, byDefault, append(slices.Clone(still), "fluid.kT=0.025", "time.step=0.001")},
		{"shifted-" + name, byDefault && len(sites) == 2 && sites[0] == paperSites, append(slices.Clone(still), shear, "time.step=0.001")},
		{"still-" + name, byDefault, still},
	}
}

// workloads lists them all. Those of 140k are the paper's box.
var workloads = slices.Concat(
	workload("2d-10k", true, 100, 100), workload("2d-140k", true, paperSites, paperSites), workload("2d-1.44m", true, 1200, 1200),
	workload("3d-33k", true, 32, 32, 32), workload("3d-262k", false, 64, 64, 64),
	workload("2d-8m", false, 2829, 2829), workload("3d-8m", false, 200, 200, 200),
)

// Names lists the workloads.
func Names() (names []string) {
	for _, w := range workloads {
		names = append(names, w.Name)
	}
	return names
}

// Choose finds workloads by name. With no names it gives the default ones.
func Choose(names []string) (chosen []Workload, err error) {
	known := Names()
	for _, w := range workloads {
		if w.isDefault && len(names) == 0 {
			chosen = append(chosen, w)
		}
	}
	for _, name := range names {
		i := slices.Index(known, name)
		if i < 0 {
			return nil, input.Errorf("unknown workload %s%s", input.Quote(name), input.Suggest(name, known))
		}
		chosen = append(chosen, workloads[i])
	}
	return chosen, nil
}

// Result is the measure of one workload. Rates are in particle-steps a second.
type Result struct {
	Workload    string  `json:"workload"`
	Particles   int     `json:"particles"`
	Rate        float64 `json:"particle_steps_per_second"` // the median of the rounds
	Slowest     float64 `json:"slowest_round"`
	Fastest     float64 `json:"fastest_round"`
	DeviceBytes int64   `json:"device_bytes"`
	Dispatches  float64 `json:"dispatches_per_step,omitempty"`
	Calls       float64 `json:"gl_calls_per_step,omitempty"`
	Sent        float64 `json:"bytes_sent_per_step,omitempty"` // by rank 0
	Passes      []Pass  `json:"passes,omitempty"`

	Tuning *compute.Tuned `json:"tuning,omitempty"`
}

// Pass is a shader's share of the device's time, from timer queries.
type Pass struct {
	Name  string  `json:"name"`
	Share float64 `json:"share"`
}

// Case is the workload with further overrides.
func (w Workload) Case(overrides []string) (*casefile.Case, error) {
	return casefile.BuiltIn("turing", slices.Concat(w.overrides, overrides))
}

// Measure times three rounds of about the given length, after one to warm up.
func (w Workload) Measure(target sim.Target, seconds float64, overrides []string) (r Result, err error) {
	const stride = 16 // a round is whole strides, so that the species' updates count in full
	c, err := w.Case(overrides)
	if err != nil {
		return r, err
	}
	s, err := target.Open(c)
	if err != nil {
		return r, err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	round := func(steps int64) (rate float64) {
		if s.Seconds = 0; err == nil {
			err = s.Step(steps)
		}
		return float64(steps) * float64(s.Model.Particles) / s.Seconds
	}
	round(1) // compiles the shaders
	steps := stride * max(1, int64(round(stride)*seconds/float64(s.Model.Particles)/stride))
	rates := []float64{round(steps), round(steps), round(steps)}
	slices.Sort(rates)
	r = Result{Workload: w.Name, Particles: s.Model.Particles, Slowest: rates[0], Rate: rates[1], Fastest: rates[2], DeviceBytes: target.Bytes(s.Model)}
	if engine := s.Compute(); engine != nil && err == nil {
		tuned := engine.Tuned()
		r.Tuning = &tuned
		err = r.profile(s, engine, min(steps, 8*stride))
	}
	return r, err
}

// profile has a round of its own, since timer queries slow the steps.
func (r *Result) profile(s *sim.Simulation, engine *compute.Engine, steps int64) error {
	before, errBefore := engine.Context().Usage()
	sent := engine.SentBytes()
	engine.Context().Time(true)
	errSteps := s.Step(steps)
	after, errAfter := engine.Context().Usage()
	r.Dispatches, r.Calls = float64(after.Dispatches-before.Dispatches)/float64(steps), float64(after.Calls-before.Calls)/float64(steps)
	r.Sent = float64(engine.SentBytes()-sent) / float64(steps)
	total := 1e-12
	for _, pass := range after.Passes {
		total += pass.Time.Seconds()
	}
	for _, pass := range after.Passes {
		r.Passes = append(r.Passes, Pass{pass.Name, pass.Time.Seconds() / total})
	}
	slices.SortFunc(r.Passes, func(a, b Pass) int { return int(1e6 * (b.Share - a.Share)) })
	return errors.Join(errBefore, errSteps, errAfter)
}
