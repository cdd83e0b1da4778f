// Package checkpoint stores all that a run needs to go on. docs/output.md gives the format.
package checkpoint

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"hash/crc32"
	"io"

	"sdpd/internal/base/safefile"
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

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	le         = binary.LittleEndian
)

// Header is what a checkpoint holds beside the particles.
type Header struct {
	Program        string             `json:"program"`
	Dim            int                `json:"dim"`
	Sites          [3]int             `json:"sites"`
	Spacing        float64            `json:"spacing"`
	FluidParticles int                `json:"fluid_particles"`
	FluidSites     uint32             `json:"fluid_sites,omitempty"`
	Species        []string           `json:"species"`
	Physics        []casefile.Setting `json:"physics"`
	Clock          model.Clock        `json:"clock"`
	Course         model.Course       `json:"course"`
	// Moving and Shifting tell that the particles have the fields of a moving fluid,
	// and of the shifted scheme.
	Moving   bool   `json:"moving"`
	Shifting bool   `json:"shifting"`
	Events   bool   `json:"events,omitempty"` // and the memory of their triggers
	Output   Output `json:"output"`
	// Coat is nil with no surface species.
	Coat *particle.Coat `json:"coat,omitempty"`
	// Bodies counts the rigid ones, and BodySeed has placed them.
	Bodies   int    `json:"bodies,omitempty"`
	BodySeed uint64 `json:"body_seed,omitempty"`
}

// Output is how far the output folder had come.
type Output struct {
	Every           float64 `json:"every"`
	SeriesEvery     float64 `json:"series_every"`
	Frames          int     `json:"frames"`
	SeriesBytes     int64   `json:"series_bytes"`
	IndexBytes      int64   `json:"index_bytes"`
	TrajectoryBytes int64   `json:"trajectory_bytes"`
	BodiesBytes     int64   `json:"bodies_bytes,omitempty"`
	Seconds         float64 `json:"seconds"`
}

// Count is the number of particles, with those in solids.
func (h *Header) Count() int { return h.Sites[0] * h.Sites[1] * h.Sites[2] }

// Checkpoint is a run at one moment.
type Checkpoint struct {
	Header
	Particles particle.Source
}

// Saved gives the state as the start of another case.
func (c *Checkpoint) Saved() *particle.Saved {
	domain := casefile.Domain{Dim: c.Dim, Sites: c.Sites, Spacing: c.Spacing}
	for a, sites := range c.Sites[:c.Dim] {
		domain.Size[a] = float64(sites) * c.Spacing
	}
	return &particle.Saved{
		Particles: c.Particles, Domain: domain, FluidParticles: c.FluidParticles, FluidSites: c.FluidSites, SpeciesNames: c.Species, Shifted: c.Shifting,
		SoundSpeed: c.Course.SoundSpeed, Seed: c.Course.Seed, Step: c.Clock.Step, Coat: c.Coat,
		Bodies: c.Bodies, BodySeed: c.BodySeed,
	}
}

// Encode writes the checkpoint.
func (c *Checkpoint) Encode(w io.Writer) error {
	header, err := json.Marshal(c.Header)
	if err != nil {
		return err
	}
	sum := crc32.New(castagnoli)
	summed := io.MultiWriter(w, sum)
	if _, err := summed.Write(append(le.AppendUint32(le.AppendUint32([]byte(magic), Version), uint32(len(header))), header...)); err != nil {
		return err
	}
	if err := c.writeCoat(summed); err != nil {
		return err
	}
	var data []byte
	for chunk, err := range c.Particles {
		if err != nil {
			return err
		}
		own := *chunk
		if c.Shifting {
			own.AddShifting()
		}
		if c.Events {
			own.AddTriggers()
		}
		if err := binary.Write(summed, le, own.Bodies); err != nil {
			return err
		}
		for _, values := range c.columns(&own) {
			data = values.appendTo(data[:0], own.Count)
			if _, err := summed.Write(data); err != nil {
				return err
			}
		}
	}
	return binary.Write(w, le, sum.Sum32())
}

// Save replaces the file at path, which stays good until the new one is on the disk.
func (c *Checkpoint) Save(path string) error {
	defer safefile.SyncDir(path)
	return safefile.Write(path, func(w *bufio.Writer) error { return c.Encode(w) })
}
