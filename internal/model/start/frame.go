package start

import "sdpd/internal/model/particle"

// StateOf makes a state that looks like a frame, to be drawn.
func (m *Model) StateOf(frame particle.FrameSource) particle.Source {
	return func(yield func(*particle.State, error) bool) {
		bodies := m.BodiesAtStart()
		for f, err := range frame {
			if err != nil {
				yield(nil, err)
				return
			}
			if f.Bodies != nil {
				bodies = f.Bodies
			}
			if !yield(m.chunkLike(f, bodies), nil) {
				return
			}
		}
		for r := range particle.Chunks(m.Particles) {
			if r.First >= m.FluidParticles && !yield(m.chunkLike(&particle.Frame{Range: particle.Range{First: r.First}}, bodies), nil) {
				return
			}
		}
	}
}

// chunkLike fills a frame's chunk up with the particles of the bodies and the solids.
func (m *Model) chunkLike(f *particle.Frame, bodies []particle.Body) *particle.State {
	s := particle.NewState(particle.Range{First: f.First, Count: particle.ChunkSize}.Below(m.Particles), len(m.Species))
	for k, values := range f.Species {
		for i, value := range values {
			s.Species[i*len(m.Species)+k] = value
		}
	}
	if !m.Moving {
		return s
	}
	if s.AddMotion(); m.Shifted {
		s.AddShifting()
	}
	copy(s.Velocity, f.Velocity)
	m.PutOnSites(f.End(), s.Position[f.Count:])
	for i, x := range f.Position {
		if s.Position[i] = m.InBox(x); m.Shifted {
			s.Compression[i] = f.Density[i]/m.RestDensity() - 1
		}
	}
	m.putBodies(s, bodies)
	return s
}
