package sim

import (
	"fmt"
	"slices"

	"sdpd/internal/model/limits"
	"sdpd/internal/model/particle"
)

// planViscosity settles the largest that the next leg must carry.
func (s *Simulation) planViscosity(now particle.Statistics) (float64, error) {
	m, c := s.Model, &s.Clock
	if !m.Moving || !m.ViscosityVaries() {
		return m.Fluid.Viscosity, nil
	}
	seen, limit, before := now.Viscosity.Max, limits.MostThickening*m.FirstViscosity(), c.Leg.Viscosity
	if !(seen <= limit) {
		return 0, fmt.Errorf("at t = %.6g the viscosity blew up, to %.3g; cap fluid.viscosity with min()", c.Time, seen)
	}
	if c.ForceWidth == 0 { // the run starts afresh
		before = limits.LegViscosity{}
	}
	most, floor := seen, m.ViscosityFloor(before.Planned)
	span := float64(max(limits.ViscousLeg, m.Time.SpeciesEvery)) * s.width(m.PaceAt(now.Speed.Max, now.DiffusivityBound.Max, max(seen, floor)))
	for _, time := range s.timesAhead(span) {
		then, err := s.Engine.Statistics(time)
		if err != nil {
			return 0, err
		}
		if then.Viscosity.Max > most { // what is no number is a fault at its own time
			most = min(then.Viscosity.Max, limit)
		}
	}
	if step := m.Time.Step; step == 0 {
		most = m.Rung(min(limit, max(floor, most*m.Thickening(seen, before.Seen, c.Time, span))))
	} else if most > 1.001*m.ViscosityCeiling(step) {
		return 0, fmt.Errorf(`at t = %.6g the viscosity is rising to %.3g, where a step over %.3g is unstable; lower time.step, or set it to "auto"`,
			c.Time, most, m.PaceAt(now.Speed.Max, 0, most).Stable.Step)
	}
	s.viscosity = limits.LegViscosity{Seen: seen, Planned: most}
	return most, nil
}

// timesAhead are those within a span at which a formula of time may be largest.
func (s *Simulation) timesAhead(span float64) []float64 {
	m, now := s.Model, s.Clock.Time
	if !m.Viscosities.Timed {
		return nil
	}
	end := now + span
	if now < m.Time.End {
		end = min(end, m.Time.End)
	}
	first, _ := slices.BinarySearch(m.Viscosities.Turns, now)
	last, _ := slices.BinarySearch(m.Viscosities.Turns, end)
	return append(slices.Clone(m.Viscosities.Turns[first:min(last, first+limits.ViscousLeg)]), end)
}
