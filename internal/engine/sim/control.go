package sim

import (
	"math"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// gather takes the engine's tallies and errors into the clock.
func (s *Simulation) gather() error {
	if err := s.gatherTallies(); err != nil || !s.Model.Controlled() {
		return err
	}
	errors, err := s.Engine.StepErrors()
	for k, earlier := range s.Clock.Errors[:min(len(errors), len(s.Clock.Errors))] {
		errors[k] = max(errors[k], earlier)
	}
	s.Clock.Errors = errors
	return err
}

// control sets the next span from the errors of the leg that has just ended, or from
// its fault. It takes back a trial that has gone wrong, while a shorter span is to be had.
func (s *Simulation) control(before model.Clock, trial bool, fault error) (stands bool, err error) {
	const rejected = 2 // times the tolerance
	m, c := s.Model, &s.Clock
	pace, span, size := m.Pace(0, 0), c.Leg.Width*float64(min(int64(c.Leg.Stride), c.Leg.LastStep-c.Leg.FirstStep)), math.Inf(1)
	longest := math.Inf(1)
	if err = fault; err == nil {
		err = s.gather()
	}
	if err == nil {
		var now particle.Statistics
		if now, err = s.Statistics(); err == nil {
			pace = m.Pace(now.Speed.Max, now.DiffusivityBound.Max)
			size = m.ErrorSize(c.Errors, now, pace, span)
			longest = m.LongestSpan(span, size, now, pace)
		}
	}
	if stands = !trial || size <= rejected || !m.MayShorten(pace, span); !stands {
		s.Engine.Revert()
		*c, s.statistics, s.assigned, err = before, nil, false, nil
		c.Leg.LastStep, c.Leg.End = c.Step, c.Time
	}
	c.SpeciesSpan, c.Errors = min(longest, m.NextSpan(c.SpeciesSpan, span, size)), nil
	return stands, err
}
