package model

import (
	"sdpd/internal/model/limits"
	"sdpd/internal/model/particle"
)

// mostViscosityRatio is ten times what has been validated.
const mostViscosityRatio = 1000

func (m *Model) cautionOfViscosityRatio(least, most float64) {
	if least > 0 && most > mostViscosityRatio*least {
		m.Caution("viscosity ratio", "the viscosity spans a ratio of %.4g, and the step follows its largest value; "+
			"at a ratio of 100 the thick part is already nearly rigid, so cap fluid.viscosity with min()", most/least)
	}
}

// CautionOfViscosity raises what the end of a leg shows.
func (m *Model) CautionOfViscosity(now particle.Statistics, leg Leg) {
	const slight = 2 // for part of a stride, that is within the error of splitting
	if !m.ViscosityVaries() {
		return
	}
	most := now.Viscosity.Max
	m.cautionOfViscosityRatio(max(now.Viscosity.Min, m.Viscosities.Least), most)
	if held := m.ViscosityCeiling(leg.Width); most > slight*held && particle.Finite(most) {
		m.Caution("viscosity lag", "by t = %.6g the viscosity rose to %.3g faster than the step could follow, and was held at %.3g for up to %.3g; "+
			"let fluid.viscosity rise more smoothly, or set time.step = %.2g",
			leg.End, most, held, leg.End-leg.Start, m.PaceAt(now.Speed.Max, now.DiffusivityBound.Max, max(most, m.Viscosities.Peak)).Limits[0].Step)
	}
}

// longestViscousLeg is of whole strides. Each may change the species, so it takes one, unless
// that is too short to repay a look.
func (m *Model) longestViscousLeg(stride int64) int64 {
	most := int64(limits.ViscousLeg)
	if m.Viscosities.OfSpecies {
		most /= 4
	}
	return max(1, most/stride) * stride
}
