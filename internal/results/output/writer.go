package output

import (
	"bufio"
	"errors"
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"sdpd/internal/base/safefile"
	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/page"
)

// Writer adds to a folder. Frames and checkpoints are read back and written while later
// steps run, so their errors come from a later call.
type Writer struct {
	folder *Folder
	model  *model.Model
	frames int
	queue  *queue
	saved  atomic.Pointer[time.Time] // nil while a checkpoint is on its way

	series, bodies                *safefile.Log // the second is nil with no bodies
	index, trajectory, collection *safefile.Log // nil until needed; only the queue's tasks write them
}

// Resume cuts the folder back to where a checkpoint had it; to nothing, for a new run.
func (f *Folder) Resume(m *model.Model, at checkpoint.Header) (_ *Writer, err error) {
	w := &Writer{folder: f, model: m, frames: at.Output.Frames, queue: newQueue(particle.WaitingBytes(m.Particles))}
	w.saved.Store(new(time.Now()))
	defer func() {
		if err != nil {
			_ = w.Close() // err says what went wrong
		}
	}()
	if err := errors.Join(w.writeCase(), f.remove(append(f.framesFrom(w.frames), scratchFile, gridScratchFile))); err != nil {
		return nil, err
	}
	if w.series, err = f.reopen(seriesLog(m, at)); err != nil {
		return nil, err
	}
	if m.Rigid != nil {
		if w.bodies, err = f.reopen(bodiesLog(m, at)); err != nil {
			return nil, err
		}
	}
	if len(m.Output.Formats) > 0 || f.Has(indexFile) {
		if w.index, err = f.reopen(indexLog(at)); err != nil {
			return nil, err
		}
	}
	if f.Has(trajectoryFile) {
		w.trajectory, err = safefile.OpenLog(f.Path(trajectoryFile), at.Output.TrajectoryBytes)
	} else if m.Output.Writes("lammps") {
		w.trajectory, err = safefile.OpenLog(f.Path(trajectoryFile), 0)
	}
	if err == nil && m.Output.Writes("csv", "vtk", "grid", "png") {
		err = safefile.MakeDir(f.Path(framesDir))
	}
	if err != nil {
		return nil, err
	}
	return w, w.startCollection()
}

func (w *Writer) writeCase() error {
	for _, a := range w.model.Attachments {
		path := w.folder.Path(a.Path)
		copyIt := func(out *bufio.Writer) error {
			_, err := out.ReadFrom(a.Open())
			return err
		}
		if err := errors.Join(safefile.MakeDir(filepath.Dir(path)), safefile.Write(path, copyIt)); err != nil {
			return err
		}
	}
	return safefile.WriteBytes(w.folder.Path(CaseFile), []byte(w.model.Text()))
}

// Err is the first error of a frame or a checkpoint so far.
func (w *Writer) Err() error { return w.queue.failure() }

// Row adds a row to series.csv.
func (w *Writer) Row(clock model.Clock, s particle.Statistics, measured []float64) error {
	return w.series.Append(func(out *bufio.Writer) { _, _ = out.Write(seriesRow(w.model, clock, s, measured)) })
}

// Frame starts to write a frame. picture is nil unless one is wanted.
func (w *Writer) Frame(clock model.Clock, export Export[particle.Frame], picture image.Image) error {
	f := frame{Entry{Frame: w.frames, Time: clock.Time}, clock.Step, w.model.Snapshot()}
	w.frames++
	if !slices.ContainsFunc(w.model.Output.Formats, func(format string) bool { return sinks[format] != nil }) {
		export = func(func(particle.Later[particle.Frame])) {}
	}
	return relay(w.queue, w.model.Particles, export, func(chunks particle.FrameSource) error {
		err := w.writeParticles(f, chunks)
		if err == nil && picture != nil {
			err = page.WritePNG(w.path(f, "png"), picture)
		}
		if err == nil && w.model.Output.Writes("vtk") {
			err = w.addToCollection(f.Entry)
		}
		if err != nil {
			return err
		}
		return w.index.Append(func(out *bufio.Writer) { _, _ = fmt.Fprintf(out, "%d,%v,%d\n", f.Frame, f.Time, f.step) })
	})
}

// Save starts to write a checkpoint, which follows all output so far onto the disk.
func (w *Writer) Save(h checkpoint.Header, export Export[particle.State]) error {
	h.Output.Frames, h.Output.SeriesBytes = w.frames, w.series.Length
	if w.bodies != nil {
		h.Output.BodiesBytes = w.bodies.Length
	}
	w.saved.Store(nil)
	return relay(w.queue, w.model.Particles, export, func(chunks particle.Source) error {
		defer func() { w.saved.Store(new(time.Now())) }()
		err := w.series.Sync()
		if w.bodies != nil {
			err = errors.Join(err, w.bodies.Sync())
		}
		for length, log := range map[*int64]*safefile.Log{&h.Output.IndexBytes: w.index, &h.Output.TrajectoryBytes: w.trajectory} {
			if log != nil {
				*length, err = log.Length, errors.Join(err, log.Sync())
			}
		}
		if safefile.SyncDir(w.folder.Path(frameFile(0, ""))); err != nil {
			return err
		}
		return (&checkpoint.Checkpoint{Header: h, Particles: chunks}).Save(w.folder.Path(CheckpointFile))
	})
}

// SinceSaved is the time since the start, or since the last checkpoint was whole.
// It is 0 while one is on its way.
func (w *Writer) SinceSaved() time.Duration {
	if saved := w.saved.Load(); saved != nil {
		return time.Since(*saved)
	}
	return 0
}

// Close waits until all is written. The engine must still be open.
func (w *Writer) Close() error {
	err := w.queue.close()
	for _, log := range []*safefile.Log{w.series, w.bodies, w.index, w.trajectory, w.collection} {
		if log != nil {
			err = errors.Join(err, log.Close())
		}
	}
	return err
}
