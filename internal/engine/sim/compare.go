package sim

import (
	"context"
	"errors"
	"math"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// Agreement is the largest difference between the engines that passes, as a
// share of a field's scale.
const Agreement = 1e-3

// Difference is how far one field differs between the engines.
type Difference struct {
	Field   string
	Largest float64 // over the particles
	// Scale is the field's largest value. For positions it is the spacing, and for
	// a velocity at least a floor that the rounding of the pressure sets.
	Scale float64
	// Chance marks whole molecules. A rounding can change a draw, so their means
	// are compared, and Scale is such that five standard errors pass.
	Chance bool
}

// Relative is the difference as a share of the scale.
func (d Difference) Relative() float64 {
	if d.Largest == 0 {
		return 0
	}
	return d.Largest / d.Scale
}

// Compare takes the same steps, with the same noise, on a GPU target and on the CPU.
func Compare(c *casefile.Case, device Target, steps int64) (differences []Difference, err error) {
	onGPU, err := device.Open(c)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, onGPU.Close()) }()
	return CompareWithCPU(context.Background(), onGPU, steps)
}

// CompareWithCPU is Compare for a simulation that has not yet taken a step.
func CompareWithCPU(ctx context.Context, onGPU *Simulation, steps int64) ([]Difference, error) {
	onCPU, err := Target{Backend: CPU}.Start(onGPU.Model, particle.Await(onGPU.Engine.ExportState), model.Clock{})
	if err != nil {
		return nil, err
	}
	// Both follow the GPU engine's plan, since its rounding could change the automatic step.
	for onGPU.Clock.Step < steps {
		if err := onGPU.PlanSteps(steps - onGPU.Clock.Step); err != nil {
			return nil, err
		}
		plan := onGPU.Clock
		for onGPU.Clock.InLeg() {
			if err := errors.Join(onGPU.Continue(), context.Cause(ctx)); err != nil {
				return nil, err
			}
		}
		if onGPU.Clock.Step == plan.Step {
			continue // the leg has been taken back
		}
		for onCPU.follow(plan); onCPU.Clock.InLeg(); {
			onCPU.stride()
			if err := errors.Join(onCPU.Engine.Wait(), context.Cause(ctx)); err != nil {
				return nil, err
			}
		}
	}
	a, errA := onGPU.Frame()
	b, errB := onCPU.Frame()
	if err := errors.Join(errA, errB); err != nil {
		return nil, err
	}
	return Differences(onGPU.Model, a, b), nil
}

func (s *Simulation) follow(leader model.Clock) {
	if s.Clock.ForceWidth != leader.ForceWidth {
		s.findSlip(leader.Time)
		s.Engine.Accelerate(model.Span{Step: leader.Step, Start: leader.Time, Width: leader.Leg.Width})
	}
	s.Clock = leader
}

// Differences compares two frames, particle by particle.
func Differences(m *model.Model, a, b *particle.Frame) []Difference {
	// Float32 densities leave a fluid at rest with speeds of about 1e-7 c.
	const roundingSpeed = 1e-3
	position := Difference{Field: "position", Scale: m.Domain.Spacing}
	velocity := Difference{Field: "velocity", Scale: roundingSpeed * m.Fluid.SoundSpeed}
	for i := range a.Position {
		for axis, size := range m.Domain.Size[:m.Dim] {
			position.Largest = max(position.Largest, math.Abs(math.Remainder(a.Position[i][axis]-b.Position[i][axis], size)))
			velocity.Largest = max(velocity.Largest, math.Abs(a.Velocity[i][axis]-b.Velocity[i][axis]))
			velocity.Scale = max(velocity.Scale, math.Abs(b.Velocity[i][axis]))
		}
	}
	differences := []Difference{position, velocity, byParticle("density", a.Density, b.Density)}
	differences = append(differences, byBody(m, a.Bodies, b.Bodies, velocity.Scale)...)
	for s, name := range m.SpeciesNames() {
		if m.Chemistry.Molecules > 0 {
			differences = append(differences, byMean(name, a.Species[s], b.Species[s], 1/m.Chemistry.Molecules))
		} else {
			differences = append(differences, byParticle(name, a.Species[s], b.Species[s]))
		}
	}
	for j, name := range m.SurfaceSpeciesNames() {
		differences = append(differences, byParticle(name, a.Coat.Lane(j), b.Coat.Lane(j)))
	}
	return differences
}

func byParticle(field string, a, b []float64) Difference {
	d := Difference{Field: field}
	for i := range a {
		d.Largest, d.Scale = max(d.Largest, math.Abs(a[i]-b[i])), max(d.Scale, math.Abs(b[i]))
	}
	return d
}

func byMean(field string, a, b []float64, molecule float64) Difference {
	var gap particle.Moments
	for i := range a {
		gap.Add(a[i] - b[i])
	}
	standardError := math.Sqrt(gap.Squares+molecule*molecule) / gap.Count
	return Difference{Field: field, Largest: math.Abs(gap.Mean), Scale: 5 * standardError / Agreement, Chance: true}
}
