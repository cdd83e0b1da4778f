package checkpoint

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"

	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model/particle"
)

// Load is Read for the file at path.
func Load(path string) (*Checkpoint, error) {
	return Read(func() (io.ReadCloser, error) { return os.Open(path) }, func(err error) error {
		if pathErr := new(*fs.PathError); errors.As(err, pathErr) {
			err = fmt.Errorf("cannot be read: %w", (*pathErr).Err)
		}
		return input.Problem{File: path, Message: err.Error()}
	})
}

// Peek gives the header of the file at path. It stops after the first chunk, so no checksum has covered what it read.
func Peek(path string) (*Header, error) {
	r, err := pass(func() (io.ReadCloser, error) { return os.Open(path) }, nil, func(*particle.State) bool { return false })
	if err != nil {
		return nil, err
	}
	return &r.Header, nil
}

// Decode is Read for a checkpoint in memory.
func Decode(data []byte) (*Checkpoint, error) {
	return Read(func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }, func(err error) error { return err })
}

// Read checks a whole checkpoint, and keeps its header. Its Particles open it again each
// time, so no file stays open. blame gives every error the name of the file.
func Read(open func() (io.ReadCloser, error), blame func(error) error) (*Checkpoint, error) {
	first, err := pass(open, nil, func(*particle.State) bool { return true })
	if err != nil {
		return nil, blame(err)
	}
	return &Checkpoint{Header: first.Header, Particles: func(yield func(*particle.State, error) bool) {
		if _, err := pass(open, &first.sums, func(chunk *particle.State) bool { return yield(chunk, nil) }); err != nil {
			yield(nil, blame(err))
		}
	}}, nil
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("the checkpoint is damaged: "+format, args...)
}

var errReplaced = errors.New("the checkpoint was replaced while it was being read")

// A reader goes through a checkpoint once.
type reader struct {
	Header
	version uint32
	sum     hash.Hash32
	summed  io.Reader
	sums    checksums
	scratch []byte
}

type checksums struct{ header, whole uint32 }

// pass lends each chunk to see, for as long as that returns true. earlier, if not
// nil, is what an earlier pass has found.
func pass(open func() (io.ReadCloser, error), earlier *checksums, see func(*particle.State) bool) (*reader, error) {
	file, err := open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	buffered, r := bufio.NewReaderSize(file, 1<<16), &reader{sum: crc32.New(castagnoli)}
	r.summed = io.TeeReader(buffered, r.sum)
	if err := r.readHeader(); err != nil {
		return nil, err
	}
	if r.sums.header = r.sum.Sum32(); earlier != nil && earlier.header != r.sums.header {
		return nil, errReplaced
	}
	room := r.newChunk()
	for ids := range particle.Chunks(r.Count()) {
		room.First = ids.First
		chunk := room.Part(ids)
		if err := r.readChunk(chunk); err != nil {
			return nil, err
		}
		if !see(chunk) {
			return r, nil
		}
	}
	if err := binary.Read(buffered, le, &r.sums.whole); err != nil {
		return nil, damagedBy(err)
	}
	switch _, end := buffered.ReadByte(); {
	case r.sums.whole != r.sum.Sum32():
		return nil, damaged("its checksum does not match")
	case end == nil:
		return nil, damaged("it goes on after its end")
	case earlier != nil && *earlier != r.sums:
		return nil, errReplaced
	}
	return r, nil
}

func damagedBy(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return damaged("it is cut short")
	}
	return damaged("%v", err)
}

func (r *reader) readHeader() error {
	prefix := make([]byte, prefixBytes)
	if _, err := io.ReadFull(r.summed, prefix); err != nil || string(prefix[:len(magic)]) != magic {
		return errors.New("this is not an sdpd checkpoint, or its start is damaged")
	}
	length := int64(le.Uint32(prefix[len(magic)+4:]))
	if r.version = le.Uint32(prefix[len(magic):]); r.version > Version && r.version < 256 {
		return fmt.Errorf("the checkpoint has format version %d, from a newer sdpd; this one reads version %d", r.version, Version)
	}
	if r.version < 1 || r.version > Version || length > maxHeader {
		return damaged("its version or the length of its header is wrong")
	}
	var text bytes.Buffer
	if _, err := io.CopyN(&text, r.summed, length); err != nil || json.Unmarshal(text.Bytes(), &r.Header) != nil {
		return damaged("its header cannot be read")
	}
	if r.version == 1 {
		r.migrate1()
	}
	if err := r.check(); err != nil {
		return err
	}
	return r.readCoat()
}

// check bounds every size, since the checksum comes only at the end.
func (h *Header) check() error {
	count := float64(h.Sites[0]) * float64(h.Sites[1]) * float64(h.Sites[2])
	switch {
	case h.Dim < 2 || h.Dim > 3 || slices.Min(h.Sites[:]) < 1 || count > math.MaxInt32 || h.FluidParticles < 1 || float64(h.FluidParticles) > count ||
		len(h.Species) > casefile.MaxSpecies || h.Shifting && !h.Moving || h.Bodies < 0 || float64(h.Bodies) > count:
		return damaged("its header makes no sense")
	case !h.Clock.Valid() || min(h.Output.SeriesBytes, h.Output.IndexBytes, h.Output.TrajectoryBytes, h.Output.BodiesBytes, int64(h.Output.Frames)) < 0:
		return damaged("its clock makes no sense")
	case !(h.Course.SoundSpeed > 0) || h.Course.Scheme != casefile.PaperScheme && h.Course.Scheme != casefile.ShiftedScheme:
		return damaged("its scheme or its sound speed makes no sense")
	}
	return nil
}

func (h *Header) newChunk() *particle.State {
	s := particle.NewState(particle.Range{Count: min(h.Count(), particle.ChunkSize)}, len(h.Species))
	if h.Moving {
		s.AddMotion()
	}
	if h.Shifting {
		s.AddShifting()
	}
	if h.Events {
		s.AddTriggers()
	}
	return s
}

// readChunk also catches what a faulty writer could have given a right checksum.
func (r *reader) readChunk(chunk *particle.State) (err error) {
	if err := r.readBodies(chunk); err != nil {
		return err
	}
	columns := r.columns(chunk)
	if r.version == 1 {
		err = r.readChunk1(chunk)
	}
	for k := 0; r.version > 1 && err == nil && k < len(columns); k++ {
		r.scratch, err = columns[k].readFrom(r.summed, chunk.Count, r.scratch)
	}
	if err != nil {
		return damagedBy(err)
	}
	for _, values := range columns {
		for i := range chunk.Count {
			if !particle.Finite(values.get(i)) {
				return damaged("it holds a value that is not a finite number")
			}
		}
	}
	for _, x := range chunk.Position {
		for a := range r.Dim {
			if !(x[a] >= 0 && x[a] <= float64(r.Sites[a])*r.Spacing*(1+1e-9)) {
				return damaged("a particle lies outside the box")
			}
		}
	}
	return nil
}
