package output

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"

	"sdpd/internal/base/safefile"
	"sdpd/internal/input"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

var le = binary.LittleEndian

var vtkSizes = map[string]int{"Float64": 8, "Int32": 4, "UInt8": 1}

// A vtuWriter leaves its errors to the bufio.Writer, which keeps the first.
type vtuWriter struct{ out *bufio.Writer }

func (v vtuWriter) text(format string, args ...any) { _, _ = fmt.Fprintf(v.out, format+"\n", args...) }

// array writes base64 of the length in bytes and then the values.
func (v vtuWriter) array(name, kind string, tuples, components int, value func(tuple, component int) float64) {
	v.text(`<DataArray Name="%s" type="%s" NumberOfTuples="%d" NumberOfComponents="%d" format="binary">`, name, kind, tuples, components)
	encoder := base64.NewEncoder(base64.StdEncoding, v.out)
	data := le.AppendUint64(nil, uint64(tuples*components*vtkSizes[kind]))
	for i := range tuples {
		for k := range components {
			switch kind {
			case "Float64":
				data = le.AppendUint64(data, math.Float64bits(value(i, k)))
			case "Int32":
				data = le.AppendUint32(data, uint32(value(i, k)))
			default:
				data = append(data, byte(value(i, k)))
			}
		}
		if len(data) > 1<<14 || i == tuples-1 {
			_, _ = encoder.Write(data)
			data = data[:0]
		}
	}
	_ = encoder.Close()
	v.text("\n</DataArray>")
}

func writeVTU(out *bufio.Writer, m *model.Model, f *particle.Frame) error {
	const vertexCell = 1
	v, n := vtuWriter{out}, len(f.Position)
	index := func(i, _ int) float64 { return float64(i) }
	v.text(`<?xml version="1.0" encoding="UTF-8"?>`)
	v.text(`<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">`)
	v.text("<UnstructuredGrid>\n<FieldData>")
	v.array("TimeValue", "Float64", 1, 1, func(int, int) float64 { return f.Time })
	v.text("</FieldData>\n"+`<Piece NumberOfPoints="%d" NumberOfCells="%[1]d">`+"\n<Points>", n)
	v.array("position", "Float64", n, 3, func(i, a int) float64 { return f.Position[i][a] })
	v.text("</Points>\n<Cells>")
	v.array("connectivity", "Int32", n, 1, index)
	v.array("offsets", "Int32", n, 1, func(i, _ int) float64 { return float64(i + 1) })
	v.array("types", "UInt8", n, 1, func(int, int) float64 { return vertexCell })
	v.text("</Cells>\n<PointData>")
	v.array("id", "Int32", n, 1, index)
	v.array("velocity", "Float64", n, 3, func(i, a int) float64 { return f.Velocity[i][a] })
	v.array("density", "Float64", n, 1, func(i, _ int) float64 { return f.Density[i] })
	for s, name := range m.SpeciesNames() {
		v.array(name, "Float64", n, 1, func(i, _ int) float64 { return f.Species[s][i] })
	}
	v.text("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>")
	return out.Flush()
}

var arrayStart = regexp.MustCompile(`<DataArray Name="([^"]*)" type="(\w+)"[^>]*>`)

// readVTU reads a file that writeVTU wrote, as the columns of a CSV frame. It
// cuts the arrays out itself, since an XML decoder is slow on long texts.
func readVTU(path string) (*Table, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, input.Errorf("%v", err)
	}
	t := &Table{}
	if !bytes.HasSuffix(bytes.TrimSpace(data), []byte("</VTKFile>")) {
		err = io.ErrUnexpectedEOF
	}
	_, data, _ = bytes.Cut(data, []byte("<Points>"))
	for components := axes; err == nil; components = nil {
		var element []byte
		element, data, _ = bytes.Cut(data, []byte("</DataArray>"))
		at := arrayStart.FindSubmatchIndex(element[:min(len(element), 1024)])
		if at == nil {
			return t, nil
		}
		name := string(element[at[2]:at[3]])
		if name == "velocity" {
			components = []string{"vx", "vy", "vz"}
		} else if components == nil {
			components = []string{name}
		}
		if string(element[at[4]:at[5]]) == "Float64" {
			err = t.addArray(name, element[at[1]:], components)
		}
	}
	return nil, input.Problem{File: path, Message: fmt.Sprintf("is cut short or damaged: %v", err)}
}

func (t *Table) addArray(array string, text []byte, components []string) error {
	data, err := base64.StdEncoding.AppendDecode(nil, bytes.TrimSpace(text))
	if err != nil || len(data) < 8 || le.Uint64(data) != uint64(len(data)-8) {
		return fmt.Errorf("array %s: %w", input.Quote(array), io.ErrUnexpectedEOF)
	}
	for k, name := range components {
		column := make([]float64, (len(data)-8)/8/len(components))
		for i := range column {
			if column[i] = math.Float64frombits(le.Uint64(data[8+8*(i*len(components)+k):])); !(math.Abs(column[i]) <= math.MaxFloat64) {
				return fmt.Errorf("array %s has a value that is no number", input.Quote(array))
			}
		}
		t.Names, t.Columns = append(t.Names, name), append(t.Columns, column)
	}
	return nil
}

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
		if err == nil && w.folder.Has(FramePath(e.Frame, "vtu")) {
			err = w.addToCollection(e)
		}
	}
	return err
}

// addToCollection writes over the closing tags, so that the file is whole after each frame.
func (w *Writer) addToCollection(e Entry) error {
	w.collection.Length -= int64(len(collectionEnd))
	return w.collection.Append(func(out *bufio.Writer) {
		_, _ = fmt.Fprintf(out, `<DataSet timestep="%v" file="%s"/>`+"\n"+collectionEnd, e.Time, FramePath(e.Frame, "vtu"))
	})
}
