package chemistry

import (
	"math"
	"slices"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/kinetics"
)

// A course is the states that the reactions take one sample through, with no transport.
type course []sample

// maxLandmarks is more pulses than a run can stop for in reasonable time.
const maxLandmarks = 100_000

// forecast follows the reactions of the starting samples, and from what they do
// sets the sizes of the species and the scales of the solver. It returns all
// the states that it has seen.
func (m *Model) forecast(starts []sample, mean sample) []sample {
	k, startSizes := m.Kinetics, slices.Clone(m.Sizes)
	m.findLandmarks(k)
	k.Stiff, k.Tolerance, k.Needs = true, 1e-3, make([]float64, len(m.Species))
	k.Peaks = m.orLargest(m.Sizes)
	m.setFloors(starts, k.Peaks)
	// Values far below a floor come out wrong, so floors that fall call for another look.
	const looks = 4
	for look := 1; ; look++ {
		used, courses := slices.Clone(k.Floors), m.followAll(starts, startSizes)
		samples := slices.Concat(starts, slices.Concat(courses...))
		m.Sizes = slices.Clone(startSizes)
		m.completeSizes(samples)
		m.liftSizesAboveRounding(starts)
		for s, peak := range largest(samples, len(m.Species), math.Inf(1)) {
			k.Peaks[s] = max(peak, m.Sizes[s])
		}
		m.setFloors(starts, m.Sizes)
		m.lowerFloorsToNeeds(courses, mean)
		settled := true
		for s, floor := range k.Floors {
			settled = settled && floor > 1e-3*used[s]
		}
		if settled || look == looks {
			m.findLasting(courses)
			m.warnOfRounding(courses)
			return samples
		}
		for s, need := range k.Needs {
			if need > 0 && need < used[s] {
				k.Floors[s] = min(used[s], max(1e-60*need, tiniest)) // the true depth is not yet known
			}
		}
	}
}

// tiniest is the lowest floor, with room below it for the tolerance.
const tiniest = 1e-280

func (m *Model) findLandmarks(k *kinetics.System) {
	formulas := k.Sources
	if k.Events != nil {
		formulas = slices.Concat(formulas, k.Events.SideFormulas())
	}
	times, complete := formula.Landmarks(formulas, m.Time.End, maxLandmarks)
	if !complete {
		m.Caution("pulses", "the reactions' formulas of time turn or jump over %d times, too often to stop at each; give a time.step that is shorter than any pulse", maxLandmarks)
		return
	}
	// The stiff solver sees only the ends of a step, and a pulse may be off at both.
	k.Landmarks = append(k.Landmarks, withMidpoints(times)...)
}

// setFloors puts each floor far below the species' size, and below any trace
// that it starts with, since a trace may grow.
func (m *Model) setFloors(starts []sample, sizes []float64) {
	m.Kinetics.Floors = make([]float64, len(sizes))
	for s, size := range sizes {
		floor := 1e-4 * size
		for _, sample := range starts {
			if trace := math.Abs(sample.c[s]); trace > 0 {
				floor = min(floor, max(trace, 1e-12*size))
			}
		}
		m.Kinetics.Floors[s] = max(floor, tiniest)
	}
}

// followAll gives the course of each start that differs from the others.
func (m *Model) followAll(starts []sample, startSizes []float64) (courses []course) {
	var distinct []sample
	placed := m.Kinetics.Placed()
	for _, start := range starts {
		if placed || !slices.ContainsFunc(distinct, func(s sample) bool { return slices.Equal(s.c, start.c) }) {
			distinct = append(distinct, start)
		}
	}
	const allSteps, leastSteps = 20_000, 300
	solver := m.Kinetics.Solver()
	for _, start := range distinct {
		courses = append(courses, m.follow(solver, start, startSizes, max(leastSteps, allSteps/len(distinct))))
	}
	return courses
}

// follow is a rough look ahead, which stops early where the reactions take more
// than the given steps, or run away.
func (m *Model) follow(solver *kinetics.Solver, start sample, startSizes []float64, steps int) course {
	const runaway = 1e36 // transport may hold back such growth, and sizes that expect it would drown the true values
	seen, c := course{start}, slices.Clone(start.c)
	solver.MaxAttempts = steps
	solver.Visit = func(t float64, c []float64) {
		for s, value := range c {
			if m.transports() && startSizes[s] > 0 && math.Abs(value) > runaway*startSizes[s] {
				steps = 0
			}
		}
		if len(seen) <= steps {
			seen = append(seen, sample{start.x, t, slices.Clone(c)})
		}
	}
	from := 0.0
	solver.Begin(m.Absolute(start.x), c)
	for _, until := range []float64{m.Time.End / 100, m.Time.End} {
		for t, width := range m.Kinetics.Pieces(from, until-from) {
			if _, converged := solver.Advance(m.Absolute(start.x), t, width, c); !converged || len(seen) > steps {
				return seen
			}
		}
		from = until
	}
	return seen
}

// findLasting trusts only a forecast that is whole, and that nothing can undo.
func (m *Model) findLasting(courses []course) {
	whole := !slices.ContainsFunc(courses, func(c course) bool { return c[len(c)-1].t < 0.999*m.Time.End })
	samples := slices.Concat(courses...)
	for s, size := range m.Sizes {
		fades := slices.ContainsFunc(samples, func(now sample) bool { return now.c[s] < 1e-3*size })
		m.Kinetics.Lasting = append(m.Kinetics.Lasting, whole && !fades && len(m.Events) == 0 && !m.Refills() && !m.HasFlux() && !m.Coating.Changes(s))
	}
}

func (m *Model) transports() bool { return m.Diffuses() || m.Refills() }

// withMidpoints puts one between each two times.
func withMidpoints(times []float64) (all []float64) {
	for i, t := range times {
		if i > 0 {
			all = append(all, (times[i-1]+t)/2)
		}
		all = append(all, t)
	}
	return all
}
