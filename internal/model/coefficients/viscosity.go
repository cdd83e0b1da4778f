package coefficients

// ViscosityVaries reports whether the viscosity is a formula. Fluid.Viscosity is then its largest
// at the start, and a pair scales the friction by the harmonic mean of its two, over that.
func (m *Model) ViscosityVaries() bool { return m.Fluid.ViscosityFormula != nil }

// SetViscosity settles the value that a formula is measured against. Friction is central.
func (m *Model) SetViscosity(largest float64) {
	dim := float64(m.Dim)
	m.Fluid.Viscosity, m.Fluid.BulkViscosity = largest, (dim+2)*largest/dim
	*m = New(m.Model)
}

// DensityDiffusion is the factor delta h c of sum_j F V (d_j - d_i). It lets fluid seep
// down a pressure gradient, so it fades where friction damps sound anyway. It also
// leaves the longest stable step as it is. Where the viscosity varies, each pair has its own Fading.
func (m *Model) DensityDiffusion(step float64) float64 {
	if m.ViscosityVaries() {
		return m.densityDiffusion(0, step)
	}
	return m.densityDiffusion(m.KinematicViscosity(), step)
}

// seepFading is the 50 of delta = 0.1/(1 + 50 nu/(h c)).
const seepFading = 50

func (m *Model) densityDiffusion(nu, step float64) float64 {
	hc, dx := m.Domain.Cutoff*m.Fluid.SoundSpeed, m.Domain.Spacing
	return min(0.1*hc*hc/(hc+seepFading*nu), 0.3*dx*dx/(m.Lattice.SumF*step))
}

// Fading gives a pair's share of DensityDiffusion as min(1, 1/(base + slope s)), with s its viscosity over Fluid.Viscosity.
func (m *Model) Fading(step float64) (base, slope float64) {
	hc := m.Domain.Cutoff * m.Fluid.SoundSpeed
	base = m.DensityDiffusion(step) / (0.1 * hc)
	return base, base * seepFading * m.KinematicViscosity() / hc
}
