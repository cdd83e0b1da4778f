package output

import (
	"bufio"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sdpd/internal/base/safefile"
	"sdpd/internal/model/particle"
)

// writeLines writes a line a particle: its id plus firstID, a mark, and the values of
// Model.FrameColumns. out keeps any error.
func writeLines(out *bufio.Writer, f *particle.Frame, firstID int, mark string, separator byte, dim int) {
	for i := range f.Count {
		line := append(strconv.AppendInt(out.AvailableBuffer(), int64(firstID+f.First+i), 10), mark...)
		for _, values := range [][]float64{f.Position[i][:dim], f.Velocity[i][:dim], f.Density[i : i+1]} {
			for _, value := range values {
				line = appendNumber(line, separator, value)
			}
		}
		for _, species := range f.Species {
			line = appendNumber(line, separator, species[i])
		}
		if _, err := out.Write(append(line, '\n')); err != nil {
			return
		}
	}
}

type csvSink struct {
	*safefile.File
	dim int
}

func newCSVSink(w *Writer, f frame) (sink, error) {
	file, err := safefile.Create(w.path(f, "csv"))
	if err == nil {
		_, _ = fmt.Fprintf(file, "id,%s\n", strings.Join(w.model.FrameColumns(w.model.Dim), ","))
	}
	return csvSink{file, w.model.Dim}, err
}

func (s csvSink) add(chunk *particle.Frame) error {
	writeLines(s.Writer, chunk, 0, "", ',', s.dim)
	return nil // Commit has it
}

const dumpStart = "ITEM: TIMESTEP\n"

// A dumpSink adds a frame to a LAMMPS dump, whose ids start at 1.
type dumpSink struct {
	log    *safefile.Log
	before int64
}

func newDumpSink(w *Writer, f frame) (sink, error) {
	m, kinds, bounds := w.model, "", ""
	for a := range 3 {
		low, high := m.Domain.Origin[a], m.Domain.Origin[a]+m.Domain.Size[a]
		if a == m.Dim {
			low, high = -m.Domain.Spacing/2, m.Domain.Spacing/2
		}
		kinds += map[bool]string{false: " pp", true: " ff"}[m.Walled(a)]
		bounds += fmt.Sprintf("%v %v\n", low, high)
	}
	s := dumpSink{w.trajectory, w.trajectory.Length}
	return s, s.log.Append(func(out *bufio.Writer) {
		_, _ = fmt.Fprintf(out, dumpStart+"%d\nITEM: NUMBER OF ATOMS\n%d\nITEM: BOX BOUNDS%s\n%sITEM: ATOMS id type %s\n",
			f.step, m.FluidParticles, kinds, bounds, strings.Join(dumpColumns(m.FrameColumns(3)), " "))
	})
}

// dumpColumns renames a species called type, since the dump has such a column of its own.
func dumpColumns(names []string) []string {
	if i := slices.Index(names, "type"); i >= 0 {
		name := "type_"
		for slices.Contains(names, name) {
			name += "_"
		}
		names[i] = name
	}
	return names
}

func (s dumpSink) add(chunk *particle.Frame) error {
	return s.log.Append(func(out *bufio.Writer) { writeLines(out, chunk, 1, " 1", ' ', 3) })
}

func (s dumpSink) Commit() error { return nil }
func (s dumpSink) Discard()      { s.log.CutTo(s.before) }
