package compare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/model/particle"
)

// The kinds of statistic.
const (
	mean      = "mean"
	variance  = "variance"
	steepness = "mean squared slope" // which tells a pattern's wavelength
)

// A statistic is a mean over the box.
type statistic struct {
	kind, field string
	quantity    int
}

func (s statistic) name() string { return s.kind + " of " + s.field }

// isGrainy reports whether a quantity has noise that depends on the size of a particle.
func (c *Comparison) isGrainy(q quantity) bool {
	return q.name == "density" || q.fluid && c.either(isThermal) || !q.fluid && c.either(hasMolecules)
}

// chooseStatistics leaves out what depends on the size of a particle, between two spacings.
func (c *Comparison) chooseStatistics() (chosen []statistic) {
	for i, q := range c.quantities {
		for _, name := range q.components {
			chosen = append(chosen, statistic{mean, name, i})
		}
		if c.isGrainy(q) && !c.sameLattice() {
			continue
		}
		if chosen = append(chosen, statistic{variance, q.name, i}); !q.fluid && (c.sameLattice() || !c.either(isThermal)) {
			chosen = append(chosen, statistic{steepness, q.name, i})
		}
	}
	return chosen
}

// tally gives a statistic in each block.
func (c *Comparison) tally(s statistic, v view) []particle.Moments {
	sums, m := make([]particle.Moments, c.blocks.count()), c.grid()
	switch s.kind {
	case mean:
		all := v.members[s.field]
		for id, value := range all.values {
			sums[c.blocks.of(all.places[id])].Add(value)
		}
	case variance:
		components := c.quantities[s.quantity].components
		places := v.members[components[0]].places
		squares := make([]float64, len(places))
		for _, name := range components {
			values := v.members[name].values
			centre := stat.Mean(values, nil)
			for id, value := range values {
				squares[id] += (value - centre) * (value - centre)
			}
		}
		for id, square := range squares {
			sums[c.blocks.of(places[id])].Add(square)
		}
	case steepness:
		values := v.onSites[s.field]
		for site, value := range values {
			square := 0.0
			for other := range m.SitesBeside(site) {
				if slope := (values[other] - value) / m.Domain.Spacing; !math.IsNaN(slope) {
					square += slope * slope / 2
				}
			}
			if !math.IsNaN(value) {
				sums[c.blocks.of(m.SitePosition(site))].Add(square)
			}
		}
	}
	return sums
}

// judgeStatistics averages over the evenly spaced times among some.
func (c *Comparison) judgeStatistics(parted []observation) {
	if even := slices.DeleteFunc(slices.Clone(parted), func(o observation) bool { return !o.even }); len(even) > 0 {
		parted = even
	}
	c.Samples = len(parted)
	for i, s := range c.statistics {
		samples, unresolved := make([]sample, len(parted)), 0.0
		row := StatisticRow{Name: s.name()}
		for n, o := range parted {
			samples[n], unresolved = o.samples[i], unresolved+c.unresolved(o, s.quantity)/float64(len(parted))
			for run, value := range o.samples[i].means {
				row.Values[run] += value / float64(len(parted))
			}
		}
		row.StandardError = standardError(samples)
		scale, size := c.sizes(s.quantity, parted)
		tolerance, whole := c.tolerance(false), c.scales[s.quantity]
		slack := tolerance*whole + unresolved
		if s.kind == mean {
			row.StandardError = max(row.StandardError, c.inherited(i, size))
		} else {
			faded := tolerance * whole // a pattern this weak no longer counts
			if s.kind == steepness {
				faded /= c.blocks.narrowest()
			}
			slack = (tolerance+2*unresolved/max(scale, faded))*max(row.Values[0], row.Values[1]) + faded*faded
			row.StandardError *= ratioScale(row.Values[0]+faded*faded, row.Values[1]+faded*faded)
		}
		row.Allowed = StandardErrors*row.StandardError + slack
		c.Statistics = append(c.Statistics, row)
	}
}
