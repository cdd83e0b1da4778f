// Package checkpoint stores all that a run needs to go on. docs/output.md gives the format.
package checkpoint

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"

	"sdpd/internal/base/safefile"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// Version is that of the format.
const Version = 2

const (
	magic       = "SDPDCKPT"
	prefixBytes = len(magic) + 8
	maxHeader   = 64 << 20
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Header is what a checkpoint holds beside the particles.
type Header struct {
	Program        string             `json:"program"`
	Dim            int                `json:"dim"`
	Sites          [3]int             `json:"sites"`
	Spacing        float64            `json:"spacing"`
	FluidParticles int                `json:"fluid_particles"`
	Species        []string           `json:"species"`
	Physics        []casefile.Setting `json:"physics"`
	Clock          model.Clock        `json:"clock"`
	Course         model.Course       `json:"course"`
	// Shifting tells that the particles have the fields of the shifted scheme.
	Shifting bool   `json:"shifting"`
	Output   Output `json:"output"`
}

// Output is how far the output folder had come.
type Output struct {
	Every           float64 `json:"every"`
	SeriesEvery     float64 `json:"series_every"`
	Frames          int     `json:"frames"`
	SeriesBytes     int64   `json:"series_bytes"`
	IndexBytes      int64   `json:"index_bytes"`
	TrajectoryBytes int64   `json:"trajectory_bytes"`
	Seconds         float64 `json:"seconds"`
}

// Checkpoint is a run at one moment.
type Checkpoint struct {
	Header
	State *particle.State
}

// Saved gives the state as the start of another case.
func (c *Checkpoint) Saved() *particle.Saved {
	domain := casefile.Domain{Dim: c.Dim, Sites: c.Sites, Spacing: c.Spacing}
	for a, sites := range c.Sites[:c.Dim] {
		domain.Size[a] = float64(sites) * c.Spacing
	}
	return &particle.Saved{
		State: c.State, Domain: domain, FluidParticles: c.FluidParticles, SpeciesNames: c.Species,
		SoundSpeed: c.Course.SoundSpeed, Seed: c.Course.Seed, Step: c.Clock.Step,
	}
}

// eachParticle visits the numbers of each particle in the order of the file.
func (c *Checkpoint) eachParticle(visit func(floats [][]float64, laps []int32) error) error {
	s, n, d := c.State, len(c.Species), c.Dim
	floats := make([][]float64, 0, 8)
	for i := range s.Position {
		floats = append(floats[:0], s.Position[i][:d], s.Velocity[i][:d], s.Acceleration[i][:d], s.Start[i][:d],
			s.Species[i*n:][:n], s.Residual[i*n:][:n])
		if c.Shifting {
			floats = append(floats, s.Compression[i:i+1], s.Shift[i][:d])
		}
		if err := visit(floats, s.Laps[i][:d]); err != nil {
			return err
		}
	}
	return nil
}

func (h *Header) recordBytes() int {
	floats := 4*h.Dim + 2*len(h.Species)
	if h.Shifting {
		floats += 1 + h.Dim
	}
	return 8*floats + 4*h.Dim
}

// Encode writes the checkpoint.
func (c *Checkpoint) Encode(w io.Writer) error {
	if c.Shifting = c.State.Compression != nil; c.Shifting {
		c.State.AddShifting()
	}
	header, err := json.Marshal(c.Header)
	if err != nil {
		return err
	}
	sum, le := crc32.New(castagnoli), binary.LittleEndian
	summed := io.MultiWriter(w, sum)
	record := append(le.AppendUint32(le.AppendUint32([]byte(magic), Version), uint32(len(header))), header...)
	err = c.eachParticle(func(floats [][]float64, laps []int32) error {
		for _, list := range floats {
			for _, value := range list {
				record = le.AppendUint64(record, math.Float64bits(value))
			}
		}
		for _, lap := range laps {
			record = le.AppendUint32(record, uint32(lap))
		}
		_, err := summed.Write(record)
		record = record[:0]
		return err
	})
	if err != nil {
		return err
	}
	return binary.Write(w, le, sum.Sum32())
}

// Save replaces the file at path, which stays good until the new one is on the disk.
func (c *Checkpoint) Save(path string) error {
	defer safefile.SyncDir(path)
	return safefile.Write(path, func(w *bufio.Writer) error { return c.Encode(w) })
}

// Load reads the file at path.
func Load(path string) (*Checkpoint, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, input.Errorf("%v", err)
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	c, err := decode(bufio.NewReaderSize(file, 1<<18), info.Size())
	if err != nil {
		return nil, input.Problem{File: path, Message: err.Error()}
	}
	return c, nil
}

// Decode reads a checkpoint from memory.
func Decode(data []byte) (*Checkpoint, error) { return decode(bytes.NewReader(data), int64(len(data))) }

func damaged(format string, args ...any) error {
	return fmt.Errorf("the checkpoint is damaged: "+format, args...)
}

func decode(r io.Reader, size int64) (*Checkpoint, error) {
	sum, le := crc32.New(castagnoli), binary.LittleEndian
	summed := io.TeeReader(r, sum)
	c, particles, err := decodeHeader(summed, size)
	if err != nil {
		return nil, err
	}
	if c.State = particle.NewState(particles, len(c.Species)); c.Shifting {
		c.State.AddShifting()
	}
	record := make([]byte, c.recordBytes())
	err = c.eachParticle(func(floats [][]float64, laps []int32) error {
		_, err := io.ReadFull(summed, record)
		rest := record
		for _, list := range floats {
			for k := range list {
				list[k], rest = math.Float64frombits(le.Uint64(rest)), rest[8:]
			}
		}
		for k := range laps {
			laps[k] = int32(le.Uint32(rest[4*k:]))
		}
		return err
	})
	var stored uint32
	if err = errors.Join(err, binary.Read(r, le, &stored)); err != nil {
		return nil, damaged("%v", err)
	}
	if stored != sum.Sum32() {
		return nil, damaged("its checksum does not match")
	}
	return c, c.checkValues()
}

// decodeHeader trusts no size until it has matched it against the file's.
func decodeHeader(r io.Reader, size int64) (c *Checkpoint, particles int, err error) {
	prefix := make([]byte, prefixBytes)
	if _, err := io.ReadFull(r, prefix); err != nil || string(prefix[:len(magic)]) != magic {
		return nil, 0, errors.New("this is not an sdpd checkpoint, or its start is damaged")
	}
	version, length := binary.LittleEndian.Uint32(prefix[len(magic):]), int64(binary.LittleEndian.Uint32(prefix[len(magic)+4:]))
	if version > Version && version < 256 {
		return nil, 0, fmt.Errorf("the checkpoint has format version %d, from a newer sdpd; this one reads version %d", version, Version)
	}
	if version < 1 || version > Version || length > min(size, maxHeader) {
		return nil, 0, damaged("its version or the length of its header is wrong")
	}
	c, text := &Checkpoint{}, make([]byte, length)
	if _, err := io.ReadFull(r, text); err != nil || json.Unmarshal(text, &c.Header) != nil {
		return nil, 0, damaged("its header cannot be read")
	}
	if version == 1 {
		c.migrate1()
	}
	count := float64(c.Sites[0]) * float64(c.Sites[1]) * float64(c.Sites[2])
	if c.Dim < 2 || c.Dim > 3 || min(c.Sites[0], c.Sites[1], c.Sites[2]) < 1 || c.FluidParticles < 1 || float64(c.FluidParticles) > count {
		return nil, 0, damaged("its header makes no sense")
	}
	if wanted := float64(prefixBytes) + float64(length) + count*float64(c.recordBytes()) + 4; wanted != float64(size) {
		return nil, 0, damaged("it has %d bytes, and should have %.0f", size, wanted)
	}
	return c, int(count), nil
}

// checkValues catches what a faulty writer could have given a right checksum.
func (c *Checkpoint) checkValues() error {
	if !c.Clock.Valid() || min(c.Output.SeriesBytes, c.Output.IndexBytes, c.Output.TrajectoryBytes, int64(c.Output.Frames)) < 0 {
		return damaged("its clock makes no sense")
	}
	if !(c.Course.SoundSpeed > 0) || c.Course.Scheme != casefile.PaperScheme && c.Course.Scheme != casefile.ShiftedScheme {
		return damaged("its scheme or its sound speed makes no sense")
	}
	return c.eachParticle(func(floats [][]float64, _ []int32) error {
		for a, x := range floats[0] {
			if !(x >= 0 && x <= float64(c.Sites[a])*c.Spacing*(1+1e-9)) {
				return damaged("a particle lies outside the box")
			}
		}
		for _, list := range floats {
			for _, value := range list {
				if math.IsNaN(value) || math.IsInf(value, 0) {
					return damaged("it holds a value that is not a finite number")
				}
			}
		}
		return nil
	})
}
