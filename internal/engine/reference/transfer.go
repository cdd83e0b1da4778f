package reference

import (
	"slices"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// New starts from a state.
func New(m *model.Model, source particle.Source) (*Engine, error) {
	e := newEngine(m)
	return e, e.Load(source)
}

// Load copies a state.
func (e *Engine) Load(source particle.Source) error {
	state, err := particle.Collect(e.WithMotion(source), e.Particles)
	if err != nil {
		return err
	}
	for i, residual := range state.Residual {
		state.Species[i], state.Residual[i] = state.Species[i]+residual, 0
	}
	if e.state, state.Units = state, (particle.Units{}); e.Shifted {
		state.AddShifting()
	} else {
		state.Compression, state.Shift = nil, nil
	}
	if len(e.Events) > 0 {
		state.AddTriggers()
	}
	return e.takeUp()
}

// ExportState copies the state.
func (e *Engine) ExportState(take func(particle.Later[particle.State])) {
	for r := range particle.Chunks(e.Particles) {
		chunk, numbers := e.state.Part(r), 18+2*len(e.Species)
		if !e.Moving {
			chunk, numbers = &particle.State{Range: r, Species: chunk.Species, Residual: chunk.Residual, Triggers: chunk.Triggers}, 2*len(e.Species)
		}
		if take(particle.Ready(chunk.Clone(), 8*numbers*r.Count, e.err)); e.err != nil {
			return
		}
	}
}

// ExportFrame copies the fluid particles.
func (e *Engine) ExportFrame(take func(particle.Later[particle.Frame])) {
	for r := range particle.Chunks(e.FluidParticles) {
		f := particle.NewFrame(r.Count, len(e.Species))
		if f.Range = r; r.First == 0 {
			f.Bodies = slices.Clone(e.state.Bodies)
		}
		for i := range r.Count {
			id := r.First + i
			f.Position[i], f.Velocity[i], f.Density[i] = e.place(id), e.state.Velocity[id], e.densityOf(id)
			for s, c := range e.of(e.state.Species, id) {
				f.Species[s][i] = c
			}
		}
		if take(particle.Ready(f, 8*(7+len(e.Species))*r.Count, e.err)); e.err != nil {
			return
		}
	}
}
