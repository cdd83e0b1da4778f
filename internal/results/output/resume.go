package output

import (
	"bufio"
	"io"
	"os"
	"slices"
	"strings"

	"sdpd/internal/base/safefile"
	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/input"
	"sdpd/internal/model"
)

// A tableLog is a CSV file that grows with the run. People save these again, which
// moves every byte, so it is cut back to a checkpoint by its rows.
type tableLog struct {
	name    string
	columns []string
	written int64 // its length at the checkpoint
	// key is a column that rises, and lastKey its value at the checkpoint.
	key     int
	lastKey float64
	// complete tells whether a row can be the last before the checkpoint.
	complete func(row []float64) bool
}

func seriesLog(m *model.Model, at checkpoint.Header) tableLog {
	return tableLog{seriesFile, m.SeriesColumns(), at.Output.SeriesBytes, 1, float64(at.Clock.Step), func(row []float64) bool {
		// With a given step, the times of output are rounded to it.
		every := max(at.Output.SeriesEvery, m.Time.Step)
		return row[0]+every+m.Time.Step > at.Clock.Time+1e-4*every
	}}
}

func indexLog(at checkpoint.Header) tableLog {
	last := float64(at.Output.Frames - 1)
	return tableLog{indexFile, []string{"frame", "time", "step"}, at.Output.IndexBytes, 0, last, func(row []float64) bool { return row[0] == last }}
}

const moveAway = "; mend it, or move it away to go on without it"

// copyKept writes the table up to the checkpoint, in the form that a run gives it.
// One that is missing altogether is begun again.
func (f *Folder) copyKept(t tableLog, out io.Writer) (length int64, err error) {
	write := func(fields []string) {
		n, _ := io.WriteString(out, strings.Join(fields, ",")+"\n") // out keeps its error
		length += int64(n)
	}
	if write(t.columns); t.written == 0 || !f.Has(t.name) {
		return length, nil
	}
	r, err := openCSV(f.Path(t.name), t.written)
	if err != nil {
		return 0, err
	}
	defer r.close()
	if t.name == bodiesFile {
		r.textColumn = "name"
	}
	if !slices.Equal(r.names, t.columns) {
		return 0, r.problem("does not name the run's columns, %s"+moveAway, strings.Join(t.columns, ", "))
	}
	latest, complete := -1.0, false
	for ; r.next(); latest = r.values[t.key] {
		if !(r.values[t.key] >= latest) {
			return 0, r.problem("is out of order: the rows must be sorted by %s"+moveAway, t.columns[t.key])
		}
		if r.values[t.key] <= t.lastKey {
			write(r.fields)
			complete = t.complete(r.values)
		}
	}
	switch {
	case length == t.written: // a crash may have left anything beyond
	case r.err != nil && latest <= t.lastKey:
		return 0, r.err
	case !complete:
		return 0, input.Errorf("%s has been cut short since the checkpoint"+moveAway, r.path)
	}
	return length, nil
}

// reopen cuts a table back. The old one stays until the new one is whole.
func (f *Folder) reopen(t tableLog) (*safefile.Log, error) {
	var length int64
	if err := safefile.Write(f.Path(t.name), func(out *bufio.Writer) (err error) {
		length, err = f.copyKept(t, out)
		return err
	}); err != nil {
		return nil, err
	}
	return safefile.OpenLog(f.Path(t.name), length)
}

// CheckResumable refuses a folder whose files cannot be cut back to the checkpoint.
func (f *Folder) CheckResumable(m *model.Model, at checkpoint.Header) error {
	for _, t := range []tableLog{seriesLog(m, at), indexLog(at), bodiesLog(m, at)} {
		if _, err := f.copyKept(t, io.Discard); err != nil {
			return err
		}
	}
	return f.checkDump(at.Output.TrajectoryBytes)
}

// checkDump makes sure that a length still ends a frame.
func (f *Folder) checkDump(length int64) error {
	file, err := os.Open(f.Path(trajectoryFile))
	if err != nil {
		return nil // it is begun again, or its writing fails
	}
	defer func() { _ = file.Close() }()
	at := func(offset int64, count int) string {
		data := make([]byte, count)
		n, _ := file.ReadAt(data, offset)
		return string(data[:n])
	}
	seam := "\n" + dumpStart // between two frames
	switch end := at(length-1, len(seam)); {
	case length == 0:
	case end == "":
		return input.Errorf("%s has been cut short since the checkpoint"+moveAway, file.Name())
	case at(0, len(dumpStart)) != dumpStart || !strings.HasPrefix(seam, strings.TrimRight(end, "\x00")):
		return input.Errorf("%s has been changed since the checkpoint, perhaps in its line ends or its encoding"+moveAway, file.Name())
	}
	return nil
}
