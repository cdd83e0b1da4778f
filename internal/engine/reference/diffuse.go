package reference

import (
	"math"

	"sdpd/internal/model"
	"sdpd/internal/model/limits"
)

// Diffuse moves the species between particles and through surfaces. Each stage takes
// the starting values along the rate of diffusion at the stage before. In a balanced
// step they react on the way, so a steady state stays exactly as it is.
func (e *Engine) Diffuse(span model.Span) {
	if e.Chemistry.Molecules > 0 {
		e.jump(span)
		return
	}
	current, next, shares, reached := e.stage(0), e.stage(1), e.DiffusionStages(span.Width), 0.0
	earlierRates, errorWeight := e.spare(), limits.ErrorWeight(shares)*span.Width
	e.spread(current)
	for stage, share := range shares {
		last, time, part := stage == len(shares)-1, span.Start+reached*span.Width, model.Span{Start: span.Start, Width: share * span.Width}
		e.fillMargins(current)
		if e.findCoefficients(current, time); last {
			e.tallyPassage(current, time, span.Width)
		}
		e.reactOnSurfaces(current, part)
		e.eachBlock(func(w *worker, b *block) {
			rates := w.diffusionRates(b, current, time)
			e.addOffers(b, rates, part.Width)
			if earlier := earlierRates[b.first*len(e.Species):]; last {
				w.noteErrors(rates, earlier, errorWeight)
			} else if stage == len(shares)-2 {
				copy(earlier, rates)
			}
			if e.Balanced && (last || !e.Gentle) {
				w.reactAlong(b, rates, part, !last)
			} else {
				w.moveAlong(b, rates, part, current)
			}
			if last {
				w.toState(b, w.row.Species, span.End())
			} else {
				w.toFields(b, w.row.Species, span.End(), next)
			}
		})
		current, next, reached = next, current, share
	}
	e.endCoatStep()
}

// moveAlong takes the starting values, in the worker's row, along the rates and any
// gentle sources.
func (w *worker) moveAlong(b *block, rates []float64, span model.Span, current []field) {
	sources := w.results[:len(rates)]
	if w.Gentle {
		w.gentleSources.Over(w.fieldRow(b, span.Start, current), sources)
	} else {
		clear(sources)
	}
	c := w.stateRow(b, span.Start).Species[:len(rates)]
	for k, rate := range rates {
		c[k] += span.Width * (rate + sources[k])
	}
}

func (w *worker) noteErrors(rates, earlier []float64, weight float64) {
	n := len(rates) / max(1, len(w.errors))
	for s := range w.errors {
		largest, before := 0.0, earlier[s*n:][:n]
		for k, rate := range rates[s*n:][:n] {
			if change := rate - before[k]; change > largest || -change > largest {
				largest = math.Abs(change)
			}
		}
		w.errors[s] = max(w.errors[s], weight*largest)
	}
}

// diffusionRates gives those of a block, laid out like its row.
func (w *worker) diffusionRates(b *block, c []field, time float64) []float64 {
	n := b.end - b.first
	rates := w.rates[:n*len(c)]
	put := func(i int, around *neighbourhood) {
		for s, rate := range w.diffusionRate(i, around, c, time) {
			rates[s*n+i-b.first] = rate
		}
	}
	if w.lattice == nil {
		for i := b.first; i < b.end; i++ {
			put(i, w.survey(i))
		}
		return rates
	}
	for s := 0; s < len(c) && len(b.bordering) < n; s++ {
		w.stencilRates(rates[s*n:][:n], w.slots[b.first:b.end], c, s)
	}
	for k, i := range b.bordering {
		if k < len(b.remembered) {
			put(int(i), &b.remembered[k])
		} else {
			put(int(i), w.survey(int(i)))
		}
	}
	return rates
}

