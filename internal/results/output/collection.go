package output

import (
	"bufio"
	"fmt"

	"sdpd/internal/base/safefile"
)

const collectionEnd = "</Collection>\n</VTKFile>\n"

// startCollection writes frames.pvd anew from the index.
func (w *Writer) startCollection() (err error) {
	if w.index == nil || !w.model.Output.Writes("vtk") && !w.folder.Has(collectionFile) {
		return nil
	}
	entries, err := readIndex(w.folder.Dir)
	if err != nil {
		return err
	}
	if w.collection, err = safefile.OpenLog(w.folder.Path(collectionFile), 0); err != nil {
		return err
	}
	err = w.collection.Append(func(out *bufio.Writer) {
		_, _ = out.WriteString(`<?xml version="1.0"?>` + "\n" + `<VTKFile type="Collection" version="1.0">` + "\n<Collection>\n" + collectionEnd)
	})
	for _, e := range entries {
		if err == nil && w.folder.Has(frameFile(e.Frame, "vtu")) {
			err = w.addToCollection(e)
		}
	}
	return err
}

// addToCollection writes over the closing tags, so that the file is whole after each frame.
func (w *Writer) addToCollection(e Entry) error {
	w.collection.Length -= int64(len(collectionEnd))
	return w.collection.Append(func(out *bufio.Writer) {
		if w.model.Coating != nil {
			_, _ = fmt.Fprintf(out, `<DataSet timestep="%v" part="1" file="%s"/>`+"\n", e.Time, frameFile(e.Frame, coatVTU))
		}
		_, _ = fmt.Fprintf(out, `<DataSet timestep="%v" file="%s"/>`+"\n"+collectionEnd, e.Time, frameFile(e.Frame, "vtu"))
	})
}
