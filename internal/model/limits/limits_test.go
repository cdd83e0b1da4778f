package limits_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"sdpd/internal/model/limits"
	"sdpd/internal/model/modeltest"
)

// amplification is what a step does to a wave that decays as exp(z).
func amplification(shares []float64, z float64) float64 {
	value := 1.0
	for _, share := range shares {
		value = 1 + share*z*value
	}
	return value
}

func TestDiffusionStagesAreStableAndOfSecondOrder(t *testing.T) {
	m, _ := modeltest.Build(t, "species.C.diffusivity=1")
	rate := m.Pace(0, 0).DiffusionRate
	for reach := 0.1; reach <= m.StableReach(); reach += 0.1 {
		shares := m.DiffusionStages(reach / rate)
		modeltest.Close(t, "a slow wave", amplification(shares, -0.01), math.Exp(-0.01), 2e-7)
		for z := 0.0; z >= -reach; z -= 0.01 {
			if kept := math.Abs(amplification(shares, z)); kept > 1 || z < -0.6 && kept > 0.81 {
				t.Fatalf("%v keeps %g of a wave at %g", shares, kept, z)
			}
		}
	}
}

// Lengths and times in other units leave every limit as it is.
func TestLimitsDoNotDependOnUnits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	build := func(length, time float64) []limits.Limit {
		m, _ := modeltest.Build(t, fmt.Sprintf("parameters={L=%v, T=%v}", length, time), modeltest.Channel, "domain={size=['4*L', '4*L'], spacing='L/5'}", "time.end=100*T",
			"fluid={viscosity='L^2/T', sound_speed='9*L/T', kT='0.01*L^4/T^2', acceleration=['L/T^2', 0]}", "species.C={diffusivity='L^2/T', source='sin(t/T)/T'}")
		return m.Pace(0, 0).Limits
	}
	want := build(1, 1)
	for range 5 {
		time := math.Exp(10 * random.NormFloat64())
		for i, limit := range build(math.Exp(8*random.NormFloat64()), time) {
			modeltest.Close(t, limit.Cause, limit.Step/time, want[i].Step, 1e-6)
		}
	}
}

func TestTheControlSettlesBelowTheTolerance(t *testing.T) {
	m, _ := modeltest.Build(t, "species.C.diffusivity=1")
	for _, span := range []float64{1e-7, 10} {
		for range 20 {
			span = m.NextSpan(span, span, 1e4*span*span)
		}
		if span > 0.01 || span < 0.007 {
			t.Errorf("it settles at %g", span)
		}
	}
}
