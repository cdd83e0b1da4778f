package reference

import (
	"math"
	"sync/atomic"

	"sdpd/internal/model"
	"sdpd/internal/model/coefficients"
	"sdpd/internal/model/noise"
)

// jump moves whole molecules to each neighbour with the chance d_eq D_ij g dt.
// The sender alone draws a jump and adds it to the receiver's tally, so the
// total is exact and the order of the additions does not matter.
func (e *Engine) jump(span model.Span) {
	if e.tallies == nil {
		e.tallies = make([]int32, len(e.state.Species))
	}
	for s := range e.Species {
		if e.Travels(s) {
			keys := noise.StepKeys(e.Time.Seed, span.Step, noise.Jumps+noise.Purpose(s))
			e.each(e.FluidParticles, func(w *worker, i int) { w.sendMolecules(i, s, span, keys.Stream(uint32(i))) })
		}
	}
	e.each(e.FluidParticles, func(_ *worker, i int) {
		for k := i * len(e.Species); k < (i+1)*len(e.Species); k++ {
			if e.tallies[k] != 0 {
				e.state.Species[k] = e.concentration(i, k%len(e.Species), e.count(e.state.Species[k])+float64(e.tallies[k]), span.End())
				e.tallies[k] = 0
			}
		}
	})
}

func (e *Engine) count(concentration float64) float64 {
	return math.Round(concentration * e.Chemistry.Molecules)
}

func (e *Engine) concentration(i, species int, count, time float64) float64 {
	if !(count <= coefficients.MaxMolecules) {
		e.fault(i, model.TooManyMolecules, species, time)
	}
	return count / e.Chemistry.Molecules
}

func (w *worker) sendMolecules(i, s int, span model.Span, random noise.Stream) {
	x, dt := &w.exchange, span.Width
	count := w.count(w.of(w.state.Species, i)[s])
	credit := func(j int, molecules float64) { atomic.AddInt32(&w.tallies[j*len(w.Species)+s], int32(molecules)) }
	staying, chanceLeft := count, 1.0
	leave := func(chance float64) (left float64) {
		if chance > 0 && staying > 0 {
			left = random.Binomial(staying, min(chance/max(chanceLeft, 1e-30), 1))
		}
		staying, chanceLeft = staying-left, chanceLeft-chance
		return left
	}
	// A fixed value is a reservoir, which takes molecules and feeds them in.
	lossChance, feed := 0.0, 0.0
	reservoir := func(rate, value float64) {
		lossChance, feed = lossChance+dt*rate, feed+dt*rate*value*w.Chemistry.Molecules
	}
	gain := dt * w.Chemistry.Molecules * w.exchangeOf(i, w.state.Species, span.Start+dt/2, partners{
		fluid: func(p *pair, _ float64) {
			if x.fixedMirrors[s]&1 == 1 {
				_, _, depth := w.face(i, x.fixedAxis[s])
				reservoir(x.rate[s]*w.lever(depth, math.Abs(array(p.r)[x.fixedAxis[s]])-depth), x.mirrorValue[s])
			} else if int(p.j) != i {
				if left := leave(dt * x.rate[s]); left > 0 {
					credit(int(p.j), left)
				}
			}
		},
		solid: func(surface int, value []float64, weight float64) {
			if w.Surfaces[surface].Fixed[s] {
				reservoir(weight*2*x.diffusivity[s], value[s])
			}
		},
	})[s]
	if leave(lossChance); !(chanceLeft >= 0) {
		w.fault(i, model.JumpsTooLikely, s, span.End())
	}
	leave(max(-gain, 0) / max(count, 1)) // a flux takes no more than there is
	if !(math.Abs(feed+gain) <= coefficients.MaxMolecules) {
		w.fault(i, model.TooManyMolecules, s, span.End())
		return
	}
	credit(i, staying-count+random.Poisson(max(feed, 0)+max(gain, 0)))
}
