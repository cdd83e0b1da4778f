package job

import (
	"cmp"
	"errors"

	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/output"
	"sdpd/internal/results/render"
)

// Check finds the bad input that Run would, but for what needs a running engine.
func Check(o Options) error {
	folder, err := output.Look(o.Out)
	if err != nil {
		return err
	}
	defer func() { _ = folder.Release() }()
	_, _, _, err = (&job{Options: o, folder: folder}).prepare()
	return err
}

// CheckPictures tells if the target could not make the case's pictures and movies.
func CheckPictures(c *casefile.Case, target sim.Target) error {
	if !c.Output.Writes("png", "gif", "mp4") {
		return nil
	}
	if err := render.CheckView(c, target.Backend == sim.GPU && target.Ranks() == 1); err != nil || !c.Output.Writes("mp4") {
		return err
	}
	return render.CheckFFmpeg()
}

// prepare returns the checkpoint to go on from, if any, with the model and its state.
func (j *job) prepare() (stored *checkpoint.Checkpoint, m *model.Model, state particle.Source, err error) {
	if stored, err = j.admit(); err != nil {
		return nil, nil, nil, err
	}
	if err := cmp.Or(j.folder.CheckProfiles(j.Case), CheckPictures(j.Case, j.Target)); err != nil {
		return nil, nil, nil, err
	}
	if stored == nil {
		m, state, err = j.Target.Prepare(j.Case)
	} else if m, err = j.Target.PrepareStored(j.Case, stored); errors.Is(err, sim.ErrMismatch) {
		err = input.Errorf("%s is damaged: %v", j.folder.Path(output.CheckpointFile), err)
	} else if err == nil {
		err = j.folder.CheckResumable(m, stored.Header)
	}
	return stored, m, state, err
}

// open starts the simulation, and writes nothing.
func (j *job) open() (*checkpoint.Checkpoint, error) {
	stored, m, state, err := j.prepare()
	if err != nil {
		return nil, err
	}
	if stored == nil {
		j.simulation, err = j.Target.Start(m, state, model.Clock{})
	} else {
		j.simulation, err = j.Target.Resume(m, stored)
	}
	if err != nil {
		return nil, err
	}
	if stored != nil {
		if earlier := j.folder.Earlier; earlier != nil && earlier.Status == output.Done && wholeRun(j.simulation).finished() {
			return nil, ErrFinished
		}
	}
	return stored, nil
}

// admit decides whether the run may write in the folder.
func (j *job) admit() (*checkpoint.Checkpoint, error) {
	f, resumable := j.folder, j.Resume && j.folder.Has(output.CheckpointFile)
	switch {
	case j.Resume && j.Overwrite:
		return nil, input.Errorf("--resume and --overwrite exclude each other")
	case f.Earlier == nil:
		allowed := ""
		if resumable {
			allowed = output.CheckpointFile // one that was copied here alone
		}
		if name := f.InTheWay(allowed); name != "" {
			return nil, input.Errorf("%s is in the way, and the folder has no run.json to show that a run wrote it; move it, or give another --out", f.Path(name))
		}
	case f.Earlier.CheckFormat(f.Dir) != nil:
		return nil, f.Earlier.CheckFormat(f.Dir)
	case !j.Resume && !j.Overwrite:
		return nil, input.Errorf("%s holds a run; pass --resume to continue it, --overwrite to replace it, or another --out", f.Dir)
	case j.Resume && !resumable:
		return nil, j.admitRestart()
	}
	if !resumable {
		return nil, nil
	}
	stored, err := checkpoint.Load(f.Path(output.CheckpointFile))
	if err == nil {
		err = j.refuseChanges(sim.Changes(j.Case, stored))
	}
	if err != nil {
		return nil, err
	}
	return stored, nil
}

// admitRestart lets --resume start again where a run of the same case has left no checkpoint.
func (j *job) admitRestart() error {
	if earlier, err := casefile.Load(j.folder.Path(output.CaseFile), nil); err == nil && j.folder.Has(output.CaseFile) {
		if err := j.refuseChanges(j.Case.ChangedFrom(earlier.Physics)); err != nil {
			return err
		}
	}
	if j.folder.Earlier.Status == output.Done {
		return input.Errorf("the run in %s is finished and its checkpoint is gone, so it cannot go on; --overwrite starts it again", j.Out)
	}
	return nil
}

func (j *job) refuseChanges(keys []string) error {
	var problems input.Problems
	for _, key := range keys {
		problems = append(problems, j.Case.Problem(key, "differs from the run in %s, which --resume cannot change; "+
			"to start a new case from its state, give another --out and --set start.state=%s", j.Out, j.folder.Path(output.CheckpointFile)))
	}
	return problems.Err()
}
