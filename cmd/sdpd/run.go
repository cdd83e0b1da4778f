package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"sdpd/host"
	"sdpd/internal/engine/sim"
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
	var bar *progress
	started := false
	summary, err := host.Case{Path: r.Case, Options: r.options(r.Set)}.Run(ctx, host.RunOptions{
		Out: r.Out, Resume: r.Resume, Overwrite: r.Overwrite, AllRanks: true,
		Started: func(l host.Launch) {
			if started = true; !r.Quiet {
				tell("Running %s on %s\n%d particles from t = %g to %g, into %s\n", l.Name, l.Engine, l.Particles, l.Time, l.End, l.Out)
				bar = newProgress(l.Progress)
			} else if l.Backend == sim.CPU && r.Backend != sim.CPU {
				tellWarning("running on " + l.Engine)
			}
		},
		Progress: func(now host.Progress) { bar.update(now) },
		Warn: func(text string) {
			bar.clear()
			tellWarning(text)
		},
	})
	bar.clear()
	switch {
	case errors.Is(err, context.Canceled):
		return fmt.Errorf("%w, at t = %.6g; --resume continues the run", err, summary.Time)
	case err != nil || r.Quiet || summary.Status == "": // only rank 0 has a summary
	case !started:
		tell("%s: the run is finished; raise time.end to extend it\n", summary.Out)
	default:
		showDone(summary)
	}
	return err
}

func showDone(s host.Summary) {
	rate := float64(s.Particles) * float64(s.Steps) / max(s.Seconds, 1e-9)
	show("Done: %d steps in %.1f s, %s particle-steps/s. The output is in %s\n", s.Steps, s.Seconds, metric(rate), s.Out)
	if pictures, _ := filepath.Glob(filepath.Join(s.Out, "frames", "*.png")); len(pictures) > 0 {
		show("The last picture is %s\n", pictures[len(pictures)-1])
	}
}