// stencilRates is diffusionRate for one species, on sites that feel no surface.
func (w *worker) stencilRates(rates []float64, slots []int32, c []field, s int) {
	stencil, first := &w.lattice.stencil, int(slots[0])
	sums := w.stretch[:int(slots[len(slots)-1])-first+1]
	clear(sums)
	if w.folds == nil {
		w.folds = stencil.newRows()
	}
	if w.resistances[s] != nil {
		stencil.addVarying(sums, w.resistances[s], c[s], first)
	} else if d := w.Species[s].Diffusivity.Value; d != 0 {
		stencil.addDifferences(sums, 2*d, c[s], first, w.folds)
	}
	for k, term := range w.Cross {
		if term.To == s && term.Coefficient.IsConstant() {
			stencil.addDifferences(sums, 2*term.Coefficient.Value, c[term.From], first, w.folds)
		} else if term.To == s {
			stencil.addCross(sums, w.crossCoefficients[k], c[term.From], first)
		}
	}
	for k, slot := range slots[:len(rates)] {
		rates[k] = sums[int(slot)-first]
	}
}

// diffusionRate is dC_i/dt = sum_j d_eq D_ij g (C_j - C_i), with the surfaces
// and cross-diffusion.
func (w *worker) diffusionRate(i int, around *neighbourhood, c []field, time float64) []float64 {
	x, n, slot := w.beginExchange(i, c), len(c), w.slots[i]
	sums, slowing := x.scratch[:n], x.scratch[n:2*n]
	for s := range sums {
		sums[s], slowing[s] = 0, 1
	}
	for _, im := range around.images {
		w.readMirrors(i, im.axes, time)
		w.addBonds(sums, slot, around.bonds[im.first:im.end], c)
	}
	for _, solid := range around.contacts {
		w.addContact(sums, slot, solid, time)
		for s, fixed := range w.Surfaces[solid.surface].Fixed {
			if fixed {
				slowing[s] = w.slowing(w.depthOf(i))
			}
		}
	}
	for s, gain := range w.fluxes(i, around, time) {
		sums[s] = (sums[s] + gain) * slowing[s]
	}
	return sums
}

func (w *worker) addContact(sums []float64, slot int32, solid contact, time float64) {
	x, fixed, value := &w.exchange, w.Surfaces[solid.surface].Fixed, w.surfaces[solid.surface].value.At(solid.at, time, nil)
	for s := range sums {
		if fixed[s] {
			sums[s] += solid.weight * 2 * x.diffusivity[s] * (value[s] - x.own[s])
		}
	}
	for k, term := range w.Cross {
		if fixed[term.To] && fixed[term.From] {
			sums[term.To] += solid.weight * 2 * w.crossCoefficients[k][slot] * (value[term.From] - x.own[term.From])
		}
	}
}

// addBonds sums over one image, whose mirrors have been read.
func (w *worker) addBonds(sums []float64, slot int32, bonds []bond, c []field) {
	x := &w.exchange
	for s, values := range c {
		sum, own := 0.0, x.own[s]
		offset, sign := x.seen(s)
		if r := w.resistances[s]; r != nil {
			for _, b := range bonds {
				sum += b.weight * inSeries(r[slot], r[b.slot]) * (offset + sign*values[b.slot] - own)
			}
		} else if x.diffusivity[s] != 0 {
			for _, b := range bonds {
				sum += b.weight * (offset + sign*values[b.slot] - own)
			}
			sum *= 2 * x.diffusivity[s]
		}
		sums[s] += sum
	}
	for k, term := range w.Cross {
		values, own, coefficient := c[term.From], x.own[term.From], w.crossCoefficients[k]
		// A species that cannot cross the mirror follows the plain difference, and is conserved.
		offset, sign := 0.0, 1.0
		if x.fixedMirrors[term.To] > 0 {
			offset, sign = x.seen(term.From)
		}
		for _, b := range bonds {
			sums[term.To] += b.weight * (coefficient[slot] + coefficient[b.slot]) * (offset + sign*values[b.slot] - own)
		}
	}
}
