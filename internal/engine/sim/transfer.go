package sim

import "sdpd/internal/model/particle"

// Load replaces the particles' state.
func (s *Simulation) Load(state *particle.State) error {
	s.statistics, s.assigned = nil, false
	return s.Engine.Load(state)
}

// Frame reads the fluid particles now.
func (s *Simulation) Frame() (*particle.Frame, error) {
	s.assign()
	f, err := s.Engine.Frame()
	if err != nil {
		return nil, err
	}
	f.Time, f.Step = s.Clock.Time, s.Clock.Step
	return f, nil
}
