package geometry

import (
	"math"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// FirstSolid is the index of the first solid in Model.Surfaces.
const FirstSolid = 6

// MinDepth is the least distance to a surface, in spacings, over which a value
// is extrapolated. It bounds the rates of a particle that touches the surface.
const MinDepth = 0.25

// TouchDepth takes MinDepth's place where there is no noise to balance. A particle
// nearer than MinDepth then has all its rates slowed in proportion, which keeps the
// step and leaves a steady state exact.
const TouchDepth = 0.01

// SurfaceIterations is the number of Newton steps towards the concentration on
// a surface with a flux.
const SurfaceIterations = 4

// Surface holds the conditions on a face or a solid, with no nil formula. A
// gradient has become the flux that it drives.
type Surface struct {
	Key      string
	Velocity [3]*formula.Node
	Fixed    []bool // by species: it has a Value
	Value    []*formula.Node
	Flux     []*formula.Node
	// FluxSlope is the derivative of each species' flux by that species.
	FluxSlope []*formula.Node
	Slip      []*formula.Node // by species; nil but for a body
}

// HasFlux reports whether any species crosses the surface by a formula.
func (s Surface) HasFlux() bool { return formula.AnyNotZero(s.Flux) }

// Walled reports whether an axis ends for the fluid: in walls, or in a driven inlet and its outlet.
func (m *Model) Walled(axis int) bool {
	return m.Faces[axis][0] != nil && m.Faces[axis][0].Type == casefile.Wall || m.Driven(axis)
}

// Bounded reports whether an axis ends for the species: in walls, or in an
// inlet and an outlet.
func (m *Model) Bounded(axis int) bool { return m.Faces[axis][0] != nil }

// InletEnd is 0 or 1 if that end of an axis is an inlet, and otherwise -1.
func (m *Model) InletEnd(axis int) int {
	return slices.IndexFunc(m.Faces[axis][:], func(s *casefile.Surface) bool { return s != nil && s.Type == casefile.Inlet })
}

// HasFlux reports whether any surface has one.
func (m *Model) HasFlux() bool { return slices.ContainsFunc(m.Surfaces, Surface.HasFlux) }

func (m *Model) gatherSurfaces() {
	for _, ends := range m.Faces {
		// A gradient along the axis drives species out at the low end, and in at the high one.
		// It does so at the lattice's own diffusivity, so that the gradient comes out exact.
		factor := m.Lattice.Moment / (m.Lattice.Density * m.Lattice.Density)
		m.Surfaces = append(m.Surfaces, m.surface(ends[0], -factor), m.surface(ends[1], factor))
	}
	for i := range m.Solids {
		m.Surfaces = append(m.Surfaces, m.surface(&m.Solids[i].Surface, 0))
	}
	for i := range m.Bodies {
		s := m.surface(&m.Bodies[i].Surface, 0)
		s.Slip = m.Bodies[i].Slip
		m.Surfaces = append(m.Surfaces, s)
	}
}

func (m *Model) surface(given *casefile.Surface, gradientFactor float64) Surface {
	zero := formula.Constant(0)
	zeros := func() []*formula.Node { return slices.Repeat([]*formula.Node{zero}, len(m.Species)) }
	s := Surface{
		Velocity: [3]*formula.Node{zero, zero, zero}, Fixed: make([]bool, len(m.Species)),
		Value: zeros(), Flux: zeros(), FluxSlope: zeros(),
	}
	if given == nil {
		return s
	}
	s.Key, s.Velocity = given.Key, given.Velocity
	for i, species := range m.Species {
		switch {
		case given.Value[i] != nil:
			s.Fixed[i], s.Value[i] = true, given.Value[i]
		case given.Gradient[i] != nil:
			s.Flux[i] = formula.Mul(formula.Constant(gradientFactor), formula.Mul(species.Diffusivity, given.Gradient[i]))
		case given.Flux[i] != nil:
			s.Flux[i] = given.Flux[i]
		}
		s.FluxSlope[i] = s.Flux[i].Derivative(formula.FirstSpecies + i)
	}
	return s
}

// NearSurface gives the point at which a fluid particle reads a surface's
// formulas, and reports whether it is close enough to do so.
func (m *Model) NearSurface(surface int, x particle.Vector) (particle.Vector, bool) {
	switch axis := surface / 2; {
	case surface < 0:
		return x, true
	case surface >= m.FirstBody():
		return m.nearBody(surface, x)
	case surface >= FirstSolid:
		return x, m.besideSolid(surface-FirstSolid, x)
	default:
		face := float64(surface%2) * m.Domain.Size[axis]
		near := math.Abs(x[axis]-face) < m.Domain.Spacing
		x[axis] = face
		return x, near
	}
}

// HasSurfaces reports whether the fluid meets a wall or a solid.
func (m *Model) HasSurfaces() bool {
	return m.Geometry != nil || m.Walled(0) || m.Walled(1) || m.Walled(2)
}
