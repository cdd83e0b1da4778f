package chemistry

import (
	"math"
	"slices"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// roundingErrors gives a function of a sample: for each species, the rate at which
// float32 rounds its source, and the rate at which it forgets that.
func (m *Model) roundingErrors() func(sample) (rates, dampings []float64) {
	n := len(m.Species)
	e := formula.Compile(slices.Concat(m.Kinetics.Roundings(0), m.Kinetics.Dampings())...).Evaluator()
	return func(s sample) (rates, dampings []float64) {
		values := e.At(m.Absolute(s.x), s.t, s.c)
		for i, value := range values {
			if !particle.Finite(value) {
				values[i] = 0
			} else if i < n {
				values[i] *= 0x1p-26 // the usual error, which is a quarter of the largest
			}
		}
		return values[:n], values[n:]
	}
}

// liftSizesAboveRounding mends the size of a species whose source is a difference
// of equal numbers, and which so far has been only rounding.
func (m *Model) liftSizesAboveRounding(starts []sample) {
	errorsAt := m.roundingErrors()
	for _, start := range starts {
		rates, dampings := errorsAt(start)
		for s, rate := range rates {
			if start.c[s] == 0 {
				m.Sizes[s] = max(m.Sizes[s], rate/(100/m.Time.End+dampings[s]))
			}
		}
	}
}

// warnOfRounding names a species that is the small remainder of large terms.
func (m *Model) warnOfRounding(courses []course) {
	if m.Diffuses() && len(courses) > 1 || m.HasFlux() || m.Coating.Reacts() || m.Refills() || m.Chemistry.Molecules > 0 {
		return // the courses are then no guide to how large a species gets
	}
	errorsAt, peaks := m.roundingErrors(), largest(slices.Concat(courses...), len(m.Species), math.Inf(1))
	worst, culprit := 0.0, 0
	for _, c := range courses {
		errors := make([]float64, len(m.Species))
		for i, now := range c[1:] {
			rates, dampings := errorsAt(now)
			for s, rate := range rates {
				h := now.t - c[i].t
				errors[s] = (errors[s] + h*rate) / (1 + h*dampings[s])
				// Far beyond its own size, the species is 0 but for the rounding of float64.
				if share := errors[s] / peaks[s]; share > worst && share < 1e6 {
					worst, culprit = share, s
				}
			}
		}
	}
	m.warnOfSlightMovement(courses)
	if worst > 1e-3 {
		m.Caution("rounding", "the rate of %s is a small difference of large terms: the GPU engine's float32 may put it off by %.2g%% of its size, and --backend cpu does not",
			m.Species[culprit].Name, 100*worst)
	}
}

// warnOfSlightMovement names a species that its own rate sees, and that moves by only
// the last digits of float32. Less than those is a steady state, and no movement.
func (m *Model) warnOfSlightMovement(courses []course) {
	if len(courses) != 1 || len(courses[0]) == 0 || len(m.Kinetics.Landmarks) > 100 ||
		!slices.ContainsFunc(movements(courses[0]), func(share float64) bool { return share > 0 && share < 0.01 }) {
		return
	}
	// The forecast is too rough to show so little, so its course is followed again.
	first, fine := courses[0][0], *m.Kinetics
	fine.Tolerance = 1e-7
	solver, states := fine.Solver(), course{first}
	solver.MaxAttempts = 5000
	solver.Visit = func(t float64, c []float64) {
		if t >= min(m.Output.SeriesEvery, m.Time.End/2) { // no output shows an earlier transient
			states = append(states, sample{first.x, t, slices.Clone(c)})
		}
	}
	c := slices.Clone(first.c)
	solver.Begin(m.Absolute(first.x), c)
	if _, converged := solver.Advance(m.Absolute(first.x), first.t, m.Time.End-first.t, c); !converged {
		return
	}
	_, dampings := m.roundingErrors()(first)
	for s, share := range movements(states) {
		if share > 1e-6 && share < 3e-5 && dampings[s]*m.Time.End > 1 {
			m.Kinetics.Slight = append(m.Kinetics.Slight, s)
			m.Caution("slight", "%s moves by only %.1g of its value: the GPU engine's float32 may put that movement off by %.1g%%, and --backend cpu does not",
				m.Species[s].Name, share, 100*0x1p-24/share)
		}
	}
}

// movements gives each species' range as a share of its size.
func movements(c course) (shares []float64) {
	for s := range c[0].c {
		var values particle.Moments
		for _, now := range c {
			values.Add(now.c[s])
		}
		shares = append(shares, (values.Max-values.Min)/max(values.Max, -values.Min))
	}
	return shares
}
