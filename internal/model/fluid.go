package model

import (
	"math"

	"sdpd/internal/input/casefile"
)

// chooseScheme settles "auto". A fluid at rest takes no steps of either scheme.
func (m *Model) chooseScheme() {
	f := &m.Fluid
	if f.Scheme == casefile.AutoScheme {
		if f.Scheme = casefile.PaperScheme; m.Moving && f.KT == 0 {
			f.Scheme = casefile.ShiftedScheme
		}
	}
	m.Shifted = m.Moving && f.Scheme == casefile.ShiftedScheme
	for a := range m.Dim {
		m.Pressed = m.Pressed || !f.Acceleration[a].Is(0) && (m.Walled(a) || m.Geometry != nil)
	}
}

// RestDensity is that of the starting lattice, which is at zero pressure.
func (m *Model) RestDensity() float64 { return m.Fluid.Density * m.Lattice.Density }

// ThermalSpeed is the rms of one component of a particle's thermal velocity.
func (m *Model) ThermalSpeed() float64 { return math.Sqrt(m.Fluid.KT / m.Mass) }

func (m *Model) kinematicViscosity() float64 { return m.Fluid.Viscosity / m.Fluid.Density }

// Pressure is the equation of state, without its osmotic term.
func (m *Model) Pressure(density float64) float64 {
	f := &m.Fluid
	ratio := density / m.RestDensity()
	cube := ratio * ratio * ratio
	return f.SoundSpeed*f.SoundSpeed*f.Density/7*(cube*cube*ratio-1) + f.BackgroundPressure
}

// OsmoticFactor times the sum of the concentrations is the osmotic pressure.
func (m *Model) OsmoticFactor() float64 {
	if m.Fluid.Osmotic {
		return m.Fluid.KT
	}
	return 0
}

// MaxExpansion is the volume, over a particle's own, that counts as a blow-up.
const MaxExpansion = 1000

// ShiftStrength is the 8 of u_i = 8 h max|v_ij.e| sum_j F V r_ij [1 + (W_ij/W(dx))^4].
const ShiftStrength = 8

// MaxShift is the most spacings that a particle is shifted in a step.
const MaxShift = 0.25

// DensityDiffusion is the factor delta of delta h c sum_j F V (d_j - d_i). It lets
// fluid seep down a pressure gradient, so it fades where friction damps sound anyway.
func (m *Model) DensityDiffusion() float64 {
	hc := m.Domain.Cutoff * m.Fluid.SoundSpeed
	return 0.1 * hc / (hc + 50*m.kinematicViscosity())
}

// Unshifts reports whether the species must make up for the shifts. Whole
// molecules stay with their particle.
func (m *Model) Unshifts() bool { return m.Shifted && len(m.Species) > 0 && m.Chemistry.Molecules == 0 }
