package sim

import (
	"slices"

	"sdpd/internal/model"
)

// Serves reports whether the running engine is as good as a new one for a model of
// the same case, whose forecasts come from another state.
func (s *Simulation) Serves(fresh *model.Model) bool {
	within := func(factor float64) func(a, b float64) bool {
		return func(a, b float64) bool { return a <= factor*b && b <= factor*a }
	}
	m, sameRate, sameSize := s.Model, within(1.25), within(2)
	if m.Kinetics != nil && (m.Kinetics.Stiff != fresh.Kinetics.Stiff || !slices.EqualFunc(m.Kinetics.Floors, fresh.Kinetics.Floors, within(4))) {
		return false
	}
	pace, freshPace, warned := m.Pace(0, 0), fresh.Pace(0, 0), s.Warnings()
	return m.Moving == fresh.Moving && m.Fluid.SoundSpeed == fresh.Fluid.SoundSpeed && slices.EqualFunc(m.Sizes, fresh.Sizes, sameSize) &&
		sameRate(pace.Limits[0].Step, freshPace.Limits[0].Step) && sameRate(pace.Species, freshPace.Species) &&
		sameRate(pace.DiffusionRate, freshPace.DiffusionRate) &&
		!slices.ContainsFunc(fresh.Warnings, func(text string) bool { return !slices.Contains(warned, text) })
}
