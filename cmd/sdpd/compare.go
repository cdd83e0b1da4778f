package main

import (
	"cmp"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sdpd/cases"
	"sdpd/host"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/results/replay"
	"sdpd/internal/tools/compare"
)

type compareCommand struct {
	Case   string   `arg:"" predictor:"case" help:"A TOML file or a built-in case; or the folder of a saved run."`
	Other  string   `arg:"" optional:"" predictor:"file" help:"The folder of a second saved run."`
	Set    []string `sep:"none" placeholder:"KEY=VALUE" help:"Override a key of the case, such as fluid.kT=0.025. Repeatable."`
	Steps  *int     `placeholder:"N" help:"The number of steps of the quick check (default: 20)."`
	Device int      `placeholder:"N" help:"The GPU, as sdpd devices numbers them."`

	Until          *float64 `group:"A report" placeholder:"T" help:"Run both engines to this time (default: time.end)."`
	Out            string   `group:"A report" placeholder:"DIR" predictor:"file" help:"Where to write it (default: out/NAME-compare)."`
	CPUSet         []string `group:"A report" name:"cpu-set" sep:"none" placeholder:"KEY=VALUE" help:"Override a key for the CPU engine alone."`
	Tolerance      *float64 `group:"A report" placeholder:"SHARE" help:"The error that a field may have (default: 0.001 while the runs have the same particles and steps, and else 0.02)."`
	StatisticsFrom *float64 `group:"A report" placeholder:"T" help:"Compare only statistics from this time on, at the latest."`
	formatFlag     `group:"A report"`
}

func (*compareCommand) Help() string {
	return "sdpd compare CASE is a quick check: it fails if, after a few steps, a field differs in any particle by more than 0.001 of its scale.\n\n" +
		"sdpd compare CASE --until T and sdpd compare DIR1 DIR2 write a report. They compare the fields until noise or instability " +
		"parts the runs, and then their statistics. The status is 1 if they differ."
}

func (k *compareCommand) wantsReport() bool {
	return k.Other != "" || k.Until != nil || k.Out != "" || k.CPUSet != nil || k.Tolerance != nil || k.StatisticsFrom != nil || !slices.Equal(k.Format, []string{"png"})
}

func (k *compareCommand) check() error {
	positive := func(value *float64) bool { return value == nil || *value > 0 && *value < math.MaxFloat64 }
	_, notRun := os.Stat(filepath.Join(k.Case, "run.json"))
	info, noOut := os.Stat(k.Out)
	_, outFree := os.Stat(filepath.Join(k.Out, "run.json"))
	switch {
	case k.Other == "" && notRun == nil && !slices.Contains(cases.Names(), k.Case):
		return input.Errorf("%s is a saved run; give a second one to compare it with, or its case.toml to compare the engines", k.Case)
	case k.Other != "" && (k.Set != nil || k.CPUSet != nil || k.Until != nil || k.Steps != nil):
		return input.Errorf("saved runs are compared as they are, with no --set, --cpu-set, --until or --steps")
	case k.Steps != nil && k.wantsReport():
		return input.Errorf("--steps is for the quick check, which writes no report; give a time with --until")
	case k.Steps != nil && *k.Steps < 1:
		return input.Errorf("--steps must be at least 1")
	case !positive(k.Until):
		return input.Errorf("--until must be a positive time")
	case !positive(k.Tolerance):
		return input.Errorf("--tolerance must be a positive share, such as 0.01")
	case noOut == nil && (!info.IsDir() || outFree == nil):
		return input.Errorf("--out %s is a file or holds a run; give the report a folder of its own", k.Out)
	}
	return nil
}

func (k *compareCommand) Run(ctx context.Context) error {
	if err := k.check(); err != nil {
		return err
	}
	if !k.wantsReport() {
		return k.quickCheck(ctx, *cmp.Or(k.Steps, new(20)))
	}
	c, err := k.compare(interruptible(ctx), compare.Options{Tolerance: *cmp.Or(k.Tolerance, new(0.0)), StatisticsFrom: k.StatisticsFrom})
	if err != nil {
		return err
	}
	showComparison(c)
	name := strings.TrimSuffix(filepath.Base(k.Case), ".toml")
	path, err := c.Write(cmp.Or(k.Out, filepath.Join("out", name+"-compare")), replay.Saver{Formats: k.Format})
	if err != nil {
		return err
	}
	if show("The report is %s\n", path); c.Failures() != nil {
		return errors.New(c.Conclusion())
	}
	show("Verdict: %s\n", c.Conclusion())
	return nil
}

func (k *compareCommand) compare(ctx context.Context, o compare.Options) (*compare.Comparison, error) {
	if k.Other != "" {
		return compare.Folders(ctx, k.Case, k.Other, o)
	}
	var bar *progress
	c, err := compare.Engines{
		Case: host.Case{Path: k.Case, Options: host.Options{Device: k.Device, Set: k.Set}}, Until: *cmp.Or(k.Until, new(0.0)), CPUSet: k.CPUSet,
		Started: func(gpu, cpu string, until float64) {
			tell("Comparing %s with %s, to t = %g\n", cpu, gpu, until)
			bar = newProgress(host.Progress{})
		},
		Progress: func(now host.Progress) { bar.update(now) },
		Warn: func(text string) {
			bar.clear()
			tellWarning(text)
		},
	}.Compare(ctx, o)
	bar.clear()
	for _, setting := range k.CPUSet {
		key, _, _ := strings.Cut(setting, "=")
		err = blameFlag(err, key, "--cpu-set "+key)
	}
	return c, err
}

func agreement(agrees bool) string { return when(agrees, "ok") + when(!agrees, "DIFFERS") }

func showComparison(c *compare.Comparison) {
	if c.Fields != nil {
		show("%-12s %11s %11s %11s %11s\n", "field", "worst at t", "scale", "error", "limit")
	}
	for _, r := range c.Fields {
		show("%-12s %11.6g %11.3e %11.3e %11.3g  %s\n", r.Field, r.Time, r.Scale, r.Error, r.Limit, agreement(r.Agrees()))
	}
	for _, note := range c.Notes() {
		show("%s\n", note)
	}
	if c.Statistics != nil {
		show("%-28s %12s %12s %21s %9s\n", "statistic", c.Runs[0].Label, c.Runs[1].Label, "difference", "allowed")
	}
	for _, r := range c.Statistics {
		show("%-28s %12.6g %12.6g %10.2e ± %8.2e %9.2e  %s\n", r.Name, r.Values[0], r.Values[1], r.Difference(), r.StandardError, r.Allowed, agreement(r.Agrees()))
	}
}

func (k *compareCommand) quickCheck(ctx context.Context, steps int) error {
	c := host.Case{Path: k.Case, Options: host.Options{Backend: sim.GPU, Device: k.Device, Set: k.Set}}
	if engine, err := sim.Choose(sim.GPU, k.Device); err == nil { // or else Compare reports it, after any fault of the case
		tell("Comparing %d steps of the CPU engine with %s\n", steps, engine)
	}
	result, err := c.Compare(ctx, steps)
	tellWarnings(result.Warnings)
	if len(result.Differences) > 0 {
		show("%-12s %11s %11s %11s\n", "field", "difference", "scale", "error")
	}
	for _, d := range result.Differences {
		show("%-12s %11.3e %11.3e %11.3e  %s%s\n", d.Field, d.Largest, d.Scale, d.Error, agreement(d.Agrees),
			when(d.OfMeans, " (whole molecules: the means, within five standard errors)"))
	}
	return err
}
