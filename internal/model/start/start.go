// Package start makes the starting state, and settles whether and how the fluid moves.
package start

import (
	"iter"

	"sdpd/internal/model/coating"
	"sdpd/internal/model/coefficients"
	"sdpd/internal/model/particle"
)

// Model adds to the coefficients what follows from the starting state.
type Model struct {
	coefficients.Model
	OnLattice bool // the particles start on their sites
	Moving    bool // false if nothing can set the fluid in motion
	Shifted   bool // the fluid moves, by the shifted scheme
	Pressed   bool // a body force or an inflow may press the fluid against a surface
	// StartingFlow is without thermal motion.
	StartingFlow FlowRange
	Coating      *coating.Coating // nil with no surface species
}

// State is the starting state. A large one is made anew each time that it is read.
type State struct {
	Source particle.Source
	Survey
	// Err is set if a saved state could not be read again, which cuts a look at it short.
	Err error

	fluidParticles int
}

// New checks the starting state, which comes from a saved one if that is not nil.
func New(fluid coefficients.Model, saved *particle.Saved) (Model, *State, error) {
	m := Model{Model: fluid, OnLattice: true}
	if saved != nil {
		if err := m.checkSaved(saved); err != nil {
			return m, nil, err
		}
	}
	k, err := m.newMaker(saved)
	if err != nil {
		return m, nil, err
	}
	state, err := m.survey(k)
	if err != nil {
		return m, nil, err
	}
	if m.Coating, err = coating.New(&fluid.Model, saved); err != nil {
		return m, nil, err
	}
	m.Moving = m.canMove(state)
	m.chooseScheme()
	return m, state, nil
}

// FluidChunks yields the fluid's part of each chunk.
func (s *State) FluidChunks() iter.Seq[*particle.State] {
	return func(yield func(*particle.State) bool) {
		for chunk, err := range s.Source {
			if err != nil {
				s.Err = err
				return
			}
			if chunk.First >= s.fluidParticles || !yield(chunk.Part(chunk.Below(s.fluidParticles))) {
				return
			}
		}
	}
}

// Fluid yields the fluid particles. Their Species are only lent.
func (s *State) Fluid() iter.Seq[Particle] {
	return func(yield func(Particle) bool) {
		for chunk := range s.FluidChunks() {
			for i, x := range chunk.Position {
				if !yield(Particle{chunk.First + i, x, chunk.SpeciesOf(i)}) {
					return
				}
			}
		}
	}
}
