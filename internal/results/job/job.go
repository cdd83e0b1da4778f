// Package job runs a case into an output folder, with checkpoints.
package job

import (
	"cmp"
	"context"
	"errors"
	"image"
	"sync"

	"sdpd/internal/base/version"
	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
	"sdpd/internal/results/output"
	"sdpd/internal/results/render"
	"sdpd/internal/results/replay"
)

// Options say what to run, and where.
type Options struct {
	Case              *casefile.Case
	Target            sim.Target
	Out               string
	Resume, Overwrite bool
	// Started and Progress, if set, are told of the start and of every twentieth of a second.
	Started, Progress func(*sim.Simulation)
	// Warn, if set, is told of each warning once, as it arises.
	Warn func(text string)
}

type job struct {
	Options
	folder     *output.Folder
	simulation *sim.Simulation
	writer     *output.Writer

	ownWarnings []string // not the simulation's
	warned      int
}

// ErrFinished tells that a run to be resumed has nothing left to do.
var ErrFinished = errors.New("the run is finished")

// Run runs a case to its end. If ctx ends first, it saves a checkpoint and
// returns the cause. Bad input is found before anything is written.
func Run(ctx context.Context, o Options) (summary output.Summary, err error) {
	j := &job{Options: o}
	if j.folder, err = output.Look(o.Out); err != nil {
		return summary, err
	}
	defer func() { err = errors.Join(err, j.folder.Release()) }()
	stored, err := j.open()
	closeEngine := func() error { return nil }
	if j.simulation != nil {
		closeEngine = sync.OnceValue(j.simulation.Close)
	}
	defer func() { _ = closeEngine() }() // after an error that it could only repeat
	if errors.Is(err, ErrFinished) {
		summary = *j.folder.Earlier
	}
	if err != nil {
		return summary, err
	}
	if err := j.claim(stored); err != nil {
		return summary, err
	}
	if j.passWarningsOn(); o.Started != nil {
		o.Started(j.simulation)
	}
	// The movies' engine takes the place of the run's.
	err = cmp.Or(j.advance(ctx, stored == nil), j.writer.Close(), closeEngine())
	switch {
	case err != nil:
	case wholeRun(j.simulation).finished():
		j.simulation.Engine = nil // with its memory
		err = j.makeMovies(ctx)
	default:
		err = context.Cause(ctx)
	}
	return j.finish(ctx, err)
}

func (j *job) claim(stored *checkpoint.Checkpoint) (err error) {
	if err := j.folder.Claim(); err != nil {
		return err
	}
	// The summary comes first, since it marks the folder as a run's.
	if err := j.folder.WriteSummary(j.summary(output.Running)); err != nil {
		return err
	}
	var at checkpoint.Header
	if stored != nil {
		at = stored.Header
	} else if err := j.folder.Clear(); err != nil {
		return err
	}
	j.checkDisk()
	if j.ownWarnings != nil {
		if err := j.folder.WriteSummary(j.summary(output.Running)); err != nil {
			return err
		}
	}
	j.writer, err = j.folder.Resume(j.simulation.Model, at)
	return err
}

// passWarningsOn reports whether there were new ones.
func (j *job) passWarningsOn() bool {
	fresh := j.warnings()[j.warned:]
	j.warned += len(fresh)
	for _, text := range fresh {
		if j.Warn != nil {
			j.Warn(text)
		}
	}
	return len(fresh) > 0
}

func (j *job) finish(ctx context.Context, err error) (output.Summary, error) {
	j.passWarningsOn()
	summary := j.summary(output.Done)
	switch {
	case err != nil && errors.Is(err, context.Cause(ctx)):
		summary.Status = output.Interrupted
	case err != nil:
		summary.Status, summary.Error = output.Failed, err.Error()
		err = errors.New(err.Error()) // whatever its kind, this is no longer bad input: the run has begun
	}
	if writing := j.folder.WriteSummary(summary); err == nil {
		err = writing
	}
	return summary, err
}

