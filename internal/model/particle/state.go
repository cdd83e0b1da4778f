// Package particle holds the particles' values, and their statistics.
package particle

import (
	"math"
	"slices"

	"sdpd/internal/input/casefile"
)

// Vector has a component an axis. In 2D the last is 0.
type Vector = [3]float64

// State is all that an engine needs to go on, by particle id.
type State struct {
	Position     []Vector // from the box's low corner
	Velocity     []Vector // at the full step
	Acceleration []Vector
	Start        []Vector   // the position at time 0
	Laps         [][3]int32 // crossings of each periodic axis
	// Species has each particle's values in turn. The GPU engine keeps in
	// Residual what its float32 sums have dropped; the true value is the sum.
	Species, Residual []float64
	// Only the shifted scheme has these, and it takes nil for zeros. Compression is
	// the density over the lattice's, less 1. Shift is a velocity.
	Compression []float64
	Shift       []Vector
}

// AddShifting makes room for the fields of the shifted scheme, if there is none.
func (s *State) AddShifting() {
	if s.Compression == nil {
		s.Compression = make([]float64, len(s.Position))
	}
	if s.Shift == nil {
		s.Shift = make([]Vector, len(s.Position))
	}
}

// NewState allocates a state.
func NewState(particles, species int) *State {
	vectors := func() []Vector { return make([]Vector, particles) }
	return &State{
		Position: vectors(), Velocity: vectors(), Acceleration: vectors(), Start: vectors(),
		Laps:    make([][3]int32, particles),
		Species: make([]float64, particles*species), Residual: make([]float64, particles*species),
	}
}

// Clone copies the state.
func (s *State) Clone() *State {
	return &State{
		Position: slices.Clone(s.Position), Velocity: slices.Clone(s.Velocity), Acceleration: slices.Clone(s.Acceleration),
		Start: slices.Clone(s.Start), Laps: slices.Clone(s.Laps), Species: slices.Clone(s.Species), Residual: slices.Clone(s.Residual),
		Compression: slices.Clone(s.Compression), Shift: slices.Clone(s.Shift),
	}
}

// Frame is the fluid particles at one time, by id.
type Frame struct {
	Time     float64
	Step     int64
	Position []Vector // with the origin added
	Velocity []Vector
	Density  []float64
	Species  [][]float64 // a list a species
}

// NewFrame allocates a frame.
func NewFrame(particles, species int) *Frame {
	f := &Frame{Position: make([]Vector, particles), Velocity: make([]Vector, particles), Density: make([]float64, particles)}
	for range species {
		f.Species = append(f.Species, make([]float64, particles))
	}
	return f
}

// Saved is a stored state that a case starts from.
type Saved struct {
	*State
	Domain         casefile.Domain
	FluidParticles int
	SpeciesNames   []string
	SoundSpeed     float64
	Seed           uint64
	Step           int64
}

// Finite reports whether a value is a number.
func Finite(value float64) bool { return math.Abs(value) <= math.MaxFloat64 }

// CopySpecies copies one by name, if there is one, to where at points.
func (saved *Saved) CopySpecies(name string, at func(id int) *float64) {
	if from := slices.Index(saved.SpeciesNames, name); from >= 0 {
		for id := range saved.FluidParticles {
			i := id*len(saved.SpeciesNames) + from
			*at(id) = saved.Species[i] + saved.Residual[i]
		}
	}
}
