package kinetics

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model/noise"
)

// Births and deaths from nothing give Poisson's distribution, whether they fire one by one or in leaps.
func TestBirthsAndDeathsArePoissonian(t *testing.T) {
	const samples = 2000
	for births, rate := range map[string]float64{"5": 5, "20000": 20000} {
		firer := (&Network{Molecules: 1, Sensed: []bool{true}, Events: []Event{
			{Propensity: parse(t, births), Change: []casefile.Term{{Count: 1}}},
			{Propensity: parse(t, "A"), Change: []casefile.Term{{Count: -1}}},
		}}).Firer()
		counts := make([]float64, samples)
		for i := range counts {
			random := noise.StepKeys(1, 0, noise.Firing).Stream(uint32(i))
			if outcome, _ := firer.Advance(nowhere, 0, 1, counts[i:i+1], &random); outcome != Done || counts[i] != math.Round(counts[i]) {
				t.Fatalf("the outcome is %v, with %g molecules", outcome, counts[i])
			}
		}
		mean, variance := stat.MeanVariance(counts, nil)
		want := rate * (1 - 1/math.E)
		near(t, "the mean", mean, want, 4*math.Sqrt(want/samples))
		near(t, "the variance", variance, want, 4*want*math.Sqrt((2+1/want)/samples))
	}
}

func TestANegativePropensityIsNamed(t *testing.T) {
	network := &Network{Molecules: 1, Sensed: []bool{true}, Events: []Event{{Propensity: parse(t, "1")}, {Propensity: parse(t, "A - 1")}}}
	random := noise.StepKeys(1, 0, noise.Firing).Stream(0)
	if outcome, event := network.Firer().Advance(nowhere, 0, 1, []float64{0}, &random); outcome != BadPropensity || event != 1 {
		t.Errorf("the outcome is %v, for event %d", outcome, event)
	}
}
