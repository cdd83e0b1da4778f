package output

import (
	"bufio"
	"encoding/base64"
	"fmt"
	"math"
	"slices"
	"strings"

	"sdpd/internal/base/safefile"
	"sdpd/internal/input"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// The endings of a frame's surface species. The table goes with every format that holds fields, and is the one read back.
const (
	coatTable = "surface.csv"
	coatVTU   = "surface.vtu"
)

// Coat writes the surface species of the next Frame, unless they are nil.
func (w *Writer) Coat(time float64, coat *particle.Coat) error {
	m := w.model
	if coat == nil || !m.Output.Writes("csv", "vtk", "grid") {
		return nil
	}
	names, columns := m.Coating.Columns(), m.Coating.Table(coat)
	err := safefile.Write(w.folder.Path(frameFile(w.frames, coatTable)), func(out *bufio.Writer) error {
		_, _ = out.WriteString(strings.Join(names, ",") + "\n") // out keeps its error
		for patch := range coat.Patches {
			line := out.AvailableBuffer()
			for _, column := range columns {
				line = appendNumber(line, ',', column[patch])
			}
			_, _ = out.Write(append(line[1:], '\n'))
		}
		return nil
	})
	if err != nil || !m.Output.Writes("vtk") {
		return err
	}
	return safefile.WriteBytes(w.folder.Path(frameFile(w.frames, coatVTU)), coatAsVTU(m, time, names[m.Dim:], columns[m.Dim:]))
}

const coatLayout = `<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
` + vtuGrid + "</VTKFile>\n"

// coatAsVTU has a vertex for each patch.
func coatAsVTU(m *model.Model, time float64, names []string, columns [][]float64) []byte {
	const vertexCell = 1
	array := func(name, kind string, components int, data []byte) string {
		text := base64.StdEncoding.EncodeToString(append(le.AppendUint64(nil, uint64(len(data))), data...))
		return fmt.Sprintf(`<DataArray Name="%s" type="%s" NumberOfComponents="%d" format="binary">%s</DataArray>`+"\n", name, kind, components, text)
	}
	var points, numbers []byte
	count := len(m.Coating.Patches)
	for k, p := range m.Coating.Patches {
		x := m.Absolute(p.Position)
		points, numbers = appendFloats(points, x[:]), le.AppendUint64(numbers, uint64(k))
	}
	cells := array("connectivity", "Int64", 1, numbers) + array("offsets", "Int64", 1, le.AppendUint64(numbers[8:], uint64(count))) +
		array("types", "UInt8", 1, slices.Repeat([]byte{vertexCell}, count))
	var fields strings.Builder
	for k, name := range names {
		fields.WriteString(array(name, "Float64", 1, appendFloats(nil, columns[k])))
	}
	return fmt.Appendf(nil, coatLayout, time, count, array("position", "Float64", 3, points), cells, fields.String())
}

// ReadCoatTable reads the surface species of a stored frame as they were written.
func ReadCoatTable(dir string, e Entry) (*Table, error) {
	return readTable(framePath(dir, e.Frame, coatTable), 0)
}

// ReadCoat reads the surface species of a stored frame of the model's run. It gives nil for a case with none.
func ReadCoat(dir string, m *model.Model, e Entry) (*particle.Coat, error) {
	if m.Coating == nil {
		return nil, nil
	}
	t, err := ReadCoatTable(dir, e)
	if err != nil {
		return nil, err
	}
	path, coat := framePath(dir, e.Frame, coatTable), m.Coating.Start.Clone()
	for k, expected := range m.Coating.Table(coat) {
		name := m.Coating.Columns()[k]
		values := slices.Clone(t.Column(name))
		switch {
		case !slices.Contains(t.Names, name):
			return nil, input.Problem{File: path, Line: 1, Message: "has no column " + name}
		case len(values) != len(expected):
			return nil, damaged(path, "it has %d rows, and the case has %d patches", len(values), len(expected))
		}
		for patch, value := range values {
			switch slack := m.Domain.Spacing / 20; {
			case math.IsNaN(expected[patch]):
				values[patch] = 0
			case math.IsNaN(value):
				return nil, damaged(path, "row %d has NaN for %s", patch+1, name)
			case k < m.Dim && math.Abs(value-expected[patch]) > slack:
				return nil, damaged(path, "row %d is not at its patch; the rows must stay in their order", patch+1)
			}
		}
		if species := k - m.Dim - 1; species >= 0 {
			coat.SetLane(species, values)
		}
	}
	return coat, nil
}
