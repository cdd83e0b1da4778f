package compare

import (
	"math"
	"slices"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// bendOf is the root mean square of a quantity's second differences between the sites, in the run where they
// are larger. For a wave it is (k dx)² of the amplitude, as the error of a method of second order is.
func bendOf(m *model.Model, q quantity, views [2]view) (bend float64) {
	for _, v := range views {
		square := 0.0
		for _, name := range q.components {
			var squares particle.Moments
			for site := range v.onSites[name] {
				if second := secondDifference(m, v.onSites[name], site); !math.IsNaN(second) {
					squares.Add(second * second)
				}
			}
			square += squares.Mean
		}
		bend = max(bend, math.Sqrt(square))
	}
	return bend
}

// secondDifference sums those along the axes. Beside the fluid's edge it takes that of the next site.
func secondDifference(m *model.Model, values []float64, site int) (sum float64) {
	if math.IsNaN(values[site]) {
		return math.NaN()
	}
	for a := range m.Dim {
		at := func(shift int) float64 {
			cell := m.SiteCell(site)
			if cell[a] += shift; m.Bounded(a) && (cell[a] < 0 || cell[a] >= m.Domain.Sites[a]) {
				return math.NaN()
			}
			other, _ := m.SiteAt(cell)
			return values[other]
		}
		for _, middle := range []int{0, 1, -1} {
			if second := at(middle-1) - 2*at(middle) + at(middle+1); !math.IsNaN(second) {
				sum += second
				break
			}
		}
	}
	return sum
}

// unresolved is the difference that two spacings or cutoffs may make in a quantity, unless a
// tolerance is given. A smooth species takes on the errors of the flow and of the other species.
func (c *Comparison) unresolved(o observation, q int) float64 {
	if c.sameResolution || c.Tolerance > 0 {
		return 0
	}
	share, isSpecies := 0.0, !c.quantities[q].fluid
	for i, source := range c.quantities {
		if (i == q || isSpecies) && !c.isGrainy(source) {
			share = max(share, o.gaps[i].bend/c.scales[i])
		}
	}
	if _, size := c.sizes(q, []observation{o}); isSpecies {
		return share*c.scales[q] + c.miscut*size
	}
	return share * c.scales[q]
}

// worstMiscut is the largest share by which two lattices differ in a species' total, having cut the same sharp start.
func (c *Comparison) worstMiscut() (worst float64) {
	start := c.observations[0]
	for i, s := range c.statistics {
		if s.kind != mean || start.time > 0 || c.quantities[s.quantity].fluid || c.otherNoise() || slices.Contains(c.changed, "species."+s.field+".initial") {
			continue
		}
		// This is the mean of a field that is 0 or has one other value, and unlike the mean it cannot cancel.
		values, means := start.gaps[s.quantity].values[0], start.samples[i].means
		amount := (values.Variance() + values.Mean*values.Mean) / max(values.Max, -values.Min, tiny)
		worst = max(worst, math.Abs(means[1]-means[0])/max(amount, tiny))
	}
	return worst
}
