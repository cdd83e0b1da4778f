package reference

import (
	"math"

	"sdpd/internal/model"
	"sdpd/internal/model/limits"
)

// maxConcentration leaves room for the squares of the statistics.
const maxConcentration = 1e140

func (e *Engine) checkSpecies(i int, c []float64, time float64) {
	for s, value := range c {
		if !(math.Abs(value) <= maxConcentration) {
			e.fault(i, model.SpeciesBlewUp, s, time)
		}
	}
}

// Diffuse moves the species between particles and through surfaces. Each stage takes
// the starting values along the rate of diffusion at the stage before. In a balanced
// step they react on the way, so a steady state stays exactly as it is.
func (e *Engine) Diffuse(span model.Span) {
	if e.Chemistry.Molecules > 0 {
		e.jump(span)
		return
	}
	e.findBonds()
	start, rates, next, shares := e.state.Species, e.stage(0), e.stage(1), e.DiffusionStages(span.Width)
	current, reached := start, 0.0
	for stage, share := range shares {
		last := stage == len(shares)-1
		e.each(e.FluidParticles, func(w *worker, i int) {
			stored := e.of(rates, i)
			for s, rate := range w.diffusionRate(i, current, span.Start+reached*span.Width) {
				if last {
					w.errors[s] = max(w.errors[s], limits.ErrorWeight(shares)*span.Width*math.Abs(rate-stored[s]))
				}
				stored[s] = rate
			}
		})
		e.each(e.FluidParticles, func(w *worker, i int) {
			c, part := e.of(next, i), model.Span{Start: span.Start, Width: share * span.Width}
			if e.Balanced && (last || !e.Gentle) {
				copy(c, e.of(start, i))
				w.reactAlong(i, c, e.of(rates, i), part, !last)
			} else {
				for s, source := range w.gentleSources.At(e.place(i), span.Start, e.of(current, i)) {
					c[s] = e.of(start, i)[s] + part.Width*(e.of(rates, i)[s]+source)
				}
			}
			e.checkSpecies(i, c, span.End())
		})
		current, reached = next, share
	}
	copy(start[:e.FluidParticles*len(e.Species)], current)
}

func (w *worker) reactAlong(i int, c, rates []float64, span model.Span, predicts bool) {
	if culprit, converged := w.solver.AdvanceAlong(w.place(i), span.Start, span.Width, c, rates, predicts); !converged {
		w.fault(i, model.NoConvergence, culprit, span.End())
	}
}

func (e *Engine) stage(n int) []float64 {
	if e.stages[n] == nil {
		e.stages[n] = make([]float64, len(e.state.Species))
	}
	return e.stages[n]
}

// diffusionRate is dC_i/dt = sum_j d_eq D_ij g (C_j - C_i), with the surfaces
// and cross-diffusion. A mirror that fixes a species turns its image round the
// value there.
func (w *worker) diffusionRate(i int, c []float64, time float64) []float64 {
	if w.bonds != nil && len(w.bonds[i]) > 0 {
		return w.bondedRate(i, c)
	}
	x, n := &w.exchange, len(w.Species)
	sum, difference, ownCross := x.scratch[:n], x.scratch[n:2*n], x.scratch[2*n:]
	copy(ownCross, w.cross.At(w.place(i), time, w.of(c, i)))
	for s := range sum {
		sum[s], x.slowing[s] = 0, 1
	}
	gain := w.exchangeOf(i, c, time, partners{
		fluid: func(p *pair, weight float64) {
			other := w.of(c, int(p.j))
			for s, cj := range other {
				if x.fixedMirrors[s]&1 == 1 {
					cj = 2*x.mirrorValue[s] - cj
				}
				difference[s] = cj - x.own[s]
				sum[s] += x.rate[s] * difference[s]
			}
			if len(w.Cross) == 0 {
				return
			}
			for k, dj := range w.cross.At(w.place(int(p.j)), time, other) {
				// A species that cannot cross the mirror follows the plain difference, and is conserved.
				term := w.Cross[k]
				driver := other[term.From] - x.own[term.From]
				if x.fixedMirrors[term.To] > 0 {
					driver = difference[term.From]
				}
				sum[term.To] += weight * (ownCross[k] + dj) * driver
			}
		},
		solid: func(surface int, value []float64, weight float64) {
			fixed := w.Surfaces[surface].Fixed
			for s := range sum {
				if fixed[s] {
					sum[s] += weight * 2 * x.diffusivity[s] * (value[s] - x.own[s])
					x.slowing[s] = w.slowing(w.thermo[i].depth)
				}
			}
			for k, term := range w.Cross {
				if fixed[term.To] && fixed[term.From] {
					sum[term.To] += weight * 2 * ownCross[k] * (value[term.From] - x.own[term.From])
				}
			}
		},
	})
	for s := range sum {
		sum[s] = (sum[s] + gain[s]) * x.slowing[s]
	}
	return sum
}
