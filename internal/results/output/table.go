package output

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"sdpd/internal/input"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

var axes = []string{"x", "y", "z"}

// appendNumber writes digits enough to read the same number back.
func appendNumber(line []byte, separator byte, value float64) []byte {
	return strconv.AppendFloat(append(line, separator), value+0, 'g', -1, 64)
}

// SeriesColumns names the values of a row of the series.
func SeriesColumns(m *model.Model) []string {
	columns := []string{"time", "step", "temperature"}
	for _, axis := range axes[:m.Dim] {
		columns = append(columns, "momentum_"+axis)
	}
	columns = append(columns, "density_mean", "msd")
	for _, name := range m.SpeciesNames() {
		columns = append(columns, "mean_"+name, "variance_"+name, "min_"+name, "max_"+name)
	}
	return columns
}

// Names hold only letters, digits and _, so no column needs quotes.
func seriesHeader(m *model.Model) string { return strings.Join(SeriesColumns(m), ",") + "\n" }

// SeriesValues gives a row of the series.
func SeriesValues(m *model.Model, clock model.Clock, s particle.Statistics) []float64 {
	values := []float64{clock.Time, float64(clock.Step), m.Temperature(s)}
	for a := range m.Dim {
		values = append(values, m.Momentum(s, a))
	}
	values = append(values, s.Density.Mean, s.SquaredDisplacement.Mean)
	for _, c := range s.Species {
		values = append(values, c.Mean, c.Variance(), c.Min, c.Max)
	}
	return values
}

func seriesRow(m *model.Model, clock model.Clock, s particle.Statistics) []byte {
	line := fmt.Appendf(nil, "%v,%d", clock.Time, clock.Step)
	for _, value := range SeriesValues(m, clock, s)[2:] {
		line = appendNumber(line, ',', value)
	}
	return append(line, '\n')
}

// appendParticle ends a line with the values of Model.FrameColumns.
func appendParticle(line []byte, separator byte, f *particle.Frame, id, dim int) []byte {
	for _, values := range [][]float64{f.Position[id][:dim], f.Velocity[id][:dim], f.Density[id : id+1]} {
		for _, value := range values {
			line = appendNumber(line, separator, value)
		}
	}
	for _, species := range f.Species {
		line = appendNumber(line, separator, species[id])
	}
	return append(line, '\n')
}

func writeCSV(out *bufio.Writer, m *model.Model, f *particle.Frame) error {
	_, err := fmt.Fprintf(out, "id,%s\n", strings.Join(m.FrameColumns(m.Dim), ","))
	for id := 0; id < len(f.Position) && err == nil; id++ {
		_, err = out.Write(appendParticle(strconv.AppendInt(out.AvailableBuffer(), int64(id), 10), ',', f, id, m.Dim))
	}
	return err
}

// writeDump adds a frame to a LAMMPS dump, whose ids start at 1.
func writeDump(out *bufio.Writer, m *model.Model, f *particle.Frame) {
	kinds, bounds := "", ""
	for a := range 3 {
		low, high := m.Domain.Origin[a], m.Domain.Origin[a]+m.Domain.Size[a]
		if a == m.Dim {
			low, high = -m.Domain.Spacing/2, m.Domain.Spacing/2
		}
		kinds += map[bool]string{false: " pp", true: " ff"}[m.Walled(a)]
		bounds += fmt.Sprintf("%v %v\n", low, high)
	}
	_, err := fmt.Fprintf(out, "ITEM: TIMESTEP\n%d\nITEM: NUMBER OF ATOMS\n%d\nITEM: BOX BOUNDS%s\n%sITEM: ATOMS id type %s\n",
		f.Step, len(f.Position), kinds, bounds, strings.Join(m.FrameColumns(3), " "))
	for id := 0; id < len(f.Position) && err == nil; id++ {
		_, err = out.Write(appendParticle(append(strconv.AppendInt(out.AvailableBuffer(), int64(id+1), 10), " 1"...), ' ', f, id, 3))
	}
}

// Table is a CSV file of numbers.
type Table struct {
	Names   []string
	Columns [][]float64
}

// Column is nil if there is none of that name.
func (t *Table) Column(name string) []float64 {
	if i := slices.Index(t.Names, name); i >= 0 {
		return t.Columns[i]
	}
	return nil
}

// ReadSeries reads the series.csv of a folder.
func ReadSeries(dir string) (*Table, error) {
	path := filepath.Join(dir, seriesFile)
	t, err := readTable(path)
	if err == nil && len(t.Column("time")) == 0 {
		return nil, input.Problem{File: path, Message: "has no rows with a time"}
	}
	return t, err
}

// lastByte notes how a stream ends.
type lastByte struct{ value byte }

func (l *lastByte) Write(data []byte) (int, error) {
	if len(data) > 0 {
		l.value = data[len(data)-1]
	}
	return len(data), nil
}

func readTable(path string) (*Table, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, input.Errorf("%v", err)
	}
	defer func() { _ = file.Close() }()
	var last lastByte
	reader := csv.NewReader(io.TeeReader(file, &last))
	names, err := reader.Read()
	t := &Table{Names: names, Columns: make([][]float64, len(names))}
	reader.ReuseRecord = true
	for err == nil {
		var record []string
		record, err = reader.Read()
		for i := 0; err == nil && i < len(record); i++ {
			value, bad := strconv.ParseFloat(record[i], 64)
			if t.Columns[i] = append(t.Columns[i], value); bad != nil || math.IsNaN(value) || math.IsInf(value, 0) {
				line, _ := reader.FieldPos(i)
				err = fmt.Errorf("line %d has %s for a number", line, input.Quote(record[i]))
			}
		}
	}
	if errors.Is(err, io.EOF) {
		if last.value == '\n' {
			return t, nil
		}
		err = errors.New("its last line has no end")
	}
	return nil, input.Problem{File: path, Message: fmt.Sprintf("is cut short or damaged: %v", err)}
}
