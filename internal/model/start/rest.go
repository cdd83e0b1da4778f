package start

import "sdpd/internal/model/particle"

// WithMotion fills in what a state at rest has left out.
func (m *Model) WithMotion(source particle.Source) particle.Source {
	return func(yield func(*particle.State, error) bool) {
		room := &particle.State{Range: particle.Range{Count: min(m.Particles, particle.ChunkSize)}}
		for chunk, err := range source {
			if err == nil && chunk.Position == nil {
				if room.Position == nil {
					room.AddMotion()
				}
				room.First = chunk.First
				whole := room.Part(chunk.Range)
				m.PutOnSites(whole.First, whole.Position)
				whole.Start, whole.Species, whole.Residual, whole.Units = whole.Position, chunk.Species, chunk.Residual, chunk.Units
				whole.Triggers = chunk.Triggers
				chunk = whole
			}
			if !yield(chunk, err) {
				return
			}
		}
	}
}

// RestingFrame is a chunk of the frame of a fluid at rest, but for its species.
func (m *Model) RestingFrame(r particle.Range) *particle.Frame {
	f := particle.NewFrame(r.Count, len(m.Species))
	f.Range = r
	m.PutOnSites(r.First, f.Position)
	for i, x := range f.Position {
		f.Position[i], f.Density[i] = m.Absolute(x), m.RestDensity()
	}
	return f
}
