// Package model turns a case into what both engines share: coefficients,
// geometry, chemistry, the starting state and the limits on the time step.
package model

import (
	"math"
	"slices"

	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/kinetics"
	"sdpd/internal/model/noise"
)

// Model is a case that has passed every check that needs no device. It has its
// own copy of the case, with the scheme, the sound speed and the seed settled.
//
// Every lattice site holds a particle. The fluid ones have the ids below
// FluidParticles; the rest are frozen inside the solids.
type Model struct {
	*casefile.Case
	Dim                       int
	Particles, FluidParticles int

	Mass, Volume         float64 // of a particle
	FrictionA, FrictionB float64 // the force is -g (a v + b (v.e) e)
	Moving               bool    // false if nothing can set the fluid in motion
	OnLattice            bool    // the particles start on their sites
	Shifted              bool    // the fluid moves, by the shifted scheme
	Pressed              bool    // a body force may press the fluid against a surface
	// Edited tells that the start was a running simulation's state, not the case's.
	Edited bool

	Lattice  Lattice
	Geometry *Geometry // nil with no solids
	Surfaces []Surface // the six faces, as 2*axis + end, then the solids

	Kinetics *kinetics.System  // nil with no reactions, or with whole molecules
	Network  *kinetics.Network // nil unless whole molecules react
	Cross    []Cross
	// DiffusivityBound is at least the largest eigenvalue of the matrix of diffusivities.
	DiffusivityBound *formula.Node
	Sizes            []float64 // the rough size of each species' values

	// Balanced tells that diffusion and reactions take their step together.
	Balanced bool
	// Gentle tells that the reactions are so slow that a plain rate predicts them over part of it.
	Gentle bool

	Rates
	Forecast FlowForecast
	Cautions []Caution

	startingFlow flowRange // without thermal motion
	earlier      []EarlierSoundSpeed
	firstStep    float64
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

// New checks a case, and returns its model and starting state. saved is nil
// unless the case has a StartState.
func New(c *casefile.Case, saved *Saved) (*Model, *State, error) {
	own := *c
	if saved != nil && c.StartState != nil {
		own.Time.Seed = noise.Successor(c.Time.Seed, saved.Seed, saved.Step)
	}
	dim, eta, zeta := float64(c.Domain.Dim), c.Fluid.Viscosity, c.Fluid.BulkViscosity
	m := &Model{
		Case: &own, Dim: c.Domain.Dim, Particles: c.Domain.Particles(), FluidParticles: c.Domain.Particles(),
		Volume:    math.Pow(c.Domain.Spacing, dim),
		FrictionA: (dim+2)*eta/dim - zeta,
		FrictionB: (dim + 2) * (zeta + (dim-2)*eta/dim),
		OnLattice: true,
		Lattice:   newLattice(c.Domain),
	}
	m.Mass = c.Fluid.Density * m.Volume
	m.gatherSurfaces()
	if err := m.buildGeometry(); err != nil {
		return nil, nil, err
	}
	state, err := m.start(saved)
	if err != nil {
		return nil, nil, err
	}
	m.Moving = m.canMove(state)
	m.chooseScheme()
	if err := m.buildChemistry(state); err != nil {
		return nil, nil, err
	}
	m.forecastFlow(state, saved)
	m.firstStep = m.FirstStep()
	if m.chooseSplitting(); m.Kinetics != nil {
		m.Kinetics.Stiff = m.needsStiffSolver()
	}
	if err := m.checkStep(); err != nil {
		return nil, nil, err
	}
	m.cautionAhead(state)
	return m, state, nil
}

func (m *Model) canMove(start *State) bool {
	notZero := func(v [3]*formula.Node) bool { return !v[0].Is(0) || !v[1].Is(0) || !v[2].Is(0) }
	return m.Fluid.KT > 0 || !m.OnLattice || notZero(m.Fluid.Acceleration) ||
		slices.ContainsFunc(m.Surfaces, func(s Surface) bool { return notZero(s.Velocity) }) ||
		slices.ContainsFunc(start.Velocity, func(v Vector) bool { return v != Vector{} })
}

// Absolute turns a position in the box into the one that formulas and files use.
func (m *Model) Absolute(x Vector) Vector {
	o := m.Domain.Origin
	return Vector{x[0] + o[0], x[1] + o[1], x[2] + o[2]}
}

// InBox undoes Absolute, and keeps the result inside the box despite rounding.
func (m *Model) InBox(x Vector) Vector {
	for a := range x {
		x[a] = max(0, min(x[a]-m.Domain.Origin[a], m.Domain.Size[a]))
	}
	return x
}

func (m *Model) problem(key, format string, args ...any) error {
	return input.Problems{m.Problem(key, format, args...)}
}
