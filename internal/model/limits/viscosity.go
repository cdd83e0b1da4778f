package limits

import "math"

// A viscosity that changes is looked at between short legs. Each leg is planned for the largest
// value that is seen or foreseen, and the engines hold any surprise to what its step can carry.

// ViscousLeg is the most steps between looks, unless one stride is longer.
const ViscousLeg = 16

// MostThickening is the viscosity, over the first, that counts as a blow-up.
const MostThickening = 1e6

// LegViscosity has the largest viscosity at a leg's start, and the one that its step is for.
type LegViscosity struct {
	Seen    float64 `json:"seen"`
	Planned float64 `json:"planned"`
}

// ViscosityCeiling is the largest viscosity at which a step is stable.
func (m *Model) ViscosityCeiling(step float64) float64 {
	dt, least := step/stableShare, math.Inf(1)
	for _, w := range m.waves {
		omega := m.frequency(w)
		least = min(least, (4-omega*omega*dt*dt)/(2*w.damping*dt))
	}
	return least * m.Fluid.Viscosity
}

// GapViscosity is that between a body's particles and those of another or of a solid, over Fluid.Viscosity.
func (m *Model) GapViscosity(step float64) float64 {
	return min(m.Viscosities.Least, m.ViscosityCeiling(step)) / m.Fluid.Viscosity
}

// ViscosityFloor is the least that a leg is planned for, given what the one before was.
// Species may thicken the fluid in ways that no forecast sees, so a run begins with care, for a
// before of 0. The step then grows by degrees, and meets a steep rise while it is still short.
func (m *Model) ViscosityFloor(before float64) float64 {
	const care = 32
	switch v := &m.Viscosities; {
	case !m.ViscosityChanges():
		return m.FirstViscosity()
	case before == 0 && v.OfSpecies:
		return care * m.FirstViscosity()
	}
	return max(m.Viscosities.Fed, before/math.Sqrt2)
}

// Thickening is the factor by which the species may raise the largest viscosity, in a span after
// a time: by the forecast, or as they have since it was last seen.
func (m *Model) Thickening(now, seen, time, span float64) float64 {
	const steepest = 4
	most := 1.0
	if m.Viscosities.OfSpecies && 0 < seen && seen < now {
		most = min(now/seen, steepest)
	}
	var highest, rate float64
	for _, s := range m.Viscosities.Surges {
		if s.From <= time+span && s.To >= time {
			highest, rate = max(highest, s.Viscosity), max(rate, s.Rate)
		}
	}
	return max(most, min(highest/now, math.Exp(rate*span)))
}

// Rung rounds a viscosity up by at most 9%. Each change of the step has the forces worked out
// again, which disturbs the temperature a little, so it must not follow every wobble.
func (m *Model) Rung(viscosity float64) float64 {
	const perDoubling, rounding = 8, 0.01
	first := m.FirstViscosity()
	return first * math.Exp2(math.Ceil(perDoubling*math.Log2(viscosity/first)-rounding)/perDoubling)
}

// checkPeakViscosity judges a given step against the forecast, which is sure unless species have a part in it.
func (m *Model) checkPeakViscosity() error {
	v, step := &m.Viscosities, m.Time.Step
	if !m.ViscosityChanges() || step == 0 {
		return nil
	}
	switch stable := m.PaceAt(0, 0, v.Peak).Stable.Step; {
	case step <= stable:
	case v.OfSpecies:
		m.Caution("viscous step", `the reactions may raise the viscosity to %.3g, where a time.step over %.3g stops the run; take less, or "auto"`, v.Peak, stable)
	default:
		return m.Problem("time.step", `%g is unstable once the viscosity has risen to %.3g: the viscous limit is then %.3g; take less, or "auto"`, step, v.Peak, stable)
	}
	return nil
}
