package output

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"sdpd/internal/input"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// FrameChunks reads a stored frame of the model's run, and gives the model the sound speed of its time.
func FrameChunks(dir string, m *model.Model, e Entry) particle.FrameSource {
	m.Fluid.SoundSpeed = cmp.Or(e.SoundSpeed, m.Fluid.SoundSpeed)
	return func(yield func(*particle.Frame, error) bool) {
		path, read := storedPath(dir, e.Frame), readCSVFrame
		if path == "" {
			yield(nil, input.Errorf("%s no longer has frame %d", dir, e.Frame))
			return
		}
		if filepath.Ext(path) == ".vtu" {
			read = readVTUFrame
		}
		bodies, err := readFrameBodies(dir, m, e.Frame)
		if err != nil {
			yield(nil, err)
			return
		}
		err = read(path, m, func(fill func(*particle.Frame) error) error {
			for r := range particle.Chunks(m.FluidParticles) {
				f := particle.NewFrame(r.Count, len(m.Species))
				f.Range, f.Time, f.Bodies, bodies = r, e.Time, bodies, nil
				if err := fill(f); err != nil || !yield(f, nil) {
					return err
				}
			}
			return nil
		})
		if err != nil && !input.IsBad(err) {
			err = damaged(path, "%v", err)
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// ReadFrame is FrameChunks, all in memory.
func ReadFrame(dir string, m *model.Model, e Entry) (*particle.Frame, error) {
	f, err := particle.CollectFrame(FrameChunks(dir, m, e), m.FluidParticles, len(m.Species))
	if err == nil {
		f.Coat, err = ReadCoat(dir, m, e)
	}
	return f, err
}

func damaged(path, format string, args ...any) error {
	return input.Problem{File: path, Message: "is cut short or damaged: " + fmt.Sprintf(format, args...)}
}

func wrongCount(values int, name string, m *model.Model) error {
	return fmt.Errorf("it has %d values of %s, and the case has %d particles", values, name, m.FluidParticles)
}

// A chunkLoop has each chunk of a frame filled in turn.
type chunkLoop func(fill func(*particle.Frame) error) error

func readVTUFrame(path string, m *model.Model, loop chunkLoop) error {
	file, err := os.Open(path)
	if err != nil {
		return input.Errorf("%v", err)
	}
	defer func() { _ = file.Close() }()
	r, err := newVTUReader(file, m)
	if err != nil {
		return err
	}
	return loop(r.fill)
}

func readCSVFrame(path string, m *model.Model, loop chunkLoop) error {
	r, err := openCSV(path, 0)
	if err != nil {
		return err
	}
	defer r.close()
	var columns []int
	for _, name := range append(m.FrameColumns(m.Dim), "id") {
		if columns = append(columns, slices.Index(r.names, name)); slices.Contains(columns, -1) {
			return input.Problem{File: path, Line: 1, Message: "has no column " + name}
		}
	}
	value := func(k int) float64 { return r.values[columns[k]] }
	return loop(func(f *particle.Frame) error {
		for i := range f.Count {
			if !r.next() {
				return cmp.Or(r.err, wrongCount(f.First+i, "x", m))
			}
			if slices.ContainsFunc(r.values, math.IsNaN) {
				return damaged(path, "line %d has NaN for a number", r.line)
			}
			if id := value(len(columns) - 1); id != float64(f.First+i) {
				return r.problem("has the id %g in place of %d; the rows must all be there, sorted by id", id, f.First+i)
			}
			for a := range m.Dim {
				f.Position[i][a], f.Velocity[i][a] = value(a), value(m.Dim+a)
			}
			f.Density[i] = value(2 * m.Dim)
			for s, values := range f.Species {
				values[i] = value(2*m.Dim + 1 + s)
			}
		}
		if f.End() == m.FluidParticles && r.next() {
			return r.problem("is a row too many: the case has %d particles", m.FluidParticles)
		}
		return r.err
	})
}
