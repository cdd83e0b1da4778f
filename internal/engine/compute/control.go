package compute

// StepErrors gives each species' largest error in a call of Diffuse, since the last call.
func (e *Engine) StepErrors() ([]float64, error) {
	largest := make([]float64, len(e.Species))
	for k, word := range e.collect(e.errors, 0, len(largest)) { // one rank's after another's
		s := k % len(largest)
		largest[s] = max(largest[s], value(word)*e.speciesUnits[s])
	}
	e.errors.Fill(0)
	return largest, e.err
}

// Keep copies the species aside.
func (e *Engine) Keep() {
	e.settle()
	e.copyHome(e.species, e.keptSpecies)
	e.copyHome(e.residuals, e.keptResiduals)
}

// Revert brings back the species that were kept, and forgets any fault since. A
// failure of the device comes again.
func (e *Engine) Revert() {
	e.species, e.keptSpecies = e.keptSpecies, e.species
	e.residuals, e.keptResiduals = e.keptResiduals, e.residuals
	e.errors.Fill(0)
	e.clearStatus()
	e.err = nil
}
