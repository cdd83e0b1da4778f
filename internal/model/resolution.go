package model

import (
	"fmt"
	"math"

	"sdpd/internal/model/flow"
	"sdpd/internal/model/particle"
)

// cautionOfReynolds judges the Reynolds number of one spacing. Layers that only
// slide past each other are right at any.
func (m *Model) cautionOfReynolds(shear, viscosity float64) {
	cell, most := shear*m.Domain.Spacing/(viscosity/m.Fluid.Density), 25.0
	if m.HasSurfaces() || m.Rigid != nil {
		most = 12 // they have boundary layers
	}
	const mostUnshifted = 0.5
	switch {
	case m.Forecast.Parallel:
	case !m.Shifted && cell > mostUnshifted:
		remedy := m.Finer(cell / mostUnshifted)
		if m.Fluid.KT == 0 {
			remedy = `set fluid.scheme = "shifted"`
		}
		m.Caution("reynolds", `the Reynolds number of one spacing is %.3g, and above %g the "sdpd" scheme damps a flow that stretches the fluid; %s`,
			cell, mostUnshifted, remedy)
	case cell > most:
		m.Caution("reynolds", "the spacing is too coarse for the Reynolds number: that of one spacing is %.3g, and above %g errors pass 5%%; %s",
			cell, most, m.Finer(cell/(0.8*most)))
	}
}

// cautionOfCutoff judges the viscosity of the lattice for shear along its axes.
func (m *Model) cautionOfCutoff() {
	l, viscosity := &m.Lattice, 0.0
	for _, tap := range l.Taps {
		if x, y := float64(tap.Offset[0]), float64(tap.Offset[1]); tap.Distance > 0 {
			viscosity += tap.F * (m.FrictionA + m.FrictionB*x*x/(tap.Distance*tap.Distance)) * y * y / (2 * l.Density * l.Density)
		}
	}
	if miss := math.Abs(viscosity/m.Fluid.Viscosity - 1); miss > 0.05 && m.Fluid.KT == 0 {
		m.Caution("cutoff", "with so short a cutoff the viscosity is %.2g%% off; raise domain.cutoff to %.10g", 100*miss, 4*m.Domain.Spacing)
	}
}

// cautionOfSolids judges the smallest solid, and the gaps that most of the fluid is in.
func (m *Model) cautionOfSolids() {
	if m.Geometry == nil {
		return
	}
	least, wanted := 6.0, 10.0 // spacings across
	if m.Moving {
		least, wanted = 12, 16
	}
	scale := m.Domain.Cutoff / (4 * m.Domain.Spacing)
	remedy := m.Finer
	if scale > 1.001 { // no spacing mends what a long cutoff blurs
		remedy = func(float64) string { return fmt.Sprintf("lower domain.cutoff to %.10g", 4*m.Domain.Spacing) }
	}
	if across, id := m.SmallestSolid(); float64(across) < least*scale-0.5 {
		m.Caution("solid", "the spacing is too coarse for %s, which has a part only %d spacings across; %s",
			m.Surfaces[m.SurfaceOf(id)].Key, across, remedy(wanted/float64(across)))
	}
	for a := range m.Dim {
		narrow, widest := 0, 0
		for run := range m.Runs(a) {
			if float64(run) < 0.6*least*scale {
				narrow, widest = narrow+run, max(widest, run)
			}
		}
		if 2*narrow > m.FluidParticles {
			m.Caution("solid", "the spacing is too coarse for the gaps between solids, which are only %d spacings wide; %s", widest, remedy(least/float64(widest)))
		}
	}
}

// cautionOfOutlets tells that the paper's scheme holds an outlet's pressure only to about that of its noise.
func (m *Model) cautionOfOutlets() {
	if m.Inflow != nil && !m.Shifted && m.Openings(1-m.InletEnd(m.Inflow.Axis)) > 1 {
		m.Caution("outlets", `with noise, or the "sdpd" scheme, the outlet's openings do not hold quite the same pressure, and their shares of the flow `+
			"may be off by over 10%%; let the solids end well before %s", m.Faces[m.Inflow.Axis][1-m.InletEnd(m.Inflow.Axis)].Name)
	}
}

// cautionOfInlets tells of one that nothing drives.
func (m *Model) cautionOfInlets() {
	for a := range m.Dim {
		if end := m.InletEnd(a); end >= 0 && !m.Moving {
			m.Caution("inlet", "the fluid is at rest, so nothing flows in at %s; give it a velocity, or set fluid.acceleration", m.Faces[a][end].Key)
		}
	}
}

// HoleRadius is how far a site must be from any particle to count as a hole.
func (m *Model) HoleRadius() float64 {
	if m.Fluid.KT > 0 {
		return min(m.Domain.Cutoff, max(2.5*m.Domain.Spacing, 0.6*m.Domain.Cutoff)) // noise opens smaller ones all the time
	}
	return 1.5 * m.Domain.Spacing
}

// CautionOfHole tells of one at a place in the box.
func (m *Model) CautionOfHole(at particle.Vector, now particle.Statistics) {
	remedy := m.raiseSoundSpeed(max(2*m.Fluid.SoundSpeed, m.soundSpeedFor(now)))
	switch {
	case !m.Shifted && m.Fluid.KT == 0:
		remedy = `set fluid.scheme = "shifted"`
	case !m.Shifted && m.stray(now) <= maxStray && m.Inflow == nil:
		remedy = fmt.Sprintf("raise fluid.background_pressure to %g", flow.TwoDigits(m.Fluid.BackgroundPressure+0.05*m.Fluid.Density*m.Fluid.SoundSpeed*m.Fluid.SoundSpeed))
	}
	m.Caution("hole", "a hole has opened in the fluid at %s; %s", m.Describe(at), remedy)
}
