package model

import (
	"cmp"

	"sdpd/internal/model/particle"
	"sdpd/internal/model/start"
)

// cautionAhead raises what the forecasts show.
func (m *Model) cautionAhead(state *start.State) {
	if f := m.Forecast; m.Moving {
		m.cautionOfSoundSpeed()
		m.cautionOfReynolds(f.Shear, m.Viscosities.Least)
		m.cautionOfViscosityRatio(m.Viscosities.Least, m.FirstViscosity())
		m.cautionOfCutoff()
		if f.Rests && !m.Shifted && m.Fluid.KT == 0 {
			m.Caution("weight", `under the fluid's weight the "sdpd" scheme lets the particles stir and pair up; set fluid.scheme = "shifted"`)
		}
	}
	m.cautionOfSolids()
	m.cautionOfOutlets()
	m.cautionOfInlets()
	m.cautionOfBodies()
	m.CautionOfLayers(state)
}

// CautionOfFlow raises what the fluid shows now.
func (m *Model) CautionOfFlow(now particle.Statistics) {
	if stray := m.stray(now); stray > maxStray {
		m.Caution("density", "the density strays by %.2g%%, so the fluid is not incompressible; %s", 100*stray, m.raiseSoundSpeed(m.soundSpeedFor(now)))
	}
	m.cautionOfReynolds(m.ShearOf(m.flowNow(now)), cmp.Or(max(0, now.Viscosity.Min), m.Viscosities.Least))
}
