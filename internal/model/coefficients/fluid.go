// Package coefficients gives the fluid's mass, friction and pressure.
package coefficients

import (
	"math"

	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
)

// Model adds the fluid's coefficients to the geometry.
type Model struct {
	geometry.Model
	Mass                 float64 // of a particle
	FrictionA, FrictionB float64 // the force is -g (a v + b (v.e) e)
}

// New works out the coefficients.
func New(box geometry.Model) Model {
	dim, eta, zeta := float64(box.Dim), box.Fluid.Viscosity, box.Fluid.BulkViscosity
	return Model{Model: box, Mass: box.Fluid.Density * box.Volume, FrictionA: (dim+2)*eta/dim - zeta, FrictionB: (dim + 2) * (zeta + (dim-2)*eta/dim)}
}

// RestDensity is that of the starting lattice, which is at zero pressure.
func (m *Model) RestDensity() float64 { return m.Fluid.Density * m.Lattice.Density }

// ThermalSpeed is the rms of one component of a particle's thermal velocity.
func (m *Model) ThermalSpeed() float64 { return math.Sqrt(m.Fluid.KT / m.Mass) }

// KinematicViscosity is nu.
func (m *Model) KinematicViscosity() float64 { return m.Fluid.Viscosity / m.Fluid.Density }

// Pressure is the equation of state, without its osmotic term.
func (m *Model) Pressure(density float64) float64 {
	f := &m.Fluid
	ratio := density / m.RestDensity()
	cube := ratio * ratio * ratio
	return f.SoundSpeed*f.SoundSpeed*f.Density/7*(cube*cube*ratio-1) + f.BackgroundPressure
}

// CompressionFrom scales a compression at an earlier sound speed, so that it has the same pressure now.
func (m *Model) CompressionFrom(soundSpeed float64) float64 {
	ratio := soundSpeed / m.Fluid.SoundSpeed
	return ratio * ratio
}

// OsmoticFactor times the sum of the concentrations is the osmotic pressure.
func (m *Model) OsmoticFactor() float64 {
	if m.Fluid.Osmotic {
		return m.Fluid.KT
	}
	return 0
}

// MaxCompression is the density, over the fluid's own, that counts as a blow-up.
const MaxCompression = 8

// MaxExpansion is the volume, over a particle's own, that counts as a blow-up.
const MaxExpansion = 1000

// ShiftStrength is the 8 of u_i = 8 h max|v_ij.e| sum_j F V r_ij [1 + (W_ij/W(dx))^4].
const ShiftStrength = 8

// MaxShift is the most spacings that a particle is shifted in a step.
const MaxShift = 0.25

// Temperature is the kinetic kT, in the frame of the centre of mass.
func (m *Model) Temperature(s particle.Statistics) float64 {
	squares := s.Velocity[0].Squares + s.Velocity[1].Squares + s.Velocity[2].Squares
	return m.Mass * squares / float64(m.Dim*max(1, m.FluidParticles-1))
}

// Momentum is the fluid's total along an axis.
func (m *Model) Momentum(s particle.Statistics, axis int) float64 {
	return m.Mass * s.Velocity[axis].Mean * s.Velocity[axis].Count
}

// MaxMolecules is the largest count that float32 holds exactly, with room to add.
const MaxMolecules = 1 << 23

// OutletImpedance is the pressure that the outlet of the shifted scheme takes on, over the rate at which the sum
// of all compressions grows. It is half of what would let a plane sound wave out whole, so the echo is a third.
func (m *Model) OutletImpedance() float64 {
	return -0.5 * m.Fluid.Density * m.Fluid.SoundSpeed * m.Domain.Spacing / float64(m.OutletSites)
}
