package output

import (
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// A frame is one that is being written.
type frame struct {
	Entry
	step  int64
	model *model.Model // as it was then
}

func (w *Writer) path(f frame, ending string) string {
	return w.folder.Path(frameFile(f.Frame, ending))
}

// A sink writes a frame's particles in one format, a chunk at a time.
type sink interface {
	add(*particle.Frame) error
	Commit() error
	// Discard leaves no trace of a frame that was not committed.
	Discard()
}

// sinks has the formats that hold particles.
var sinks = map[string]func(*Writer, frame) (sink, error){"csv": newCSVSink, "vtk": newVTUSink, "lammps": newDumpSink, "grid": newGridSink}

// writeParticles reads the chunks once, for all formats.
func (w *Writer) writeParticles(f frame, chunks particle.FrameSource) error {
	var open []sink
	defer func() {
		for _, s := range open {
			s.Discard()
		}
	}()
	for format, begin := range sinks {
		if w.model.Output.Writes(format) {
			s, err := begin(w, f)
			if err != nil {
				return err
			}
			open = append(open, s)
		}
	}
	for chunk, err := range chunks {
		if err == nil {
			err = w.writeFrameBodies(f, chunk.Bodies)
		}
		for i := 0; err == nil && i < len(open); i++ {
			err = open[i].add(chunk)
		}
		if err != nil {
			return err
		}
	}
	for ; len(open) > 0; open = open[1:] {
		if err := open[0].Commit(); err != nil {
			return err
		}
	}
	return nil
}
