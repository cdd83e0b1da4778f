package measure

import (
	"math"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model/particle"
)

// CoatColumns gives the surface species' columns of the series.
func (m *Model) CoatColumns(coat *particle.Coat) (values []float64) {
	for _, c := range m.Coating.Moments(coat) {
		values = append(values, c.Mean, c.Variance(), c.Min, c.Max)
	}
	return values
}

// ReadCoat fills in the readings of the measures of surface species. A patch counts as its area over a particle's volume.
func (m *Model) ReadCoat(readings []Reading, coat *particle.Coat, time float64) {
	for i, measure := range m.Measures {
		if measure.Coat == nil {
			continue
		}
		values, counts := m.Coating.Evaluate(coat, measure.Coat.Value, time), m.Coating.Evaluate(coat, measure.Coat.Where, time)
		r := Reading{Bins: NewBins(max(1, measure.Bins)), Least: math.Inf(1), Most: math.Inf(-1)}
		for k, p := range m.Coating.Patches {
			if !measure.Coat.On.Has(p.Surface) || !particle.Finite(values[k]) || !particle.Finite(counts[k]) {
				values[k] = math.NaN()
			}
			if measure.Coat.On.Has(p.Surface) && counts[k] != 0 {
				m.addPatch(&r, measure, k, values[k])
			}
		}
		if measure.Kind == casefile.Probe {
			r.Near = []Neighbour{{Value: m.probeCoat(values, measure.Point)}}
		}
		readings[i] = r
	}
}

// addPatch spreads it evenly over the bins that it spans.
func (m *Model) addPatch(r *Reading, measure casefile.Measure, patch int, value float64) {
	p, a, bins := m.Coating.Patches[patch], measure.Axis, len(r.Sums)
	perLength := float64(bins) / m.Domain.Size[a]
	width := max(Sliver, math.Sqrt(max(0, 1-p.Normal[a]*p.Normal[a]))) * m.Domain.Spacing * perLength
	low := p.Position[a]*perLength - width/2
	for edge := math.Floor(low); edge < low+width; edge++ {
		part, bin := (min(edge+1, low+width)-max(edge, low))/width, (int(edge)+bins)%bins
		if m.Bounded(a) {
			bin = max(0, min(int(edge), bins-1))
		}
		if weight := part * p.Area / m.Volume; part > 1e-9 {
			r.Weights[bin], r.Sums[bin] = r.Weights[bin]+weight, r.Sums[bin]+weight*value
		}
	}
	r.Least, r.Most = min(r.Least, value), max(r.Most, value)
}

// probeCoat reads the surface within a spacing of a point, which may lie a little inside a solid.
func (m *Model) probeCoat(values []float64, point particle.Vector) float64 {
	x := m.InBox(point)
	if m.Geometry != nil {
		sunk, normal := max(0, -m.DepthAt(x)), m.NormalAt(x)
		for a := range x {
			x[a] += sunk * normal[a]
		}
	}
	return m.Coating.Interpolate(values, x, m.Domain.Spacing)
}

func (m *Model) checkCoatMeasure(measure casefile.Measure) error {
	if measure.Kind != casefile.Probe {
		return nil
	}
	if err := m.checkProbe(measure); err != nil {
		return err
	}
	marks := slices.Repeat([]float64{math.NaN()}, len(m.Coating.Patches))
	for k, p := range m.Coating.Patches {
		if measure.Coat.On.Has(p.Surface) {
			marks[k] = 1
		}
	}
	if math.IsNaN(m.probeCoat(marks, measure.Point)) {
		return m.Problem(measure.Key()+".at", "%s is not within a spacing of the surface that its species live on", m.Describe(m.InBox(measure.Point)))
	}
	return nil
}
