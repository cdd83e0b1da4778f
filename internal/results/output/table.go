package output

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/input"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// appendNumber writes digits enough to read the same number back.
func appendNumber(line []byte, separator byte, value float64) []byte {
	return strconv.AppendFloat(append(line, separator), value+0, 'g', -1, 64)
}

// SeriesValues gives a row of the series, in the order of the case's SeriesColumns.
func SeriesValues(m *model.Model, clock model.Clock, s particle.Statistics, measured []float64) []float64 {
	values := []float64{clock.Time, float64(clock.Step), m.Temperature(s)}
	for a := range m.Dim {
		values = append(values, m.Momentum(s, a))
	}
	values = append(values, s.Density.Mean, s.SquaredDisplacement.Mean)
	for _, c := range s.Species {
		values = append(values, c.Mean, c.Variance(), c.Min, c.Max)
	}
	return append(values, measured...)
}

func seriesRow(m *model.Model, clock model.Clock, s particle.Statistics, measured []float64) []byte {
	line := fmt.Appendf(nil, "%v,%d", clock.Time, clock.Step)
	for _, value := range SeriesValues(m, clock, s, measured)[2:] {
		line = appendNumber(line, ',', value)
	}
	return append(line, '\n')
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
	var written int64
	if stored, err := checkpoint.Peek(filepath.Join(dir, CheckpointFile)); err == nil {
		written = stored.Output.SeriesBytes
	}
	t, err := readTable(path, written)
	if err == nil && len(t.Column("time")) == 0 {
		return nil, input.Problem{File: path, Message: "has no rows with a time"}
	}
	return t, err
}

// readTable takes the length that the file had as it was written, or 0.
func readTable(path string, written int64) (*Table, error) {
	r, err := openCSV(path, written)
	if err != nil {
		return nil, err
	}
	defer r.close()
	t := &Table{Names: r.names, Columns: make([][]float64, len(r.names))}
	for r.next() {
		for i, value := range r.values {
			t.Columns[i] = append(t.Columns[i], value)
		}
	}
	return t, r.err
}
