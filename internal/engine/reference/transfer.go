package reference

import (
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// New takes over a state.
func New(m *model.Model, state *particle.State) (*Engine, error) {
	e := newEngine(m)
	return e, e.Load(state)
}

// Load takes over a state.
func (e *Engine) Load(state *particle.State) error {
	for i, residual := range state.Residual {
		state.Species[i], state.Residual[i] = state.Species[i]+residual, 0
	}
	if e.state = state; e.Shifted {
		state.AddShifting()
	} else {
		state.Compression, state.Shift = nil, nil
	}
	return e.takeUp()
}

// State copies the state.
func (e *Engine) State() (*particle.State, error) { return e.state.Clone(), e.err }

// Frame copies the fluid particles.
func (e *Engine) Frame() (*particle.Frame, error) {
	f := particle.NewFrame(e.FluidParticles, len(e.Species))
	for i := range e.FluidParticles {
		f.Position[i], f.Velocity[i], f.Density[i] = e.place(i), e.state.Velocity[i], e.densityOf(i)
		for s, c := range e.of(e.state.Species, i) {
			f.Species[s][i] = c
		}
	}
	return f, e.err
}
