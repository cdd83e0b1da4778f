package output

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

const bodiesFile = "bodies.csv"

// ReadBodies reads the bodies.csv of a folder. The table's column "name" holds
// indices into names. With no such file, it has no columns.
func ReadBodies(dir string) (t *Table, names []string, err error) {
	path := filepath.Join(dir, bodiesFile)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return &Table{}, nil, nil
	}
	r, err := openCSV(path, 0)
	if err != nil {
		return nil, nil, err
	}
	defer r.close()
	r.textColumn = "name"
	column := slices.Index(r.names, r.textColumn)
	if column < 0 {
		return nil, nil, r.problem("has no column %s", r.textColumn)
	}
	t = &Table{Names: r.names, Columns: make([][]float64, len(r.names))}
	for r.next() {
		if !slices.Contains(names, r.fields[column]) {
			names = append(names, r.fields[column])
		}
		r.values[column] = float64(slices.Index(names, r.fields[column]))
		for i, value := range r.values {
			t.Columns[i] = append(t.Columns[i], value)
		}
	}
	return t, names, r.err
}
