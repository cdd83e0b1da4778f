package model

import (
	"fmt"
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

// Engine is the arithmetic of a simulation; the schedule is its caller's. The
// methods with no result may only queue their work. Its first fault shows in
// the next call that returns an error.
type Engine interface {
	// Accelerate works out the forces at the span's start, for steps of its width.
	Accelerate(Span)
	// Flow takes the velocity Verlet step from Step to Step + 1.
	Flow(Span)
	// Refill gives new species to the particles that have crossed between an
	// inlet and its outlet.
	Refill(Span)
	Diffuse(Span)
	React(Span)
	// Assign works out the species that are given by a rule.
	Assign(time float64)

	// Load replaces the state. The engine may keep and change it.
	Load(*State) error
	Wait() error
	Statistics(time float64) (Statistics, error)
	Frame() (*Frame, error)
	State() (*State, error)
	// Sample interpolates a field, and gives NaN where no fluid is.
	Sample(Field, Raster) ([]float64, error)
	Close() error
}

// FaultKind is a way in which a run fails. shaders/common/fault.glsl has the same numbers.
type FaultKind uint32

// The kinds of fault.
const (
	BadAcceleration FaultKind = iota
	VelocityBlewUp
	DensityBlewUp
	BadDiffusivity
	SpeciesBlewUp
	NoConvergence
	BadPropensity
	TooManyEvents
	TooManyMolecules
	JumpsTooLikely
)

// MaxMolecules is the largest count that float32 holds exactly, with room to add.
const MaxMolecules = 1 << 23

// MaxCompression is the density, over the fluid's own, that counts as a blow-up.
const MaxCompression = 8

// Fault describes a failure in the span that ends at a time. index is that of
// the species or, for BadPropensity, of the event.
func (m *Model) Fault(kind FaultKind, index int, time float64) error {
	const smaller = "try a smaller time.step"
	name := ""
	if index < len(m.Species) {
		name = m.Species[index].Name
	}
	var cause string
	switch kind {
	case BadAcceleration:
		cause = "the velocity blew up: fluid.acceleration or a wall's velocity is not a finite number"
	case VelocityBlewUp:
		cause = "the velocity blew up; " + smaller + ", or a fluid.sound_speed ten times the flow's speed"
	case DensityBlewUp:
		cause = "the density blew up; " + smaller + ", or a larger fluid.sound_speed"
	case BadDiffusivity:
		cause = fmt.Sprintf("the diffusivity of %s is negative or not a finite number", name)
	case SpeciesBlewUp:
		cause = fmt.Sprintf("species %s blew up; check its formulas, or %s", name, smaller)
	case NoConvergence:
		cause = fmt.Sprintf("species %s blew up, or its reactions do not converge; check its rates", name)
		if !m.Kinetics.Stiff {
			cause += `, or set chemistry.solver = "stiff"`
		}
	case BadPropensity:
		cause = fmt.Sprintf("the rate of %s is negative or not a finite number, so it is no propensity", m.Network.Events[index].Key)
	case TooManyEvents:
		cause = "a particle needs over a million reaction events in one step; " + smaller
	case TooManyMolecules:
		cause = fmt.Sprintf("species %s blew up: a particle has over %d molecules; lower chemistry.molecules", name, MaxMolecules)
	case JumpsTooLikely:
		cause = fmt.Sprintf("a molecule of %s would jump more than once in a step; %s", name, smaller)
	}
	return fmt.Errorf("at t = %.6g %s", time, cause)
}
