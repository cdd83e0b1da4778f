package output

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"

	"github.com/klauspost/compress/zlib"

	"sdpd/internal/input"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// A vtuReader reads a file that a vtuSink wrote, or one of version 1.
type vtuReader struct {
	*model.Model
	arrays map[string]storedArray // the points' has no name
	data   []byte
}

type storedArray struct {
	io.Reader
	bytes uint64
}

var floatArray = regexp.MustCompile(`<DataArray Name="([^"]*)" type="Float64"[^>]*?(?: offset="(\d+)"/)?>`)

// splitVTK gives the text before a file's raw data, and that data. With none, the text is nil and the data is all.
func splitVTK(file *os.File) (text []byte, data *io.SectionReader, err error) {
	info, err := file.Stat()
	if err != nil {
		return nil, nil, err
	}
	head := make([]byte, min(info.Size(), 1<<16))
	if _, err := file.ReadAt(head, 0); err != nil {
		return nil, nil, err
	}
	var start int64
	if before, _, raw := bytes.Cut(head, []byte(vtuDataStart)); raw {
		text, start = before, int64(len(before)+len(vtuDataStart))
	}
	return text, io.NewSectionReader(file, start, info.Size()-start), nil
}

func newVTUReader(file *os.File, m *model.Model) (*vtuReader, error) {
	text, data, err := splitVTK(file)
	if err != nil {
		return nil, err
	}
	r := &vtuReader{Model: m, arrays: map[string]storedArray{}}
	if text != nil {
		_, text, _ = bytes.Cut(text, []byte("<Points>"))
		err = findRaw(text, data, r.note)
	} else {
		err = r.findBase64(data, data.Size())
	}
	if err != nil {
		return nil, err
	}
	for i, name := range slices.Concat([]string{"", "velocity", "density"}, m.SpeciesNames()) {
		values := r.arrays[name].bytes / 8
		if i < 2 {
			values /= 3
		}
		if values != uint64(m.FluidParticles) {
			return nil, wrongCount(int(values), cmp.Or(name, "position"), m)
		}
	}
	return r, nil
}

func (r *vtuReader) note(name []byte, a storedArray) {
	if len(r.arrays) == 0 {
		name = nil // a species may be called position
	}
	r.arrays[string(name)] = a
}

func findRaw(text []byte, data *io.SectionReader, note func(name []byte, a storedArray)) error {
	end := make([]byte, len(vtuEnd))
	if _, _ = data.ReadAt(end, data.Size()-int64(len(end))); string(end) != vtuEnd {
		return io.ErrUnexpectedEOF
	}
	for _, match := range floatArray.FindAllSubmatch(text, -1) {
		offset, _ := strconv.ParseInt(string(match[2]), 10, 64) // a wrong one fails below
		var header [3]uint64
		source := bufio.NewReader(io.NewSectionReader(data, offset, data.Size()))
		if err := binary.Read(source, le, &header); err != nil {
			return err
		}
		if _, err := source.Discard(8 * int(header[0])); err != nil {
			return err
		}
		note(match[1], storedArray{&inflater{source: source, blocks: header[0]}, (header[0]-1)*header[1] + header[2]})
	}
	return nil
}

// An inflater joins the zlib streams of an array's blocks.
type inflater struct {
	source *bufio.Reader // from which zlib takes no more than a stream
	blocks uint64        // that have not been begun
	stream io.Reader
}

func (z *inflater) Read(data []byte) (n int, err error) {
	if z.stream == nil {
		z.blocks--
		z.stream, err = zlib.NewReader(z.source)
	}
	if err == nil {
		n, err = z.stream.Read(data)
	}
	if again, can := z.stream.(zlib.Resetter); can && errors.Is(err, io.EOF) && z.blocks > 0 {
		z.blocks--
		err = again.Reset(z.source, nil)
	}
	return n, err
}

// findBase64 cuts the arrays out itself, since an XML decoder is slow on long texts.
func (r *vtuReader) findBase64(file io.Reader, size int64) error {
	data := make([]byte, size)
	if _, err := io.ReadFull(file, data); err != nil || !bytes.HasSuffix(bytes.TrimSpace(data), []byte("</VTKFile>")) {
		return cmp.Or(err, io.ErrUnexpectedEOF)
	}
	_, data, _ = bytes.Cut(data, []byte("<Points>"))
	for element := range bytes.SplitSeq(data, []byte("</DataArray>")) {
		if at := floatArray.FindSubmatchIndex(element[:min(len(element), 1024)]); at != nil {
			a := storedArray{Reader: base64.NewDecoder(base64.StdEncoding, bytes.NewReader(bytes.TrimSpace(element[at[1]:])))}
			if err := binary.Read(a, le, &a.bytes); err != nil {
				return err
			}
			r.note(element[at[2]:at[3]], a)
		}
	}
	return nil
}

func (r *vtuReader) fill(f *particle.Frame) (err error) {
	read := func(name string, count int, at func(i int) *float64) {
		if err == nil {
			if err = r.readArray(r.arrays[name], count, at, f.End() == r.FluidParticles); err != nil {
				err = fmt.Errorf("array %s: %w", input.Quote(cmp.Or(name, "position")), err)
			}
		}
	}
	read("", 3*f.Count, func(i int) *float64 { return &f.Position[i/3][i%3] })
	read("velocity", 3*f.Count, func(i int) *float64 { return &f.Velocity[i/3][i%3] })
	read("density", f.Count, func(i int) *float64 { return &f.Density[i] })
	for s, name := range r.SpeciesNames() {
		read(name, f.Count, func(i int) *float64 { return &f.Species[s][i] })
	}
	return err
}

func (r *vtuReader) readArray(a storedArray, count int, at func(i int) *float64, last bool) error {
	r.data = slices.Grow(r.data[:0], 8*count)[:8*count]
	for rest := r.data; len(rest) > 0; { // io.ReadFull would drop a block's wrong checksum
		n, err := a.Read(rest)
		if rest = rest[n:]; err != nil && (len(rest) > 0 || !errors.Is(err, io.EOF)) {
			return err
		}
	}
	for i := range count {
		if *at(i) = math.Float64frombits(le.Uint64(r.data[8*i:])); !particle.Finite(*at(i)) {
			return errors.New("it has a value that is no number")
		}
	}
	if !last {
		return nil
	}
	_, err := io.Copy(io.Discard, a) // up to the last checksum
	return err
}
