package checkpoint

import (
	"errors"
	"io"
	"math"
	"slices"

	"sdpd/internal/model/particle"
)

// The format has blocks of this many particles, which pass as chunks.
var _ = [1]struct{}{}[particle.ChunkSize-32768]

// A column is one number of each particle in a chunk.
type column struct {
	get  func(i int) float64
	set  func(i int, value float64)
	unit float64 // in which its values may fit 32 bits
}

// columns lists a chunk's, in the order of the file.
func (h *Header) columns(s *particle.State) (all []column) {
	vectors := func(list []particle.Vector, units particle.Vector) {
		for a := range h.Dim {
			all = append(all, column{func(i int) float64 { return list[i][a] }, func(i int, value float64) { list[i][a] = value }, units[a]})
		}
	}
	scalars := func(list []float64, n int, units []float64) {
		for k := range n {
			all = append(all, column{func(i int) float64 { return list[i*n+k] }, func(i int, value float64) { list[i*n+k] = value }, 1})
			if units != nil {
				all[len(all)-1].unit = units[k]
			}
		}
	}
	alike := func(unit float64) particle.Vector { return particle.Vector{unit, unit, unit} }
	if h.Moving {
		vectors(s.Position, s.Units.Position)
		vectors(s.Velocity, alike(s.Units.Velocity))
		vectors(s.Acceleration, alike(s.Units.Acceleration))
		vectors(s.Start, s.Units.Position)
	}
	scalars(s.Species, len(h.Species), s.Units.Species)
	scalars(s.Residual, len(h.Species), s.Units.Species)
	if h.Shifting {
		scalars(s.Compression, 1, nil)
		vectors(s.Shift, alike(s.Units.Velocity))
	}
	for a := 0; h.Moving && a < h.Dim; a++ {
		all = append(all, column{func(i int) float64 { return float64(s.Laps[i][a]) }, func(i int, value float64) { s.Laps[i][a] = int32(value) }, 1})
	}
	for k := 0; h.Events && k < particle.TriggerWords; k++ {
		all = append(all, column{func(i int) float64 { return float64(s.Triggers[i][k]) }, func(i int, value float64) { s.Triggers[i][k] = uint32(value) }, 1})
	}
	return all
}

// An encoding is a way to store a column's values. It is used where it gives back
// every bit of them.
type encoding byte

const (
	same        encoding = iota // all are the unit
	floatTimes                  // float32 times the unit
	uintTimes                   // uint32 times the unit
	floatOver                   // float32 over the unit
	wholeFloats                 // float64
)

func (e encoding) bytes() int { return [...]int{0, 4, 4, 4, 8}[e] }

func (e encoding) encode(value, unit float64) uint64 {
	switch e {
	case floatTimes:
		return uint64(math.Float32bits(float32(value / unit)))
	case uintTimes:
		return uint64(uint32(int64(math.Round(value / unit))))
	case floatOver:
		return uint64(math.Float32bits(float32(value * unit)))
	default:
		return math.Float64bits(value)
	}
}

func (e encoding) decode(word uint64, unit float64) float64 {
	switch e {
	case same:
		return unit
	case floatTimes:
		return float64(math.Float32frombits(uint32(word))) * unit
	case uintTimes:
		return float64(word) * unit
	case floatOver:
		return float64(math.Float32frombits(uint32(word))) / unit
	default:
		return math.Float64frombits(word)
	}
}

// appendTo takes the first encoding that loses nothing.
func (c column) appendTo(data []byte, count int) []byte {
	units := [...]float64{same: c.get(0), floatTimes: c.unit, uintTimes: c.unit, floatOver: 0, wholeFloats: 1}
	if c.unit != 0 {
		units[floatOver] = math.Round(1e9/c.unit) / 1e9 // 1/(1/n) need not be n
	}
	for e := same; ; e++ {
		if longer, exact := c.appendAs(data, count, e, units[e]); exact {
			return longer
		}
	}
}

func (c column) appendAs(data []byte, count int, e encoding, unit float64) (_ []byte, exact bool) {
	data = le.AppendUint64(append(data, byte(e)), math.Float64bits(unit))
	for i := range count {
		value := c.get(i)
		word := e.encode(value, unit)
		if math.Float64bits(e.decode(word, unit)) != math.Float64bits(value) {
			return nil, false
		}
		data = le.AppendUint64(data, word)[:len(data)+e.bytes()]
	}
	return data, true
}

// readFrom returns its scratch space, for the next call.
func (c column) readFrom(r io.Reader, count int, scratch []byte) ([]byte, error) {
	var head [9]byte
	if _, err := io.ReadFull(r, head[:]); err != nil {
		return nil, err
	}
	e, unit := encoding(head[0]), math.Float64frombits(le.Uint64(head[1:]))
	if e > wholeFloats {
		return nil, errors.New("its values have an unknown encoding")
	}
	size := e.bytes()
	scratch = slices.Grow(scratch[:0], size*count+8)[:size*count+8]
	if _, err := io.ReadFull(r, scratch[:size*count]); err != nil {
		return nil, err
	}
	mask := uint64(1)<<(8*size) - 1
	for i := range count {
		c.set(i, e.decode(le.Uint64(scratch[size*i:])&mask, unit))
	}
	return scratch, nil
}