func (j *job) summary(status string) output.Summary {
	s, m := j.simulation, j.simulation.Model
	summary := output.Summary{
		Version: version.String(), Format: output.Format, Title: m.Title, Backend: s.Target.Backend, Device: s.Target.Device.Name,
		Ranks: s.Target.Ranks(), Particles: m.FluidParticles, Steps: s.Clock.Step, Time: s.Clock.Time, TimeStep: m.FirstStep(),
		Seconds: s.Seconds, DeviceBytes: s.Target.Bytes(m), Status: status, Profiles: m.ProfileNames(),
		Scheme: s.Scheme(), SoundSpeed: s.SoundSpeed(), Earlier: m.Course().Earlier, Warnings: j.warnings(),
	}
	if s.Clock.Step > 0 {
		summary.TimeStep = sim.Tidy(s.Clock.Time / float64(s.Clock.Step))
		summary.Rate = float64(m.FluidParticles) * float64(s.Clock.Step) / max(s.Seconds, 1e-9)
	}
	for _, a := range m.Attachments {
		summary.Inputs = append(summary.Inputs, a.Path)
	}
	return summary
}

// advance stops only between strides, after any output that is due, so a
// checkpoint never changes what follows.
func (j *job) advance(ctx context.Context, fresh bool) error {
	s, times := j.simulation, wholeRun(j.simulation)
	if fresh {
		if err := j.record(true, true); err != nil {
			return err
		}
	}
	for !times.finished() && ctx.Err() == nil {
		err := cmp.Or(times.Proceed(), j.writer.Err())
		if err == nil && j.passWarningsOn() {
			err = j.folder.WriteSummary(j.summary(output.Running)) // so that a killed run has them too
		}
		if err == nil && !s.Clock.InLeg() {
			err = j.record(times.due(s.Model.Output.SeriesEvery), times.due(s.Model.Output.Every))
		}
		if err == nil && j.writer.SinceSaved().Seconds() >= s.Model.Output.CheckpointSeconds && !times.finished() {
			err = j.save()
		}
		if err != nil {
			return err
		}
		if j.Progress != nil {
			j.Progress(s)
		}
	}
	return j.save()
}

func (j *job) recordRow() error {
	s := j.simulation
	now, err := s.Statistics()
	if err != nil {
		return err
	}
	measured, err := s.TakeRow()
	if err != nil {
		return err
	}
	bodies, err := s.Bodies()
	if err != nil {
		return err
	}
	return errors.Join(j.writer.Row(s.Clock, now, measured), j.writer.BodyRows(s.Clock.Time, bodies))
}

func (j *job) record(row, frame bool) (err error) {
	s, o := j.simulation, j.simulation.Model.Output
	if row {
		err = j.recordRow()
	}
	if err == nil && frame {
		err = j.writer.Profiles(s.Clock.Ledger)
	}
	if err != nil || !frame || len(o.Formats) == 0 {
		return err
	}
	var picture image.Image
	if o.Writes("png") {
		if picture, err = Picture(s, s.Model.Title, s.Model.Render); err != nil {
			return err
		}
	}
	coat, err := s.Coat()
	if err == nil {
		err = j.writer.Coat(s.Clock.Time, coat)
	}
	if err != nil {
		return err
	}
	return j.writer.Frame(s.Clock, s.ExportFrame, picture)
}

// Picture draws the present state, with the range of its own values.
func Picture(s *sim.Simulation, title string, settings casefile.Render) (*image.RGBA, error) {
	now, err := s.Statistics()
	if err != nil {
		return nil, err
	}
	painter, err := render.NewWith(s.Model, s.Engine, title, settings)
	if err != nil {
		return nil, err
	}
	return painter.Draw(s.Clock.Time, painter.Ranges(now))
}

func (j *job) save() error {
	stored, err := j.simulation.Checkpoint()
	if err == nil {
		err = j.writer.Profiles(stored.Clock.Ledger)
	}
	if err != nil {
		return err
	}
	if err := j.writer.Save(stored.Header, j.simulation.Engine.ExportState); err != nil {
		return err
	}
	return j.folder.WriteSummary(j.summary(output.Running))
}

// makeMovies draws them from the saved frames, so that each has one range, and
// is whole however often the run was resumed.
func (j *job) makeMovies(ctx context.Context) error {
	var movies []string
	for _, format := range []string{"gif", "mp4"} {
		if j.Case.Output.Writes(format) {
			movies = append(movies, format)
		}
	}
	if movies == nil {
		return nil
	}
	return replay.Make(ctx, replay.Order{Runs: []replay.Source{{Dir: j.Out}}, Target: j.Target, Out: j.Out, Products: movies})
}
