package noise

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func pair(seed uint64, step int64, i, j uint32) float64 {
	keys := StepKeys(seed, step, Thermal)
	return Centred(keys.Particle(i) * keys.Particle(j))
}

// Each statistic has mean 0, and must be within 4.5 standard errors of it: along
// the steps for fixed ids, and along the ids in a fixed step.
func TestPairNoiseIsWhite(t *testing.T) {
	const samples = 400_000
	type draw func(seed uint64, later int64, i, j uint32) float64
	for name, statistic := range map[string]func(draw) float64{
		"mean":            func(xi draw) float64 { return xi(1, 0, 0, 1) },
		"variance":        func(xi draw) float64 { return math.Pow(xi(1, 0, 0, 1), 2) - 1 },
		"shared particle": func(xi draw) float64 { return xi(1, 0, 0, 1) * xi(1, 0, 0, 2) },
		"shared, squares": func(xi draw) float64 { return (math.Pow(xi(1, 0, 0, 1), 2) - 1) * (math.Pow(xi(1, 0, 1, 375), 2) - 1) },
		"triangle":        func(xi draw) float64 { return xi(1, 0, 0, 1) * xi(1, 0, 1, 2) * xi(1, 0, 2, 0) },
		"square": func(xi draw) float64 {
			return xi(1, 0, 0, 1) * xi(1, 0, 1, 376) * xi(1, 0, 376, 375) * xi(1, 0, 375, 0)
		},
		"same sum of ids":      func(xi draw) float64 { return xi(1, 0, 0, 3) * xi(1, 0, 1, 2) },
		"next step":            func(xi draw) float64 { return xi(1, 0, 0, 1) * xi(1, 1, 0, 1) },
		"next seed":            func(xi draw) float64 { return xi(1, 0, 0, 1) * xi(2, 0, 0, 1) },
		"seed traded for step": func(xi draw) float64 { return xi(1, 1, 0, 1) * xi(2, 0, 0, 1) },
	} {
		for _, alongSteps := range []int64{0, 1} {
			values := make([]float64, samples)
			for n := range values {
				shift := uint32(n) * uint32(1-alongSteps)
				values[n] = statistic(func(seed uint64, later int64, i, j uint32) float64 {
					return pair(seed, int64(n)*alongSteps+later, i+shift, j+shift)
				})
			}
			if mean, deviation := stat.MeanStdDev(values, nil); math.Abs(mean) > 4.5*deviation/math.Sqrt(samples) {
				t.Errorf("%s, along steps %d: %g", name, alongSteps, mean)
			}
		}
	}
}

func TestParticleKeysDiffer(t *testing.T) {
	seen := map[uint32]bool{}
	for id := range uint32(300_000) { // random words would collide about 20 times
		seen[StepKeys(1, 2, Thermal).Particle(id)] = true
	}
	if len(seen) != 300_000 {
		t.Errorf("%d keys", len(seen))
	}
}

func TestCountsFollowTheirDistributions(t *testing.T) {
	const samples = 100_000
	stream := StepKeys(1, 2, Firing).Stream(3)
	for _, c := range []struct {
		draw func() float64
		cdf  func(float64) float64
	}{
		{func() float64 { return stream.Poisson(0.3) }, distuv.Poisson{Lambda: 0.3}.CDF},
		{func() float64 { return stream.Poisson(29) }, distuv.Poisson{Lambda: 29}.CDF},
		{func() float64 { return stream.Poisson(31) }, distuv.Poisson{Lambda: 31}.CDF},
		{func() float64 { return stream.Binomial(7, 0.8) }, distuv.Binomial{N: 7, P: 0.8}.CDF},
		{func() float64 { return stream.Binomial(200, 0.2) }, distuv.Binomial{N: 200, P: 0.2}.CDF},
	} {
		var counts [200]float64
		for range samples {
			counts[int(c.draw())]++
		}
		below := 0.0
		for k, count := range counts {
			// Kolmogorov's bound at a level of 0.001.
			if below += count / samples; math.Abs(below-c.cdf(float64(k))) > 1.95/math.Sqrt(samples) {
				t.Fatalf("P(count <= %d) is %g, want %g", k, below, c.cdf(float64(k)))
			}
		}
	}
}
