package sim

import (
	"reflect"
	"slices"

	"sdpd/internal/model"
	"sdpd/internal/model/kinetics"
)

// Serves reports whether the running engine is as good as a new one for a model of
// the same case, whose forecasts come from another state.
func (s *Simulation) Serves(fresh *model.Model) bool {
	m, sameRate, sameSize := s.Model, within(1.25), within(2)
	if (m.Kinetics == nil) != (fresh.Kinetics == nil) || m.Kinetics != nil && !sameSolver(m.Kinetics, fresh.Kinetics) {
		return false
	}
	if m.Coating != nil && !slices.EqualFunc(m.Coating.Sizes, fresh.Coating.Sizes, sameSize) {
		return false
	}
	pace, freshPace, warned := m.Pace(0, 0), fresh.Pace(0, 0), s.Warnings()
	return m.Moving == fresh.Moving && m.Shifted == fresh.Shifted && m.Balanced == fresh.Balanced && m.Gentle == fresh.Gentle &&
		m.Forecast.Parallel == fresh.Forecast.Parallel &&
		m.Fluid.SoundSpeed == fresh.Fluid.SoundSpeed && slices.EqualFunc(m.Sizes, fresh.Sizes, sameSize) &&
		sameRate(pace.Limits[0].Step, freshPace.Limits[0].Step) && sameRate(pace.Species, freshPace.Species) &&
		sameRate(pace.DiffusionRate, freshPace.DiffusionRate) &&
		!slices.ContainsFunc(fresh.Warnings, func(text string) bool { return !slices.Contains(warned, text) })
}

func sameSolver(a, b *kinetics.System) bool {
	return a.Stiff == b.Stiff && slices.Equal(a.Lasting, b.Lasting) && slices.Equal(a.Slight, b.Slight) && reflect.DeepEqual(a.Laws, b.Laws) &&
		slices.EqualFunc(slices.Concat(a.Floors, a.Peaks, a.Needs), slices.Concat(b.Floors, b.Peaks, b.Needs), within(4))
}

func within(factor float64) func(a, b float64) bool {
	return func(a, b float64) bool { return a <= factor*b && b <= factor*a }
}
