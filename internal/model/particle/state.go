// Package particle holds the particles' values, and their statistics.
package particle

import (
	"math"
	"slices"

	"sdpd/internal/input/casefile"
)

// State is all that an engine needs to go on, for the particles of a range of ids.
type State struct {
	Range
	// Species has each particle's values in turn. The GPU engine keeps in
	// Residual what its float32 sums have dropped; the true value is the sum.
	Species, Residual []float64
	// A fluid at rest on its sites may leave these five nil.
	Position     []Vector // from the box's low corner
	Velocity     []Vector // at the full step
	Acceleration []Vector
	Start        []Vector   // the position at time 0
	Laps         [][3]int32 // crossings of each periodic axis
	// Only the shifted scheme has these, and it takes nil for zeros. Compression is
	// the density over the lattice's, less 1. Shift is a velocity.
	Compression []float64
	Shift       []Vector
	// Only a case with events has these, and it takes nil for those of the start.
	Triggers []Triggers
	// Bodies are all the rigid ones. Only the chunk from id 0 has them.
	Bodies []Body

	Units Units
}

// Units are those in which an engine has held values in 32 bits, or else 0. They
// only help to store the values in as few.
type Units struct {
	Position               Vector
	Velocity, Acceleration float64
	Species                []float64
}

// NewState allocates a state at rest.
func NewState(r Range, species int) *State {
	return &State{Range: r, Species: make([]float64, r.Count*species), Residual: make([]float64, r.Count*species)}
}

// AddMotion makes room for the fields of a moving fluid.
func (s *State) AddMotion() {
	vectors := func() []Vector { return make([]Vector, s.Count) }
	s.Position, s.Velocity, s.Acceleration, s.Start, s.Laps = vectors(), vectors(), vectors(), vectors(), make([][3]int32, s.Count)
}

// AddShifting makes room for the fields of the shifted scheme, if there is none.
func (s *State) AddShifting() {
	if s.Compression == nil {
		s.Compression = make([]float64, s.Count)
	}
	if s.Shift == nil {
		s.Shift = make([]Vector, s.Count)
	}
}

// SpeciesOf gives the values of the state's ith particle.
func (s *State) SpeciesOf(i int) []float64 {
	n := len(s.Species) / s.Count
	return s.Species[i*n : (i+1)*n]
}

// Part shares the values of a range of ids that the state has.
func (s *State) Part(r Range) *State {
	from, to, n := r.First-s.First, r.End()-s.First, len(s.Species)/s.Count
	var bodies []Body
	if r.First == 0 {
		bodies = s.Bodies
	}
	return &State{
		Bodies: bodies,
		Range:  r, Species: cut(s.Species, from*n, to*n), Residual: cut(s.Residual, from*n, to*n),
		Position: cut(s.Position, from, to), Velocity: cut(s.Velocity, from, to), Acceleration: cut(s.Acceleration, from, to),
		Start: cut(s.Start, from, to), Laps: cut(s.Laps, from, to),
		Compression: cut(s.Compression, from, to), Shift: cut(s.Shift, from, to), Triggers: cut(s.Triggers, from, to), Units: s.Units,
	}
}

func cut[T any](list []T, from, to int) []T {
	if list == nil {
		return nil
	}
	return list[from:to]
}

// Clone copies the state.
func (s *State) Clone() *State {
	return &State{
		Range: s.Range, Species: slices.Clone(s.Species), Residual: slices.Clone(s.Residual),
		Position: slices.Clone(s.Position), Velocity: slices.Clone(s.Velocity), Acceleration: slices.Clone(s.Acceleration),
		Start: slices.Clone(s.Start), Laps: slices.Clone(s.Laps),
		Compression: slices.Clone(s.Compression), Shift: slices.Clone(s.Shift), Triggers: slices.Clone(s.Triggers), Bodies: slices.Clone(s.Bodies), Units: s.Units,
	}
}

// Frame is the fluid particles of a range of ids, at one time.
type Frame struct {
	Range
	Time     float64
	Step     int64
	Position []Vector // with the origin added
	Velocity []Vector
	Density  []float64
	Species  [][]float64 // a list a species
	Coat     *Coat       // of a whole frame with surface species
	Bodies   []Body      // as in a State
}

// NewFrame allocates a frame, from id 0.
func NewFrame(particles, species int) *Frame {
	f := &Frame{Range: Range{Count: particles}, Position: make([]Vector, particles), Velocity: make([]Vector, particles), Density: make([]float64, particles)}
	for range species {
		f.Species = append(f.Species, make([]float64, particles))
	}
	return f
}

// Saved is a stored state that a case starts from.
type Saved struct {
	Particles      Source
	Domain         casefile.Domain
	FluidParticles int
	// FluidSites is a checksum of the sites that the fluid started on, or 0.
	FluidSites   uint32
	SpeciesNames []string
	Shifted      bool // it has the fields of that scheme
	SoundSpeed   float64
	Seed         uint64
	Step         int64
	Coat         *Coat // nil with no surface species
	// Bodies counts them, and BodySeed has placed them.
	Bodies   int
	BodySeed uint64
}

// Finite reports whether a value is a number.
func Finite(value float64) bool { return math.Abs(value) <= math.MaxFloat64 }
