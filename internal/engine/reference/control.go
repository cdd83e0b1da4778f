package reference

// StepErrors gives each species' largest error in a call of Diffuse, since the last call.
func (e *Engine) StepErrors() ([]float64, error) {
	largest := make([]float64, len(e.Species))
	for _, w := range e.workers {
		for s, size := range w.errors {
			largest[s], w.errors[s] = max(largest[s], size), 0
		}
	}
	return largest, e.err
}

// Keep copies the species aside.
func (e *Engine) Keep() {
	e.kept, e.keptTriggers = append(e.kept[:0], e.state.Species...), append(e.keptTriggers[:0], e.state.Triggers...)
	e.keepCoat()
}

// Revert brings back the species that were kept, and forgets any fault since.
func (e *Engine) Revert() {
	copy(e.state.Species, e.kept)
	e.revertCoat()
	copy(e.state.Triggers, e.keptTriggers)
	for _, w := range e.workers {
		clear(w.errors)
	}
	e.tally, e.err = tally{}, nil
}
