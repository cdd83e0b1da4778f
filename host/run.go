package host

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"

	"sdpd/internal/engine/sim"
	"sdpd/internal/results/job"
	"sdpd/internal/results/output"
	"sdpd/internal/results/render"
)

// RunOptions say where a run goes, and who hears of it. Any function may be nil.
type RunOptions struct {
	Out string // the folder; by default out/NAME
	// A folder that holds a run needs one of these. Resume goes on from the
	// checkpoint, starts if there is none, and leaves a finished run as it is.
	Resume, Overwrite bool
	// DryRun only checks the case and the folder, and writes nothing.
	DryRun bool
	// AllRanks shares the box among the ranks of an MPI job, in a program built with
	// the tag mpi. Every rank calls Run, once in its life. Rank 0 alone writes, and
	// gets the calls, the summary and the error.
	AllRanks bool

	Started  func(Launch)      // called once the input has passed, unless there is nothing to do
	Progress func(Progress)    // called as in [Simulation.Advance]
	Warn     func(text string) // called once for each warning, as it arises
}

// Launch describes a run that is about to step.
type Launch struct {
	Name, Out string
	Backend   string // "gpu" or "cpu"
	Engine    string // describes it, with its device
	Progress
}

// Summary tells how a run stands. It has the main keys of run.json.
type Summary struct {
	Out             string // the folder
	Title           string
	Backend, Device string
	Scheme          string
	SoundSpeed      float64
	Particles       int
	Steps           int64
	Time            float64
	Seconds         float64 // of stepping alone
	Status          string  // "running", "done", "interrupted" or "failed"
	Error           string
	Warnings        []string
}

func summaryOf(out string, s output.Summary) Summary {
	return Summary{
		Out: out, Title: s.Title, Backend: s.Backend, Device: s.Device, Scheme: s.Scheme, SoundSpeed: s.SoundSpeed, Particles: s.Particles,
		Steps: s.Steps, Time: s.Time, Seconds: s.Seconds, Status: s.Status, Error: s.Error, Warnings: s.Warnings,
	}
}

// Run runs the case to time.end into a folder, as `sdpd run` does. If ctx ends
// first, it saves a checkpoint and returns the cause. Once the run has begun, the
// summary is filled in even with an error.
func (c Case) Run(ctx context.Context, o RunOptions) (summary Summary, err error) {
	lead := func(target sim.Target) (err error) {
		summary, err = c.runOn(ctx, target, o)
		return err
	}
	var target sim.Target
	if o.AllRanks {
		err = sim.OnAllRanks(c.backend(), c.Device, c.read, lead)
	} else if target, err = c.target(); err == nil {
		err = lead(target)
	}
	return summary, markUnder(ctx, err)
}

func (c Case) runOn(ctx context.Context, target sim.Target, o RunOptions) (Summary, error) {
	settings, err := c.read()
	if err != nil {
		return Summary{}, err
	}
	if settings.Output.Writes("png", "gif", "mp4") {
		settings.Warnings = append(settings.Warnings, render.Warnings(settings)...)
	}
	out := cmp.Or(o.Out, filepath.Join("out", settings.Name))
	work := job.Options{Case: settings, Target: target, Out: out, Resume: o.Resume, Overwrite: o.Overwrite, Warn: o.Warn}
	if o.DryRun {
		return Summary{Out: out}, job.Check(work)
	}
	if o.Started != nil {
		work.Started = func(s *sim.Simulation) {
			o.Started(Launch{Name: settings.Name, Out: out, Backend: target.Backend, Engine: target.String(), Progress: progressOf(s, settings.Time.End)})
		}
	}
	if o.Progress != nil {
		work.Progress = func(s *sim.Simulation) { o.Progress(progressOf(s, settings.Time.End)) }
	}
	summary, err := job.Run(ctx, work)
	if errors.Is(err, job.ErrFinished) {
		err = nil
	}
	return summaryOf(out, summary), err
}
