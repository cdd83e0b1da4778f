// Package validate runs benchmarks against references that owe nothing to the
// engines, and writes a report. Each benchmark has a file with its case, its
// reference and its tolerance.
package validate

import (
	"fmt"
	"io"
	"slices"
	"time"

	"sdpd/internal/base/safefile"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
)

// Options say what to run. The zero value runs the default set on the best engine.
type Options struct {
	Names     []string // of benchmarks; none means all but turing-paper
	Full      bool     // the long versions
	PaperSize bool     // the thermal Turing runs at the paper's size
	SBMLSuite string   // a folder of SBML test cases, to run in place of the default set
	Backend   string   // auto, gpu or cpu
	Device    int
	Out       string    // the folder for report.html, report.json and the plots
	Results   io.Writer // gets each row as it is measured
	Progress  io.Writer
}

type benchmark struct {
	name, title string
	run         func(*study) error
}

var benchmarks = []benchmark{
	{"diffusion", "Diffusion between walls", diffusionBetweenWalls},
	{"convergence", "Convergence with the spacing", convergence},
	{"layers", "Two layers, and a Robin wall", layers},
	{"waves", "The lattice, and the decay of waves", waves},
	{"temperature", "Temperature", temperature},
	{"walls", "A fluctuating fluid beside walls and solids", thermalWalls},
	{"msd", "Self-diffusion", selfDiffusion},
	{"droplet", "A droplet's effective diffusivity", droplet},
	{"kinetics", "Reaction kinetics", kinetics},
	{"flow", "Poiseuille and Couette flow", planeFlows},
	{"viscosity", "A viscosity that varies", varyingViscosity},
	{"channel", "Uptake in a channel", channel},
	{"binding", "Binding to walls and solids", binding},
	{"leveque", "An absorbing patch in shear", leveque},
	{"cylinders", "Drag on an array of cylinders", cylinders},
	{"post", "Creeping flow past a post", post},
	{"loads", "Buoyancy, torque and the balance of forces", loads},
	{"inflow", "Flow from an inlet", inflow},
	{"schaefer-turek", "A cylinder in a channel", schaeferTurek},
	{"vortex", "The Taylor-Green vortex", vortex},
	{"cavity", "The lid-driven cavity", cavity},
	{"convection", "The heated cavity", convection},
	{"dispersion", "Taylor-Aris dispersion", dispersion},
	{"bodies", "Moving bodies", movingBodies},
	{"brownian", "Brownian bodies", brownianBodies},
	{"osmosis", "Osmotic pressure", osmosis},
	{"turing", "The Turing pattern", turing},
	{"turing-thermal", "The Turing pattern in a fluctuating fluid", thermalTuring},
	{"molecules", "Whole molecules", molecules},
	{"cross-diffusion", "Cross-diffusion", crossDiffusion},
	{"sbml", "A model from SBML", sbmlModel},
	{"engines", "The GPU engine against the CPU engine", engines},
}

// These take hours without a GPU, so they run only by name.
var longBenchmarks = []benchmark{
	{"turing-paper", "The paper's thermal Turing run, at full size", paperTuring},
}

var allBenchmarks = slices.Concat(benchmarks, longBenchmarks)

// Names lists the benchmarks.
func Names() []string {
	names := make([]string, len(allBenchmarks))
	for i, b := range allBenchmarks {
		names[i] = b.name
	}
	return names
}

func (o Options) chosen() (chosen []benchmark, err error) {
	for _, name := range o.Names {
		i := slices.Index(Names(), name)
		if i < 0 {
			return nil, input.Errorf("unknown benchmark %s%s", input.Quote(name), input.Suggest(name, Names()))
		}
		chosen = append(chosen, allBenchmarks[i])
	}
	if o.SBMLSuite != "" {
		suite, err := sbmlSuite(o.SBMLSuite)
		return append(chosen, suite), err
	}
	if len(chosen) == 0 {
		return benchmarks, nil
	}
	return chosen, nil
}

// Run runs the benchmarks, and returns the number of rows that fail. It writes
// the report anew after each benchmark.
func Run(o Options) (failed int, err error) {
	if o.Backend == "" {
		o.Backend = sim.Auto
	}
	chosen, err := o.chosen()
	if err != nil {
		return 0, err
	}
	target, err := sim.Choose(o.Backend, o.Device)
	if err != nil {
		return 0, err
	}
	if err := safefile.MakeDir(o.Out); err != nil {
		return 0, err
	}
	say(o.Progress, "Validating %s\n", target)
	r := newReport(target, o.Full)
	for _, b := range chosen {
		s := &study{Name: b.name, Title: b.title, target: target, level: standard, paperSize: o.PaperSize, out: o.Out, progress: o.Progress}
		if o.Full {
			s.level = full
		}
		say(o.Progress, "%s…\n", b.name)
		s.perform(b)
		for _, row := range s.Rows {
			say(o.Results, "%-15s %s\n", b.name, row)
		}
		if err := r.add(s); err != nil {
			return r.Failed, err
		}
	}
	say(o.Results, "%d passed, %d failed\n", r.Passed, r.Failed)
	return r.Failed, nil
}

// perform turns an error into a failed row, so that the other benchmarks still run.
func (s *study) perform(b benchmark) {
	began := time.Now()
	if err := b.run(s); err != nil {
		s.Rows = append(s.Rows, row{Check: err.Error(), Verdict: fail})
	}
	s.Seconds = time.Since(began).Seconds()
}

func say(w io.Writer, format string, args ...any) {
	if w != nil {
		_, _ = fmt.Fprintf(w, format, args...) // the report holds it all
	}
}
