package compute

import (
	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
)

// StepErrors gives each species' largest error in a call of Diffuse, since the last call.
func (e *Engine) StepErrors() ([]float64, error) {
	if err := e.Wait(); err != nil {
		return nil, err
	}
	largest, own := make([]float64, len(e.Species)), e.latestWords[errorWords:][:len(e.Species):len(e.Species)]
	for k, word := range cluster.Gather(e.world, own) { // one rank's after another's
		s := k % len(largest)
		largest[s] = max(largest[s], value(word)*e.speciesUnits[s])
	}
	clear(own)
	gpu.Write(e.status, errorWords, make([]uint32, len(own)))
	return largest, nil
}

// Keep copies the species of a fluid at rest aside.
func (e *Engine) Keep() {
	if e.keepProgress {
		e.catchUp() // a copy cannot be skipped and repeated
	}
	gpu.Copy(e.keptSpecies.buffer, e.species.buffer, e.capacity*e.species.words)
	e.keepCoat()
	if e.triggerWords > 0 {
		gpu.Copy(e.keptTriggers.buffer, e.triggers.buffer, e.capacity*e.triggerWords)
	}
}

// Revert brings back the species that were kept, and forgets any fault since. A failure
// of the device comes again. The residuals are not kept, so each value is rounded once.
func (e *Engine) Revert() {
	e.catchUp()
	e.species, e.keptSpecies = e.keptSpecies, e.species
	e.triggers, e.keptTriggers = e.keptTriggers, e.triggers
	e.residuals.buffer.Fill(0)
	e.revertCoat()
	e.clearStatus()
	e.clearTallies()
	e.err = nil
}
