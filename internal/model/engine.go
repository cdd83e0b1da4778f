package model

import (
	"slices"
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

// FrameColumns names the values of a particle in a frame, with vectors of dim components.
func (m *Model) FrameColumns(dim int) []string {
	return slices.Concat([]string{"x", "y", "z"}[:dim], []string{"vx", "vy", "vz"}[:dim], []string{"density"}, m.SpeciesNames())
}

// NewFrame allocates a frame.
func NewFrame(particles, species int) *Frame {
	f := &Frame{Position: make([]Vector, particles), Velocity: make([]Vector, particles), Density: make([]float64, particles)}
	for range species {
		f.Species = append(f.Species, make([]float64, particles))
	}
	return f
}

// Span is a stretch of time, and the step whose noise it uses.
type Span struct {
	Step         int64
	Start, Width float64
}

// End is the time at which the span ends.
func (s Span) End() float64 { return s.Start + s.Width }

// Levelling takes the mean from each compression, and scales what is left, so
// that the pressure stays as it is at a new sound speed.
type Levelling struct {
	Mean       float64 `json:"mean"`
	Scale      float64 `json:"scale"`
	SoundSpeed float64 `json:"sound_speed"`
}

// Engine is the arithmetic of a simulation; the schedule is its caller's. The
// methods with no result may only queue their work. Its first fault shows in
// the next call that returns an error.
type Engine interface {
	// Accelerate works out the forces at the span's start, for steps of its width.
	Accelerate(Span)
	// Flow takes the velocity Verlet step from Step to Step + 1.
	Flow(Span)
	// Level takes up a sound speed and, in the shifted scheme, sets the densities to match.
	Level(Levelling)
	// Unshift makes up in the species for the shifts since the last call.
	Unshift(Span)
	// Refill gives new species to the particles that have crossed between an
	// inlet and its outlet.
	Refill(Span)
	// Diffuse also advances the reactions, if the model is Balanced.
	Diffuse(Span)
	React(Span)
	// Assign works out the species that are given by a rule.
	Assign(time float64)
	// Keep copies the species aside. Revert brings them back, and forgets any fault since.
	Keep()
	Revert()

	// Load replaces the state. The engine may keep and change it.
	Load(*State) error
	Wait() error
	// StepErrors gives each species' largest error in a call of Diffuse, since the last call.
	StepErrors() ([]float64, error)
	Statistics(time float64) (Statistics, error)
	Frame() (*Frame, error)
	State() (*State, error)
	// Sample interpolates a field, and gives NaN where no fluid is.
	Sample(Field, Raster) ([]float64, error)
	Close() error
}
