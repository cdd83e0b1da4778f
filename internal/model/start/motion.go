package start

import (
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/geometry"
)

func (m *Model) canMove(start *State) bool {
	notZero := func(v [3]*formula.Node) bool { return !v[0].Is(0) || !v[1].Is(0) || !v[2].Is(0) }
	return m.Fluid.KT > 0 || m.Rigid != nil || !m.OnLattice || notZero(m.Fluid.Acceleration) ||
		slices.ContainsFunc(m.Surfaces, func(s geometry.Surface) bool { return notZero(s.Velocity) }) ||
		start.MovesAlong != [3]bool{}
}

// chooseScheme settles "auto". A fluid at rest takes no steps of either scheme.
func (m *Model) chooseScheme() {
	f := &m.Fluid
	if f.Scheme == casefile.AutoScheme {
		if f.Scheme = casefile.PaperScheme; m.Moving && f.KT == 0 {
			f.Scheme = casefile.ShiftedScheme
		}
	}
	m.Shifted = m.Moving && f.Scheme == casefile.ShiftedScheme
	m.Pressed = m.Shifted && m.Inflow != nil
	for a := range m.Dim {
		m.Pressed = m.Pressed || !f.Acceleration[a].Is(0) && (m.Walled(a) || m.Geometry != nil)
	}
}

// Refills reports whether particles may cross between an inlet and an outlet.
func (m *Model) Refills() bool {
	return m.Moving && len(m.Species) > 0 && max(m.InletEnd(0), m.InletEnd(1), m.InletEnd(2)) >= 0
}

// FeltBackground is the background pressure that pairs feel. In the shifted scheme
// it would only damp the flow, so there it is no more than an offset of the output. So is an outlet's.
func (m *Model) FeltBackground() float64 {
	if m.Shifted || m.Inflow != nil {
		return 0
	}
	return m.Fluid.BackgroundPressure
}

// Unshifts reports whether the species must make up for the shifts. Whole
// molecules stay with their particle.
func (m *Model) Unshifts() bool { return m.Shifted && len(m.Species) > 0 && m.Chemistry.Molecules == 0 }

// FlowRange is a flow's fastest speed, and the widest range of a component.
type FlowRange struct{ Speed, Width float64 }

// ShearOf is the speed that counts for a Reynolds number: a periodic box may drift as a whole.
func (m *Model) ShearOf(r FlowRange) float64 {
	if m.HasSurfaces() {
		return r.Speed
	}
	return r.Width / 2
}

// WithoutHeat takes off what thermal motion gives the fastest of many particles.
func (m *Model) WithoutHeat(r FlowRange) FlowRange {
	fastest := 6.5 * m.ThermalSpeed()
	return FlowRange{max(0, r.Speed-fastest), max(0, r.Width-2*fastest)}
}
