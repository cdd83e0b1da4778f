package particle

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestMergedMomentsAreThoseOfAllValues(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		values, cut := make([]float64, 2+random.IntN(40)), random.IntN(3)
		var parts [2]Moments
		for i := range values {
			values[i] = 1e6 + random.NormFloat64()
			parts[min(1, i/(cut+1))].Add(values[i])
		}
		parts[0].Merge(parts[1])
		mean, variance := stat.PopMeanVariance(values, nil)
		if m := parts[0]; math.Abs(m.Mean-mean) > 1e-8 || math.Abs(m.Variance()-variance) > 1e-8 || m.Min != slices.Min(values) || m.Max != slices.Max(values) {
			t.Fatalf("got %+v for %v", m, values)
		}
	}
}
