package reference

import "sdpd/internal/model/particle"

// State copies the state.
func (e *Engine) State() (*particle.State, error) { return e.state.Clone(), e.err }

// Frame copies the fluid particles.
func (e *Engine) Frame() (*particle.Frame, error) {
	f := particle.NewFrame(e.FluidParticles, len(e.Species))
	for i := range e.FluidParticles {
		f.Position[i], f.Velocity[i], f.Density[i] = e.place(i), e.state.Velocity[i], e.Mass/e.thermo[i].volume
		for s, c := range e.of(e.state.Species, i) {
			f.Species[s][i] = c
		}
	}
	return f, e.err
}
