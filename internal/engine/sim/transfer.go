package sim

import "sdpd/internal/model/particle"

// Load replaces the particles' state.
func (s *Simulation) Load(source particle.Source) error {
	s.statistics, s.assigned = nil, false
	return s.Engine.Load(source)
}

// ExportFrame hands over the fluid particles as they are now, but not the frame's time and step.
func (s *Simulation) ExportFrame(take func(particle.Later[particle.Frame])) {
	s.assign()
	s.Engine.ExportFrame(take)
}

// Frame reads the fluid particles now, all into memory.
func (s *Simulation) Frame() (*particle.Frame, error) {
	f, err := particle.CollectFrame(particle.Await(s.ExportFrame), s.Model.FluidParticles, len(s.Model.Species))
	if err != nil {
		return nil, err
	}
	f.Time, f.Step = s.Clock.Time, s.Clock.Step
	f.Coat, err = s.Coat()
	return f, err
}

// State reads the whole state into memory, with its positions even at rest.
func (s *Simulation) State() (*particle.State, error) {
	return particle.Collect(s.Model.WithMotion(particle.Await(s.Engine.ExportState)), s.Model.Particles)
}
