// Package start makes the starting state, and settles whether and how the fluid moves.
package start

import (
	"fmt"
	"math"

	"sdpd/internal/base/parallel"
	"sdpd/internal/input"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/coefficients"
	"sdpd/internal/model/noise"
	"sdpd/internal/model/particle"
)

// Model adds to the coefficients what follows from the starting state.
type Model struct {
	coefficients.Model
	OnLattice bool // the particles start on their sites
	Moving    bool // false if nothing can set the fluid in motion
	Shifted   bool // the fluid moves, by the shifted scheme
	Pressed   bool // a body force may press the fluid against a surface
	// StartingFlow is without thermal motion.
	StartingFlow FlowRange
}

// New makes the starting state, from a saved one if that is not nil.
func New(fluid coefficients.Model, saved *particle.Saved) (Model, *particle.State, error) {
	m := Model{Model: fluid, OnLattice: true}
	state, err := m.makeState(saved)
	if err == nil {
		m.Moving = m.canMove(state)
		m.chooseScheme()
	}
	return m, state, err
}

// SpeciesOf is one particle's part of a state's species.
func (m *Model) SpeciesOf(s *particle.State, id int) []float64 {
	return s.Species[id*len(m.Species) : (id+1)*len(m.Species)]
}

func (m *Model) makeState(saved *particle.Saved) (*particle.State, error) {
	species := len(m.Species)
	s := particle.NewState(m.Particles, species)
	for id := range s.Position {
		s.Position[id] = m.SitePosition(m.SiteOf(id))
	}
	if saved != nil {
		if err := m.takePositions(s, saved); err != nil {
			return nil, err
		}
	}
	copy(s.Start, s.Position)
	var problems input.Problems
	for a := range m.Dim {
		key := fmt.Sprintf("fluid.velocity[%d]", a+1)
		problems = append(problems, m.fill(s, key, m.Fluid.Velocity[a], func(id int) *float64 { return &s.Velocity[id][a] })...)
	}
	if saved != nil {
		copy(s.Velocity, saved.Velocity)
	}
	if m.StartingFlow = rangeOf(s.Velocity[:m.FluidParticles]); saved != nil {
		m.StartingFlow = m.WithoutHeat(m.StartingFlow)
	}
	if saved == nil && m.Fluid.KT > 0 {
		m.addThermalVelocities(s.Velocity[:m.FluidParticles])
	}
	for i, sp := range m.Species {
		key := "species." + sp.Name + ".initial"
		problems = append(problems, m.fill(s, key, sp.Initial, func(id int) *float64 { return &s.Species[id*species+i] })...)
		if saved != nil {
			saved.CopySpecies(sp.Name, func(id int) *float64 { return &s.Species[id*species+i] })
		}
		if m.Chemistry.Molecules > 0 && sp.Assigned == nil {
			problems = append(problems, m.roundToMolecules(s, key, i)...)
		}
	}
	return s, problems.Err()
}

// fill evaluates a starting field on the fluid particles.
func (m *Model) fill(s *particle.State, key string, field *formula.Node, at func(id int) *float64) input.Problems {
	program, random := formula.Compile(field), noise.NewStart(m.Time.Seed, key)
	parallel.For(parallel.Workers(), m.FluidParticles, func(_, first, end int) {
		id, e := first, program.Evaluator()
		e.Random = func(draw int) float64 { return random.Uniform(m.SiteOf(id), draw) }
		for ; id < end; id++ {
			*at(id) = e.At(m.Absolute(s.Position[id]), 0, nil)[0]
		}
	})
	for id := range m.FluidParticles {
		if value := *at(id); !(math.Abs(value) <= 1e100) {
			return input.Problems{m.Problem(key, "is %g at %s, not a finite number below 1e100", value, m.Describe(s.Position[id]))}
		}
	}
	return nil
}

// addThermalVelocities adds Gaussian ones with no net momentum and exactly kT.
func (m *Model) addThermalVelocities(velocities []particle.Vector) {
	thermal := make([]float64, len(velocities))
	for a := range m.Dim {
		var moments particle.Moments
		random := noise.NewStart(m.Time.Seed, fmt.Sprint("thermal velocity ", a))
		for id := range thermal {
			thermal[id] = random.Normal(m.SiteOf(id))
			moments.Add(thermal[id])
		}
		if moments.Count < 2 {
			return
		}
		scale := math.Sqrt(m.Fluid.KT / m.Mass * (moments.Count - 1) / moments.Squares)
		for id := range thermal {
			velocities[id][a] += scale * (thermal[id] - moments.Mean)
		}
	}
}

// roundToMolecules rounds up or down by chance, which keeps the mean.
func (m *Model) roundToMolecules(s *particle.State, key string, species int) input.Problems {
	random := noise.NewStart(m.Time.Seed, key+" rounding")
	for id := range m.FluidParticles {
		value := &s.Species[id*len(m.Species)+species]
		count := *value * m.Chemistry.Molecules
		if count < 0 || count > coefficients.MaxMolecules {
			return input.Problems{m.Problem(key, "gives %g molecules at %s; with chemistry.molecules a particle holds 0 to %d",
				count, m.Describe(s.Position[id]), coefficients.MaxMolecules)}
		}
		if math.Abs(count-math.Round(count)) > 1e-9*count {
			count = math.Floor(count + random.Uniform(m.SiteOf(id), 0))
		}
		*value = math.Round(count) / m.Chemistry.Molecules
	}
	return nil
}

func (m *Model) takePositions(s *particle.State, saved *particle.Saved) error {
	if saved.Domain.Sites != m.Domain.Sites || math.Abs(saved.Domain.Spacing/m.Domain.Spacing-1) > 1e-9 {
		return m.Problem("start.state", "was saved from a box of %v at a spacing of %g; domain.size and domain.spacing must be the same",
			saved.Domain.Size[:saved.Domain.Dim], saved.Domain.Spacing)
	}
	if saved.FluidParticles != m.FluidParticles {
		return m.Problem("start.state", "has %d fluid particles and this case %d; the solids must be the same", saved.FluidParticles, m.FluidParticles)
	}
	for id, x := range saved.Position[:m.FluidParticles] {
		if m.Geometry != nil && m.DepthAt(x) < 0 {
			return m.Problem("start.state", "has fluid inside a solid, at %s; the solids must be the same", m.Describe(x))
		}
		for a := range m.Dim {
			m.OnLattice = m.OnLattice && math.Abs(x[a]-s.Position[id][a]) < 1e-4*m.Domain.Spacing
		}
	}
	if !m.OnLattice {
		copy(s.Position, saved.Position[:m.FluidParticles])
	}
	return nil
}

// StateOf makes a state that looks like a frame, to be drawn.
func (m *Model) StateOf(f *particle.Frame) *particle.State {
	s := particle.NewState(m.Particles, len(m.Species))
	if copy(s.Velocity, f.Velocity); m.Shifted {
		s.AddShifting()
	}
	for id := range s.Position {
		if id >= m.FluidParticles {
			s.Position[id] = m.SitePosition(m.SiteOf(id))
			continue
		}
		if s.Position[id] = m.InBox(f.Position[id]); m.Shifted {
			s.Compression[id] = f.Density[id]/m.RestDensity() - 1
		}
		for k, species := range f.Species {
			m.SpeciesOf(s, id)[k] = species[id]
		}
	}
	return s
}
