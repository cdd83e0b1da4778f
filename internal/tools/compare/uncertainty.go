package compare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/model/particle"
	"sdpd/internal/results/render"
)

// A sample is a statistic of both runs at one time, with what tells how far chance may set them apart.
type sample struct {
	contrast
	// fewModes is the standard error that the blocks miss. Structure as broad as they
	// are is a handful of waves, whose strength is chance throughout the box at once.
	fewModes float64
	// bound is the most that the standard error can be where the runs share a pattern.
	// There the blocks would take a true difference for noise, since it varies with the pattern.
	bound float64
}

// samples gives each statistic at one time.
func (c *Comparison) samples(views [2]view) (samples []sample) {
	const (
		alike        = 0.9 // the correlation from which two fields share a pattern
		leastPatches = 9   // the independent parts of its noise
	)
	var broad, pattern, stray float64
	var shared bool
	for i, s := range c.statistics { // a quantity's means come first
		if i > 0 && s.quantity != c.statistics[i-1].quantity {
			broad, pattern, stray, shared = 0, 0, 0, false
		}
		next := sample{contrast: contrastOf(c.tally(s, views[0]), c.tally(s, views[1])), bound: math.Inf(1)}
		switch s.kind {
		case mean:
			split := splitDifference(views[0].onSites[s.field], views[1].onSites[s.field])
			broad, pattern, stray, shared = broad+next.broad, pattern+split.pattern, stray+split.stray, shared || split.correlation > alike
			next.bound = math.Sqrt(split.stray / leastPatches)
		case variance:
			next.fewModes, next.bound = broad, 2*math.Sqrt(pattern*stray/leastPatches)
		case steepness:
			next.fewModes = broad * math.Pow(math.Pi/c.blocks.narrowest(), 2)
		}
		if !shared {
			next.bound = math.Inf(1)
		}
		samples = append(samples, next)
	}
	return samples
}

// A split has the variance of two fields' mean, and that of their difference along the
// mean's contours. A stronger or a wider pattern adds nothing to the second.
type split struct{ pattern, stray, correlation float64 }

func splitDifference(a, b []float64) (s split) {
	var first, second, all particle.Moments
	var contours [16]particle.Moments
	sums := floats.AddTo(make([]float64, len(a)), a, b)
	r := render.RangeOf(sums)
	for site, sum := range sums {
		if particle.Finite(sum) {
			first.Add(a[site])
			second.Add(b[site])
			all.Add(sum / 2)
			contours[min(len(contours)-1, int((sum-r.Least)/(r.Most-r.Least+tiny)*float64(len(contours))))].Add(b[site] - a[site])
		}
	}
	for _, contour := range contours {
		s.stray += contour.Squares / all.Count
	}
	s.pattern, s.correlation = all.Variance(), (4*all.Squares-first.Squares-second.Squares)/(2*math.Sqrt(first.Squares*second.Squares))
	return s
}

// standardError is that of the mean difference over some samples.
func standardError(samples []sample) float64 {
	n, lasting, fewModes, bound := float64(len(samples)), make([]float64, len(samples[0].parts)), 0.0, 0.0
	for _, s := range samples {
		floats.AddScaled(lasting, 1/n, s.parts)
		fewModes, bound = fewModes+s.fewModes/n, bound+min(s.bound, math.Hypot(floats.Norm(s.parts, 2), max(0, s.fewModes)))/n
	}
	byBlocks := math.Hypot(max(floats.Norm(lasting, 2), byVariogram(samples)), max(0, fewModes))
	if slices.ContainsFunc(samples, func(s sample) bool { return s.bound < math.Inf(1) }) {
		return min(bound, byBlocks)
	}
	return byBlocks
}

// byVariogram gives a standard error that also holds for a conserved total, which stays while its parts come and go.
//
// One sample's variance v comes from the blocks, or from the change between samples if that is more.
// Samples k apart have the covariance v - g(k), where g is half their mean squared change. So a
// frozen difference counts once however often it is seen, and fast noise counts every time.
func byVariogram(samples []sample) float64 {
	n, differences, v := float64(len(samples)), make([]float64, len(samples)), 0.0
	for i, s := range samples {
		differences[i], v = s.means[1]-s.means[0], v+floats.Dot(s.parts, s.parts)/n
	}
	sum := 0.0
	for lag := 1; lag < len(samples); lag++ {
		g := 0.0
		for i, later := range differences[lag:] {
			g += (later - differences[i]) * (later - differences[i]) / 2 / (n - float64(lag))
		}
		if lag == 1 {
			v = max(v, g)
		}
		sum += 2 * (n - float64(lag)) * max(0, v-g)
	}
	return math.Sqrt(n*v+sum) / n
}

// inherited is the standard error that a mean, in a field of a given size, keeps from a random start.
// Diffusion wipes out all sign of it, and reactions pass it on to other species.
func (c *Comparison) inherited(statistic int, size float64) (kept float64) {
	start, own := c.observations[:1], c.statistics[statistic]
	if start[0].time > 0 || !c.otherNoise() {
		return 0
	}
	for i, s := range c.statistics {
		_, first := c.sizes(s.quantity, start)
		switch chance := standardError(start[0].samples[i : i+1]); {
		case i == statistic:
			kept = max(kept, chance)
			fallthrough
		case s.kind == mean && !c.quantities[s.quantity].fluid && !c.quantities[own.quantity].fluid:
			kept = max(kept, chance*size/max(first, tiny))
		}
	}
	return kept
}

// ratioScale turns the test of two variances' difference into one of their ratio, as their chance is in proportion to them.
func ratioScale(a, b float64) float64 {
	gap := (b - a) / (b + a)
	if gap == 0 {
		return 1
	}
	return gap / math.Atanh(gap)
}
