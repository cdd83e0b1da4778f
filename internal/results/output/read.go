package output

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"sdpd/internal/input"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// Entry is a frame's number and time.
type Entry struct {
	Frame int
	Time  float64
	// SoundSpeed is the run's at that time, or 0 if only its case tells.
	SoundSpeed float64
}

func readIndex(dir string) ([]Entry, error) {
	t, err := readTable(filepath.Join(dir, indexFile))
	if err != nil {
		return nil, err
	}
	frames, times := t.Column("frame"), t.Column("time")
	entries := make([]Entry, min(len(frames), len(times)))
	for i := range entries {
		entries[i] = Entry{Frame: int(frames[i]), Time: times[i]}
	}
	return entries, nil
}

// storedPath is that of the file with a frame's particles, or empty.
func storedPath(dir string, frame int) string {
	for _, ending := range []string{"vtu", "csv"} {
		path := filepath.Join(dir, filepath.FromSlash(FramePath(frame, ending)))
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}

// ListFrames lists the frames of a folder whose particles were saved.
func ListFrames(dir string) (stored []Entry, err error) {
	if _, missing := os.Stat(filepath.Join(dir, indexFile)); missing == nil {
		if stored, err = readIndex(dir); err != nil {
			return nil, err
		}
	}
	if summary, err := ReadSummary(dir); err == nil {
		for i, e := range stored {
			stored[i].SoundSpeed = summary.soundSpeedAt(e.Time)
		}
	}
	return slices.DeleteFunc(stored, func(e Entry) bool { return storedPath(dir, e.Frame) == "" }), nil
}

// StoredFrames is ListFrames for work that needs at least one.
func StoredFrames(dir string) ([]Entry, error) {
	stored, err := ListFrames(dir)
	if err == nil && len(stored) == 0 {
		return nil, NoFrames(dir)
	}
	return stored, err
}

// NoFrames is the error for a folder with no particles saved.
func NoFrames(dir string) error {
	return input.Errorf("%s has no frames with particles; the choices of output.formats that save them are vtk, csv", dir)
}

// ReadFrame reads a stored frame of the model's run, and gives the model the sound speed of its time.
func ReadFrame(dir string, m *model.Model, e Entry) (*particle.Frame, error) {
	path, read := storedPath(dir, e.Frame), readTable
	if filepath.Ext(path) == ".vtu" {
		read = readVTU
	}
	t, err := read(path)
	if err != nil {
		return nil, err
	}
	for _, name := range m.FrameColumns(m.Dim) {
		if rows := len(t.Column(name)); rows != m.FluidParticles {
			return nil, input.Problem{File: path, Message: fmt.Sprintf("is cut short or damaged: it has %d values of %s, and the case has %d particles", rows, name, m.FluidParticles)}
		}
	}
	m.Fluid.SoundSpeed = cmp.Or(e.SoundSpeed, m.Fluid.SoundSpeed)
	f := particle.NewFrame(m.FluidParticles, 0)
	f.Time, f.Density = e.Time, t.Column("density")
	for a, axis := range axes[:m.Dim] {
		x, v := t.Column(axis), t.Column("v"+axis)
		for i := range x {
			f.Position[i][a], f.Velocity[i][a] = x[i], v[i]
		}
	}
	for _, name := range m.SpeciesNames() {
		f.Species = append(f.Species, t.Column(name))
	}
	return f, nil
}
