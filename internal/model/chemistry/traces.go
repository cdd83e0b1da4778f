package chemistry

import (
	"math"
	"slices"
)

// lowerFloorsToNeeds finds the values below the floors that bear on the result,
// and puts the floors under them.
func (m *Model) lowerFloorsToNeeds(courses []course, mean sample) {
	k := m.Kinetics
	finder, lowest := m.newTraceFinder(), slices.Clone(k.Floors)
	clear(k.Needs)
	for _, c := range courses {
		isMean := slices.Equal(c[0].c, mean.c)
		for s, need := range finder.needsOf(c) {
			lowest[s] = min(lowest[s], max(need, tiniest))
			// Diffusion fills in a trace that lies beside larger values.
			if need < math.Inf(1) && (isMean || !m.Travels(s)) && (k.Needs[s] == 0 || need < k.Needs[s]) {
				k.Needs[s] = need
			}
		}
	}
	k.Floors = lowest
}

// A traceFinder tells which tiny values matter in a sample.
type traceFinder struct {
	*Model
	slopes   jacobian
	jacobian [][]float64 // at the sample in hand
}

func (m *Model) newTraceFinder() *traceFinder {
	f := &traceFinder{Model: m, slopes: m.newJacobian()}
	for range m.Species {
		f.jacobian = append(f.jacobian, make([]float64, len(m.Species)))
	}
	return f
}

// needsOf gives the least value of each species that matters in a course, or infinity.
func (f *traceFinder) needsOf(c course) []float64 {
	k, n := f.Kinetics, len(f.Species)
	needs, later := slices.Repeat([]float64{math.Inf(1)}, n), make([]float64, n)
	for _, now := range slices.Backward(thin(c, 1000)) {
		var traces []int
		for s, value := range now.c {
			if later[s] = max(later[s], math.Abs(value)); value != 0 && math.Abs(value) < k.Floors[s] {
				traces = append(traces, s)
			}
		}
		if len(traces) == 0 {
			continue
		}
		sources, entries := f.slopes.at(f.Absolute(now.x), now)
		for i, place := range f.slopes.places {
			f.jacobian[place.row][place.column] = entries[i]
		}
		breeding := f.breeding(traces)
		for _, s := range traces {
			bred := 0.0
			for _, other := range breeding {
				bred += math.Abs(f.jacobian[s][other] * now.c[other])
			}
			seeds := slices.Contains(breeding, s) && bred > math.Abs(sources[s])/2 && later[s] > 1e-4*k.Peaks[s]
			if seeds || f.steers(s, now.c[s]) {
				needs[s] = min(needs[s], math.Abs(now.c[s]))
			}
		}
	}
	// A trace may have to fall, or wait, before it grows, and must be kept meanwhile.
	for s, need := range needs {
		if start := math.Abs(c[0].c[s]); need < math.Inf(1) && start > 0 {
			needs[s] = min(need, start)
		}
	}
	return needs
}

// steers reports whether another species feels the digits of a tiny value, as
// through a ratio, a logarithm or a huge rate constant.
func (f *traceFinder) steers(s int, value float64) bool {
	for i, row := range f.jacobian {
		if i != s && math.Abs(row[s]*value) > 1e-3*f.Kinetics.Peaks[i]*(1/f.Time.End+math.Abs(row[i])) {
			return true
		}
	}
	return false
}

// breeding gives the traces that grow by making more of themselves, alone or in
// a loop. Eliminating shift - J among them then meets a pivot that is not positive.
func (f *traceFinder) breeding(traces []int) (found []int) {
	a := make([][]float64, len(traces))
	for i, s := range traces {
		for _, other := range traces {
			a[i] = append(a[i], -f.jacobian[s][other])
		}
		a[i][i] += 1 / f.Time.End
	}
	for p, pivotRow := range a {
		if !(pivotRow[p] > 0) {
			found = append(found, f.loopThrough(traces[p], traces)...)
			continue
		}
		for _, row := range a[p+1:] {
			if factor := row[p] / pivotRow[p]; factor != 0 {
				for j := p + 1; j < len(row); j++ {
					row[j] -= factor * pivotRow[j]
				}
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(found)))
}

// loopThrough lists a species, and those among others that both feed it and are fed by it.
func (f *traceFinder) loopThrough(s int, among []int) []int {
	linked := func(link func(from, to int) float64) []int {
		reached := []int{s}
		for i := 0; i < len(reached); i++ {
			for _, other := range among {
				if link(reached[i], other) > 0 && !slices.Contains(reached, other) {
					reached = append(reached, other)
				}
			}
		}
		return reached
	}
	fed := linked(func(from, to int) float64 { return f.jacobian[to][from] })
	feeding := linked(func(from, to int) float64 { return f.jacobian[from][to] })
	return slices.DeleteFunc(fed, func(other int) bool { return !slices.Contains(feeding, other) })
}
