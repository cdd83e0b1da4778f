package output

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/klauspost/compress/zlib"

	"sdpd/internal/base/parallel"
	"sdpd/internal/base/safefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

var le = binary.LittleEndian

// A vtuArray has a compressed block for each chunk.
type vtuArray struct {
	name, kind string
	components int
	encode     func(data []byte, chunk *particle.Frame) []byte

	raw       []byte // the latest block
	packed    bytes.Buffer
	blockSize int // of the first, unpacked
	blocks    []extent
}

func appendFloats(data []byte, values []float64) []byte {
	for _, value := range values {
		data = le.AppendUint64(data, math.Float64bits(value))
	}
	return data
}

func scalarArray(name string, of func(*particle.Frame) []float64) *vtuArray {
	return &vtuArray{name: name, kind: "Float64", components: 1, encode: func(data []byte, f *particle.Frame) []byte { return appendFloats(data, of(f)) }}
}

func vectorArray(name string, of func(*particle.Frame) []particle.Vector) *vtuArray {
	return &vtuArray{name: name, kind: "Float64", components: 3, encode: func(data []byte, f *particle.Frame) []byte {
		for _, v := range of(f) {
			data = appendFloats(data, v[:])
		}
		return data
	}}
}

func countingArray(name string, bytes, first int) *vtuArray {
	return &vtuArray{name: name, kind: fmt.Sprint("Int", 8*bytes), components: 1, encode: func(data []byte, f *particle.Frame) []byte {
		for id := f.First; id < f.End(); id++ {
			data = le.AppendUint64(data, uint64(first+id))[:len(data)+bytes]
		}
		return data
	}}
}

// vtuArrays lists the points, the three arrays of the cells, and the points' data.
func vtuArrays(m *model.Model) []*vtuArray {
	const vertexCell = 1
	return append([]*vtuArray{
		vectorArray("position", func(f *particle.Frame) []particle.Vector { return f.Position }),
		countingArray("connectivity", 8, 0), countingArray("offsets", 8, 1), // they pack better than in 4 bytes
		{name: "types", kind: "UInt8", components: 1, encode: func(data []byte, f *particle.Frame) []byte {
			return append(data, bytes.Repeat([]byte{vertexCell}, f.Count)...)
		}},
		countingArray("id", 4, 0),
	}, fieldArrays(m)...)
}

func fieldArrays(m *model.Model) []*vtuArray {
	arrays := []*vtuArray{
		vectorArray("velocity", func(f *particle.Frame) []particle.Vector { return f.Velocity }),
		scalarArray("density", func(f *particle.Frame) []float64 { return f.Density }),
	}
	for s, name := range m.SpeciesNames() {
		arrays = append(arrays, scalarArray(name, func(f *particle.Frame) []float64 { return f.Species[s] }))
	}
	return arrays
}

// A vtuSink gets the particles chunk by chunk, and the file has them array by array.
// So their blocks wait in a scratch space.
type vtuSink struct {
	path    string
	layout  func(tags []string) string // the text before the data, from that of each array
	points  int
	arrays  []*vtuArray
	scratch scratch
}

func newVTUSink(w *Writer, f frame) (sink, error) {
	points := w.model.FluidParticles
	layout := func(tags []string) string {
		return fmt.Sprintf(vtuLayout, f.Time, points, tags[0], strings.Join(tags[1:4], ""), strings.Join(tags[4:], ""))
	}
	return &vtuSink{w.path(f, "vtu"), layout, points, vtuArrays(w.model), scratch{path: w.folder.Path(scratchFile)}}, nil
}

func (v *vtuSink) add(chunk *particle.Frame) error {
	parallel.InBlocks(parallel.Workers(), len(v.arrays), 1, func(_, i, _ int) {
		a := v.arrays[i]
		a.raw = a.encode(a.raw[:0], chunk)
		a.pack()
	})
	for _, a := range v.arrays {
		block, err := v.scratch.put(a.packed.Bytes())
		if err != nil {
			return safefile.Blame(v.path, err)
		}
		a.blocks, a.blockSize = append(a.blocks, block), max(a.blockSize, len(a.raw))
	}
	return nil
}

// packers have the levels to try. The first finds repeats; where there are few it gives
// up, and the second still gains a tenth to a third.
var packers = []*sync.Pool{packerPool(zlib.BestSpeed), packerPool(zlib.HuffmanOnly)}

func packerPool(level int) *sync.Pool {
	return &sync.Pool{New: func() any {
		w, _ := zlib.NewWriterLevel(nil, level) // only a wrong level fails
		return w
	}}
}

func (a *vtuArray) pack() {
	for _, pool := range packers {
		w, _ := pool.Get().(*zlib.Writer)
		a.packed.Reset()
		w.Reset(&a.packed)
		_, _ = w.Write(a.raw) // into memory
		_ = w.Close()
		if pool.Put(w); 10*a.packed.Len() < 9*len(a.raw) {
			return
		}
	}
}

// header has the number of blocks, their size, that of the last, and their packed sizes.
func (a *vtuArray) header() (data []byte, packed int64) {
	for _, size := range []int{len(a.blocks), a.blockSize, len(a.raw)} {
		data = le.AppendUint64(data, uint64(size))
	}
	for _, block := range a.blocks {
		data, packed = le.AppendUint64(data, uint64(block.size)), packed+block.size
	}
	return data, packed
}

const (
	vtuLayout = `<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">
` + vtuGrid + vtuDataStart
	vtuGrid = `<UnstructuredGrid>
<FieldData>
<DataArray Name="TimeValue" type="Float64" NumberOfTuples="1" NumberOfComponents="1" format="ascii">%v</DataArray>
</FieldData>
<Piece NumberOfPoints="%d" NumberOfCells="%[2]d">
<Points>
%s</Points>
<Cells>
%s</Cells>
<PointData>
%s</PointData>
</Piece>
</UnstructuredGrid>
`
	vtuDataStart = `<AppendedData encoding="raw">` + "\n_"
	vtuEnd       = "\n</AppendedData>\n</VTKFile>\n"
)

// Commit stores the arrays last first. meshio looks each up by its offset while it
// renumbers them, and in the other order can take one for another.
func (v *vtuSink) Commit() error {
	defer v.Discard()
	tags, offset := make([]string, len(v.arrays)), int64(0)
	for i, a := range slices.Backward(v.arrays) {
		tags[i] = fmt.Sprintf(`<DataArray Name="%s" type="%s" NumberOfTuples="%d" NumberOfComponents="%d" format="appended" offset="%d"/>`+"\n",
			a.name, a.kind, v.points, a.components, offset)
		header, packed := a.header()
		offset += int64(len(header)) + packed
	}
	return safefile.Write(v.path, func(out *bufio.Writer) error {
		_, _ = out.WriteString(v.layout(tags))
		for _, a := range slices.Backward(v.arrays) {
			header, _ := a.header()
			_, _ = out.Write(header)
			for _, block := range a.blocks {
				if _, err := out.ReadFrom(v.scratch.get(block)); err != nil {
					return err
				}
			}
		}
		_, err := out.WriteString(vtuEnd)
		return err
	})
}

func (v *vtuSink) Discard() { v.scratch.free() }
