package output

import (
	"bufio"
	"errors"
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"

	"sdpd/internal/base/safefile"
	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/input"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// Writer adds rows and frames to a folder. It writes a frame while the next steps run.
type Writer struct {
	folder *Folder
	model  *model.Model
	frames int

	series, index, trajectory, collection *safefile.Log // nil until needed

	busy chan error // not nil while a frame is being written
}

// Resume cuts the folder back to where a checkpoint had it; to nothing, for a new run.
func (f *Folder) Resume(m *model.Model, at checkpoint.Output) (_ *Writer, err error) {
	w := &Writer{folder: f, model: m, frames: at.Frames}
	defer func() {
		if err != nil {
			_ = w.Close() // err says what went wrong
		}
	}()
	if err := errors.Join(w.writeCase(), f.remove(f.framesFrom(at.Frames))); err != nil {
		return nil, err
	}
	if w.series, err = w.openLog(seriesFile, at.SeriesBytes, true, seriesHeader(m)); err != nil {
		return nil, err
	}
	if w.index, err = w.openLog(indexFile, at.IndexBytes, len(m.Output.Formats) > 0, "frame,time,step\n"); err != nil {
		return nil, err
	}
	if w.trajectory, err = w.openLog(trajectoryFile, at.TrajectoryBytes, m.Output.Writes("lammps"), ""); err != nil {
		return nil, err
	}
	if m.Output.Writes("csv", "vtk", "png") {
		if err := safefile.MakeDir(f.Path(framesDir)); err != nil {
			return nil, err
		}
	}
	return w, w.startCollection()
}

// CheckResumable refuses a folder whose files hold less than the checkpoint says.
// One that is missing altogether is begun again.
func (f *Folder) CheckResumable(at checkpoint.Output) error {
	for name, length := range map[string]int64{seriesFile: at.SeriesBytes, indexFile: at.IndexBytes, trajectoryFile: at.TrajectoryBytes} {
		if info, err := os.Stat(f.Path(name)); err == nil && info.Size() < length {
			return input.Errorf("%s has been cut short since the checkpoint; move it away to go on without it", f.Path(name))
		}
	}
	return nil
}

func (w *Writer) writeCase() error {
	for _, a := range w.model.Attachments {
		path := w.folder.Path(a.Path)
		if err := errors.Join(safefile.MakeDir(filepath.Dir(path)), safefile.WriteBytes(path, a.Data)); err != nil {
			return err
		}
	}
	return safefile.WriteBytes(w.folder.Path(CaseFile), []byte(w.model.Text()))
}

func (w *Writer) openLog(name string, length int64, wanted bool, header string) (*safefile.Log, error) {
	if !w.folder.Has(name) {
		if !wanted {
			return nil, nil
		}
		length = 0
	}
	log, err := safefile.OpenLog(w.folder.Path(name), length)
	if err == nil && length == 0 {
		err = log.Append(func(out *bufio.Writer) { _, _ = out.WriteString(header) })
	}
	return log, err
}

// Row adds a row to series.csv.
func (w *Writer) Row(clock model.Clock, s particle.Statistics) error {
	return w.series.Append(func(out *bufio.Writer) { _, _ = out.Write(seriesRow(w.model, clock, s)) })
}

// Frame starts to write a frame. It needs only its time and step if no format
// holds particles, and picture is nil unless one is wanted.
func (w *Writer) Frame(f *particle.Frame, picture image.Image) error {
	if err := w.wait(); err != nil {
		return err
	}
	number, busy := w.frames, make(chan error, 1)
	w.frames, w.busy = number+1, busy
	go func() { busy <- w.writeFrame(number, f, picture) }()
	return nil
}

func (w *Writer) wait() error {
	if w.busy == nil {
		return nil
	}
	err := <-w.busy
	w.busy = nil
	return err
}

// WritePNG writes a picture.
func WritePNG(path string, picture image.Image) error {
	return safefile.Write(path, func(out *bufio.Writer) error {
		return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(out, picture)
	})
}

func (w *Writer) writeFrame(number int, f *particle.Frame, picture image.Image) (err error) {
	m, path := w.model, func(ending string) string { return w.folder.Path(FramePath(number, ending)) }
	for _, format := range m.Output.Formats {
		switch format {
		case "png":
			err = WritePNG(path("png"), picture)
		case "csv":
			err = safefile.Write(path("csv"), func(out *bufio.Writer) error { return writeCSV(out, m, f) })
		case "vtk":
			if err = safefile.Write(path("vtu"), func(out *bufio.Writer) error { return writeVTU(out, m, f) }); err == nil {
				err = w.addToCollection(Entry{Frame: number, Time: f.Time})
			}
		case "lammps":
			err = w.trajectory.Append(func(out *bufio.Writer) { writeDump(out, m, f) })
		}
		if err != nil {
			return err
		}
	}
	return w.index.Append(func(out *bufio.Writer) { _, _ = fmt.Fprintf(out, "%d,%v,%d\n", number, f.Time, f.Step) })
}

// Sync puts all output so far on the disk, and tells how far it has come.
func (w *Writer) Sync() (checkpoint.Output, error) {
	at := checkpoint.Output{Every: w.model.Output.Every, SeriesEvery: w.model.Output.SeriesEvery, Frames: w.frames}
	err := w.wait()
	for length, log := range map[*int64]*safefile.Log{&at.SeriesBytes: w.series, &at.IndexBytes: w.index, &at.TrajectoryBytes: w.trajectory} {
		if log != nil {
			*length, err = log.Length, errors.Join(err, log.Sync())
		}
	}
	safefile.SyncDir(w.folder.Path(FramePath(0, "")))
	return at, err
}

// Close waits for the last frame.
func (w *Writer) Close() error {
	err := w.wait()
	for _, log := range []*safefile.Log{w.series, w.index, w.trajectory, w.collection} {
		if log != nil {
			err = errors.Join(err, log.Close())
		}
	}
	return err
}
