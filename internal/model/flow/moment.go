package flow

// drivesPastSolids reports whether a force may keep the fluid going round obstacles.
func (m *Model) drivesPastSolids() bool {
	for a := range m.Dim {
		if m.Geometry != nil && !m.Walled(a) && !m.Fluid.Acceleration[a].Is(0) && m.longestRun(a) > 0 {
			return !m.Forecast.Rests
		}
	}
	return false
}

// forceMoment is the sum of F x^2 that the particles will have. Under Pressed, the shifted
// scheme feels a force through that sum, so any other value would scale the force.
func (m *Model) forceMoment() float64 {
	if m.Shifted && m.drivesPastSolids() {
		return 1 // the lattice does not last, and evened-out particles have the continuum's
	}
	return m.Lattice.Moment
}
