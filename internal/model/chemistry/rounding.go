package chemistry

import (
	"math"
	"slices"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

const (
	usualRounding = 0x1p-26 // of float32: a quarter of the largest
	leastMovement = 1e-6    // of a species' value; less is a steady state
	// An error of more than this many times its size means that a species is 0 but for the rounding of float64.
	beyondItself = 1e6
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
				values[i] *= usualRounding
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
				if share := errors[s] / peaks[s]; share > worst && share < beyondItself {
					worst, culprit = share, s
				}
			}
		}
	}
	if shown := m.followFinely(courses); shown != nil {
		m.warnOfSlightMovement(shown)
		courses = []course{shown}
	}
	m.warnOfRules(slices.Concat(courses...))
	if worst > 1e-3 {
		m.Caution("rounding", "the rate of %s is a small difference of large terms: the GPU engine's float32 may put it off by %.2g%% of its size, and --backend cpu does not",
			m.Species[culprit].Name, 100*worst)
	}
}

// followFinely follows a well-mixed case again where it may move too little for the forecast
// to show. It gives the states that an output may show, or nil.
func (m *Model) followFinely(courses []course) course {
	if len(courses) != 1 || len(courses[0]) == 0 || len(m.Kinetics.Landmarks) > 100 || m.Assignments() == nil &&
		!slices.ContainsFunc(movements(courses[0]), func(share float64) bool { return share > 0 && share < 0.01 }) {
		return nil
	}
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
		return nil
	}
	return states
}

// warnOfSlightMovement names a species that its own rate sees, and that moves by only
// the last digits of float32.
func (m *Model) warnOfSlightMovement(states course) {
	_, dampings := m.roundingErrors()(states[0])
	for s, share := range movements(states) {
		if share > leastMovement && share < 3e-5 && dampings[s]*m.Time.End > 1 {
			m.Kinetics.Slight = append(m.Kinetics.Slight, s)
			m.Caution("slight", "%s moves by only %.1g of its value: the GPU engine's float32 may put that movement off by %.1g%%, and --backend cpu does not",
				m.Species[s].Name, share, 100*0x1p-24/share)
		}
	}
}

// warnOfRules names a species whose rule rounds by much of the species' range, or of its value if it is steady.
func (m *Model) warnOfRules(states []sample) {
	for _, species := range m.Species {
		if species.Assigned == nil || species.Assigned.IsConstant() {
			continue
		}
		e := formula.Compile(species.Assigned).Evaluator()
		var values particle.Moments
		for _, now := range states {
			values.Add(e.At(m.Absolute(now.x), now.t, now.c)[0])
		}
		scale, what := values.Max-values.Min, "range"
		if size := max(values.Max, -values.Min); scale <= leastMovement*size {
			scale, what = size, "value"
		}
		if share := usualRounding * m.peakAlong(states, species.Assigned.Rounding(m.Time.End)) / scale; share > 1e-3 && share < beyondItself {
			m.Caution("rule", "the rule for %s has terms far larger than its %s: the GPU engine's float32 may put it off by %.2g%% of that, and --backend cpu does not",
				species.Name, what, 100*share)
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
