package reference

import (
	"sdpd/internal/model"
	"sdpd/internal/model/kinetics"
	"sdpd/internal/model/noise"
)

// React advances the reactions inside each particle.
func (e *Engine) React(span model.Span) {
	keys := noise.StepKeys(e.Time.Seed, span.Step, noise.Firing)
	e.each(e.FluidParticles, func(w *worker, i int) {
		c := e.of(e.state.Species, i)
		if e.Network != nil {
			w.fire(i, c, span, keys.Stream(uint32(i)))
			return
		}
		if culprit, converged := w.solver.Advance(e.place(i), span.Start, span.Width, c); !converged {
			e.fault(i, model.NoConvergence, culprit, span.End())
		}
		e.checkSpecies(i, c, span.End())
	})
}

func (w *worker) fire(i int, c []float64, span model.Span, random noise.Stream) {
	for s := range c {
		c[s] = w.count(c[s])
	}
	switch outcome, event := w.firer.Advance(w.place(i), span.Start, span.Width, c, &random); outcome {
	case kinetics.BadPropensity:
		w.fault(i, model.BadPropensity, event, span.End())
	case kinetics.TooManyEvents:
		w.fault(i, model.TooManyEvents, 0, span.End())
	case kinetics.Done:
	}
	for s := range c {
		c[s] = w.concentration(i, s, c[s], span.End())
	}
}

// Assign works out the species that are given by a rule.
func (e *Engine) Assign(time float64) {
	e.each(e.FluidParticles, func(w *worker, i int) {
		c := e.of(e.state.Species, i)
		copy(c, w.assignments.At(e.place(i), time, c))
		e.checkSpecies(i, c, time)
	})
}
