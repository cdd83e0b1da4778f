package reference

import (
	"sdpd/internal/model"
	"sdpd/internal/model/kinetics"
	"sdpd/internal/model/noise"
)

// React advances the reactions inside each particle.
func (e *Engine) React(span model.Span) {
	if e.Network != nil {
		keys := noise.StepKeys(e.Time.Seed, span.Step, noise.Firing)
		e.each(e.FluidParticles, func(w *worker, i int) { w.fire(i, e.of(e.state.Species, i), span, keys.Stream(uint32(i))) })
		return
	}
	e.eachBlock(func(w *worker, b *block) {
		supply := w.rates[:len(e.Species)*(b.end-b.first)]
		clear(supply)
		w.reactAlong(b, supply, span, false)
		w.toState(b, w.row.Species, span.End())
	})
}

// reactAlong advances the state's species in the worker's row, with a constant supply.
func (w *worker) reactAlong(b *block, supply []float64, span model.Span, predicts bool) {
	w.lendTriggers(b, predicts)
	if k, culprit, converged := w.solver.Advance(w.stateRow(b, span.Start), span.Width, supply, predicts); !converged {
		w.fault(b.first+k, model.NoConvergence, culprit, span.End())
	}
}

// lendTriggers gives the solver the block's memory of any events, or a copy for a prediction to spoil.
func (w *worker) lendTriggers(b *block, predicts bool) {
	if len(w.Events) == 0 {
		return
	}
	if w.solver.Triggers = w.state.Triggers[b.first:b.end]; predicts {
		w.predictedTriggers = append(w.predictedTriggers[:0], w.solver.Triggers...)
		w.solver.Triggers = w.predictedTriggers
	}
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
	e.eachBlock(func(w *worker, b *block) {
		w.assignments.Over(w.stateRow(b, time), w.results)
		w.toState(b, w.results, time)
	})
}
