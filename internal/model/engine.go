package model

import (
	"sdpd/internal/model/measure"
	"sdpd/internal/model/particle"
)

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
	// React also fires the events. A span of no width fires those of the start.
	React(Span)
	// Assign works out the species that are given by a rule.
	Assign(time float64)
	// Keep copies the species aside. Revert brings them back, and forgets any fault since.
	Keep()
	Revert()

	// Load replaces the state. It may read the source twice.
	Load(particle.Source) error
	// LoadCoat replaces the surface species, and Coat reads them. Both need a model that has some.
	LoadCoat(*particle.Coat) error
	Coat() (*particle.Coat, error)
	// ExportFrame and ExportState hand over each chunk in turn, or an error in place
	// of the rest. Steps taken after they return do not change the chunks.
	ExportFrame(take func(particle.Later[particle.Frame]))
	ExportState(take func(particle.Later[particle.State]))
	// Look lets the work since its last call run on, waits for that before, and returns its first fault.
	Look() error
	Wait() error
	// StepErrors gives each species' largest error in a call of Diffuse, since the last call.
	StepErrors() ([]float64, error)
	Statistics(time float64) (particle.Statistics, error)
	// Readings gives one for each measure.
	Readings(time float64) ([]measure.Reading, error)
	// Tallies gives what the gauges have summed since the last call, or the last Revert.
	Tallies() (measure.Tallies, error)
	// Sample interpolates a field, and gives NaN where no fluid is.
	Sample(Field, Raster) ([]float64, error)
	Close() error
}
