package output

import (
	"math"
	"os"
	"path/filepath"
	"slices"

	"sdpd/internal/input"
)

// Entry is a frame's number and time.
type Entry struct {
	Frame int
	Time  float64
	// SoundSpeed is the run's at that time, or 0 if only its case tells.
	SoundSpeed float64
}

func readIndex(dir string) ([]Entry, error) {
	t, err := readTable(filepath.Join(dir, indexFile), 0)
	if err != nil {
		return nil, err
	}
	if !slices.Contains(t.Names, "frame") || !slices.Contains(t.Names, "time") {
		return nil, input.Problem{File: filepath.Join(dir, indexFile), Line: 1, Message: "must name the columns frame and time"}
	}
	frames, times := t.Column("frame"), t.Column("time")
	entries := make([]Entry, len(frames))
	for i := range entries {
		if math.IsNaN(frames[i] + times[i]) {
			return nil, damaged(filepath.Join(dir, indexFile), "row %d has NaN for a number", i+1)
		}
		entries[i] = Entry{Frame: int(frames[i]), Time: times[i]}
	}
	return entries, nil
}

// storedPath is that of the file with a frame's particles, or empty.
func storedPath(dir string, frame int) string { return firstExisting(dir, frame, "vtu", "csv") }

// firstExisting is that of the first of a frame's files that exists, or empty.
func firstExisting(dir string, frame int, endings ...string) string {
	for _, ending := range endings {
		path := framePath(dir, frame, ending)
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}

// ListFrames lists the frames of a folder whose particles were saved.
func ListFrames(dir string) ([]Entry, error) {
	return listFrames(dir, func(e Entry) bool { return storedPath(dir, e.Frame) == "" })
}

func listFrames(dir string, leaveOut func(Entry) bool) (stored []Entry, err error) {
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
	return slices.DeleteFunc(stored, leaveOut), nil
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
