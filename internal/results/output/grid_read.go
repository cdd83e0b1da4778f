package output

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"

	"sdpd/internal/input"
)

// ListGrids lists the frames of a folder that were saved as grids, and not as particles.
func ListGrids(dir string) ([]Entry, error) {
	return listFrames(dir, func(e Entry) bool { return firstExisting(dir, e.Frame, "vti") == "" || storedPath(dir, e.Frame) != "" })
}

// ReadGrid reads an array that a gridSink wrote, which must have so many values.
func ReadGrid(dir string, e Entry, array string, count int) ([]float64, error) {
	file, err := os.Open(framePath(dir, e.Frame, "vti"))
	if err != nil {
		return nil, input.Errorf("%v", err)
	}
	defer func() { _ = file.Close() }()
	values, err := readGridArray(file, array, count)
	if err != nil {
		return nil, damaged(file.Name(), "array %s: %v", input.Quote(array), err)
	}
	return values, nil
}

func readGridArray(file *os.File, array string, count int) ([]float64, error) {
	text, data, err := splitVTK(file)
	if err != nil {
		return nil, err
	}
	var stored storedArray
	_, text, _ = bytes.Cut(text, []byte("<PointData>"))
	err = findRaw(text, data, func(name []byte, a storedArray) {
		if string(name) == array && stored.Reader == nil {
			stored = a
		}
	})
	if err != nil {
		return nil, err
	}
	if stored.bytes != uint64(8*count) {
		return nil, fmt.Errorf("it has %d values, and the case's lattice takes %d", stored.bytes/8, count)
	}
	raw, err := io.ReadAll(io.LimitReader(stored, int64(8*count+1))) // up to the last checksum
	if err != nil {
		return nil, err
	}
	values := make([]float64, count)
	_, err = binary.Decode(raw, le, values)
	return values, err
}
