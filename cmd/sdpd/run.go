package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"sdpd/internal/engine/sim"
	"sdpd/internal/results/job"
	"sdpd/internal/results/output"
)

type runCommand struct {
	caseFlags
	Out string `placeholder:"DIR" predictor:"file" help:"The output folder (default: out/NAME)."`
	engineFlags
	folderFlags
}

func (*runCommand) Help() string {
	return "Example: sdpd run turing --set fluid.kT=0.025 --out out/warm --resume\n\n" +
		"Ctrl-C or SIGTERM saves a checkpoint, and --resume goes on from it with the same result as an unbroken run."
}

func (r *runCommand) Run(ctx context.Context) error {
	ctx = interruptible(ctx)
	return r.onAllRanks(r.load, func(target sim.Target) error { return r.lead(ctx, target) })
}

func (r *runCommand) lead(ctx context.Context, target sim.Target) error {
	c, err := r.load()
	if err != nil {
		return err
	}
	if r.Out == "" {
		r.Out = filepath.Join("out", c.Name)
	}
	var bar *progress
	summary, err := job.Run(ctx, job.Options{
		Case: c, Target: target, Out: r.Out, Resume: r.Resume, Overwrite: r.Overwrite,
		Started: func(s *sim.Simulation) {
			if warn(c); !r.Quiet {
				tell("Running %s on %s\n%d particles from t = %g to %g, into %s\n", c.Name, target, s.Model.FluidParticles, s.Clock.Time, c.Time.End, r.Out)
				bar = newProgress(s)
			} else if target.WhyNotGPU != nil {
				tell("warning: running on %s\n", target)
			}
		},
		Progress: func(s *sim.Simulation) { bar.update(s) },
	})
	bar.finish()
	switch {
	case errors.Is(err, job.ErrFinished):
		if !r.Quiet {
			tell("%s: %v\n", r.Out, err)
		}
		return nil
	case summary.Status == output.Interrupted:
		return fmt.Errorf("%w, at t = %.6g; --resume continues the run", err, summary.Time)
	case err == nil && !r.Quiet:
		show("Done: %d steps in %.1f s, %s particle-steps/s. The output is in %s\n", summary.Steps, summary.Seconds, metric(summary.Rate), r.Out)
		if pictures, _ := filepath.Glob(filepath.Join(r.Out, "frames", "*.png")); len(pictures) > 0 {
			show("The last picture is %s\n", pictures[len(pictures)-1])
		}
	}
	return err
}
