package start

import "sdpd/internal/model/particle"

// putBodies gives a chunk the bodies' particles and, if it is the first, the bodies.
func (m *Model) putBodies(s *particle.State, state []particle.Body) {
	if m.Rigid == nil {
		return
	}
	if m.Rigid.PutMembers(s, m.FluidParticles, state); s.First == 0 {
		s.Bodies = state
	}
}

// startingBodies are the case's, or go on from a saved state.
func (m *Model) startingBodies(saved *particle.Saved) ([]particle.Body, error) {
	if m.Rigid == nil {
		return nil, nil
	}
	if saved == nil {
		return m.Rigid.Start, nil
	}
	for chunk, err := range saved.Particles {
		if err != nil {
			return nil, err
		}
		return m.Rigid.Restart(chunk.Bodies), nil
	}
	return nil, nil
}

func (m *Model) checkSavedBodies(saved *particle.Saved) error {
	if count := m.BodyCount(); saved.Bodies != count {
		return m.Problem("start.state", "has %d bodies and this case %d; the bodies must be the same", saved.Bodies, count)
	}
	if m.Rigid != nil && saved.FluidSites != m.FluidSites() {
		return m.Problem("start.state", "was saved from other bodies or solids; keep their shapes, positions and angles as they were, and the bodies go on from where they had come to")
	}
	return nil
}
