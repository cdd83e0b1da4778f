package reference

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/base/parallel"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/measure"
	"sdpd/internal/model/particle"
)

// Readings gives one for each measure.
func (e *Engine) Readings(time float64) ([]measure.Reading, error) {
	readings := make([]measure.Reading, len(e.Measures))
	for k, m := range e.Measures {
		switch {
		case !measure.Reads(m, time):
		case m.Kind == casefile.Probe:
			readings[k].Near = e.probe(m, time)
		default:
			readings[k] = e.reduce(m, time)
		}
	}
	return readings, e.err
}

// reader makes a function, for one goroutine, that gives a particle's value and whether it counts.
func (e *Engine) reader(m casefile.Measure, time float64) func(i int) (float64, bool) {
	evaluator := formula.Compile(m.Formula, m.Where).Evaluator()
	variables := parallel.Scratch[float64](len(e.Species) + len(casefile.FluidVariables))
	return func(i int) (float64, bool) {
		fluid, density := variables[copy(variables, e.of(e.state.Species, i)):], e.densityOf(i)
		copy(fluid, e.state.Velocity[i][:])
		if fluid[3], fluid[4] = density, e.Fluid.BackgroundPressure; e.Moving {
			fluid[4] = e.Pressure(density) + e.osmoticPressure(i)
		}
		results := evaluator.At(e.place(i), time, variables)
		if !particle.Finite(results[0]) || !particle.Finite(results[1]) {
			return math.NaN(), results[1] != 0
		}
		return results[0], results[1] != 0
	}
}

func (e *Engine) probe(m casefile.Measure, time float64) (near []measure.Neighbour) {
	if e.grid == nil {
		e.sort()
	}
	read, dx := e.reader(m, time), e.Domain.Spacing
	for _, p := range e.grid.around(e.InBox(m.Point), e.bounds, nil) {
		if int(p.j) < e.FluidParticles && math.Sqrt(p.squared) < e.ProbeReach()*dx {
			value, _ := read(int(p.j))
			near = append(near, measure.Neighbour{Offset: particle.Array(r3.Scale(-1/dx, p.r)), Value: value})
		}
	}
	return near
}

// reduce sums in the order of the ids, whatever the number of cores.
func (e *Engine) reduce(m casefile.Measure, time float64) measure.Reading {
	values, counts := make([]float64, e.FluidParticles), make([]bool, e.FluidParticles)
	parallel.For(len(e.workers), len(values), func(_, first, end int) {
		read := e.reader(m, time)
		for i := first; i < end; i++ {
			values[i], counts[i] = read(i)
		}
	})
	r := measure.Reading{Bins: measure.NewBins(max(1, m.Bins)), Least: math.Inf(1), Most: math.Inf(-1)}
	for i, value := range values {
		switch {
		case !counts[i]:
		case m.Kind == casefile.Profile:
			e.addToBins(r.Bins, m.Axis, e.state.Position[i][m.Axis], value)
		default:
			r.Weights[0], r.Sums[0], r.Least, r.Most = r.Weights[0]+1, r.Sums[0]+value, min(r.Least, value), max(r.Most, value)
		}
	}
	return r
}

// addToBins spreads a particle over a spacing, so that bins need not fit the lattice.
// What passes the box's end wraps, or else is mirrored.
func (e *Engine) addToBins(bins measure.Bins, axis int, x, value float64) {
	n := len(bins.Sums)
	perLength := float64(n) / e.Domain.Size[axis]
	width := e.Domain.Spacing * perLength
	low := x*perLength - width/2
	for edge := math.Floor(low); edge < low+width; edge++ {
		overlap, bin := min(edge+1, low+width)-max(edge, low), int(edge)
		if overlap < measure.Sliver*min(1, width) {
			continue
		}
		if e.bounds[axis] {
			bin = min(max(bin, -1-bin), 2*n-1-bin)
		}
		bin = (bin + n) % n
		bins.Weights[bin], bins.Sums[bin] = bins.Weights[bin]+overlap/width, bins.Sums[bin]+overlap/width*value
	}
}
