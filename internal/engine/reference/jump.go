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
	if e.arrivals == nil {
		e.arrivals = make([]int32, len(e.state.Species))
	}
	var travellers []int
	keys := make([]noise.Keys, len(e.Species))
	for s := range e.Species {
		if e.Travels(s) {
			travellers, keys[s] = append(travellers, s), noise.StepKeys(e.Time.Seed, span.Step, noise.Jumps+noise.Purpose(s))
		}
	}
	c, time := e.stage(0), span.Start+span.Width/2
	var traded []float64 // with the surfaces, for tallyPassage
	if e.GaugesFluxes() {
		traded = e.spare()
	}
	e.spread(c)
	e.findCoefficients(c, time)
	e.each(e.FluidParticles, func(w *worker, i int) {
		around := w.survey(i)
		w.beginExchange(i, c)
		gains := w.fluxes(i, around, time)
		for _, s := range travellers {
			if net := w.sendMolecules(i, s, around, gains[s], span, keys[s].Stream(uint32(i))); traded != nil {
				e.of(traded, i)[s] = net
			}
		}
	})
	e.tallyPassage(c, time, span.Width)
	e.each(e.FluidParticles, func(_ *worker, i int) {
		for k := i * len(e.Species); k < (i+1)*len(e.Species); k++ {
			if e.arrivals[k] != 0 {
				e.state.Species[k] = e.concentration(i, k%len(e.Species), e.count(e.state.Species[k])+float64(e.arrivals[k]), span.End())
				e.arrivals[k] = 0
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

// sendMolecules returns the particle's net gain from the surfaces.
func (w *worker) sendMolecules(i, s int, around *neighbourhood, gainRate float64, span model.Span, random noise.Stream) float64 {
	x, dt, time := &w.exchange, span.Width, span.Start+span.Width/2
	count := w.count(x.own[s])
	credit := func(j int, molecules float64) { atomic.AddInt32(&w.arrivals[j*len(w.Species)+s], int32(molecules)) }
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
	for _, im := range around.images {
		w.readMirrors(i, im.axes, time)
		for _, b := range around.bonds[im.first:im.end] {
			if rate := b.weight * w.pairDiffusivity(s, w.slots[i], b.slot); x.fixedMirrors[s]&1 == 1 {
				_, _, depth := w.face(i, x.fixedAxis[s])
				_, _, beyond := w.face(int(b.j), x.fixedAxis[s])
				reservoir(rate*w.lever(depth, beyond), x.mirrorValue[s])
			} else if int(b.j) != i {
				if left := leave(dt * rate); left > 0 {
					credit(int(b.j), left)
				}
			}
		}
	}
	for _, solid := range around.contacts {
		if w.Surfaces[solid.surface].Fixed[s] {
			reservoir(solid.weight*2*x.diffusivity[s], w.surfaces[solid.surface].value.At(solid.at, time, nil)[s])
		}
	}
	gain, unsent := dt*w.Chemistry.Molecules*gainRate, staying
	if leave(lossChance); !(chanceLeft >= 0) {
		w.fault(i, model.JumpsTooLikely, s, span.End())
	}
	leave(max(-gain, 0) / max(count, 1)) // a flux takes no more than there is
	if !(math.Abs(feed+gain) <= coefficients.MaxMolecules) {
		w.fault(i, model.TooManyMolecules, s, span.End())
		return 0
	}
	fed := random.Poisson(max(feed, 0) + max(gain, 0))
	credit(i, staying-count+fed)
	return staying - unsent + fed
}
