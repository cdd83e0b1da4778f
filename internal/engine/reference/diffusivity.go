package reference

import (
	"math"
	"slices"

	"sdpd/internal/model"
)

// inSeries is D_ij = 4 D_i D_j/(D_i + D_j) from the two 1/D. It is 0 if either D is.
func inSeries(resistance, other float64) float64 { return 4 / (resistance + other) }

// pairDiffusivity is D_ij between two slots.
func (e *Engine) pairDiffusivity(species int, slot, other int32) float64 {
	if r := e.resistances[species]; r != nil {
		return inSeries(r[slot], r[other])
	}
	return 2 * e.Species[species].Diffusivity.Value
}

// findCoefficients works out the diffusivities that vary and the coefficients of
// cross-diffusion, for the given species.
func (e *Engine) findCoefficients(c []field, time float64) {
	if e.resistances == nil {
		e.resistances = make([]field, len(e.Species))
		for s, d := range e.Diffusivities() {
			if !d.IsConstant() {
				e.resistances[s] = e.newField()
			}
		}
		for range e.Cross {
			e.crossCoefficients = append(e.crossCoefficients, e.newField())
		}
	}
	if len(e.Cross) == 0 && !slices.ContainsFunc(e.resistances, func(f field) bool { return f != nil }) {
		return
	}
	e.eachBlock(func(w *worker, b *block) {
		row, slots, least := w.fieldRow(b, time, c), e.slots[b.first:b.end], -e.NegligibleDiffusivity()
		w.coefficients.Over(row, w.results)
		for s, resistance := range e.resistances {
			for k := 0; resistance != nil && k < len(slots); k++ {
				d := w.results[s*len(slots)+k]
				if !(d >= least && d <= math.MaxFloat64) {
					e.fault(b.first+k, model.BadDiffusivity, s, time)
				}
				resistance[slots[k]] = 1 / max(d, 0)
			}
		}
		for term, crossing := range e.crossCoefficients {
			for k, coefficient := range row.Of(w.results, len(c)+term) {
				crossing[slots[k]] = coefficient
			}
		}
	})
	e.fillMargins(e.resistances)
	e.fillMargins(e.crossCoefficients)
}
