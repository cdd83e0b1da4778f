package start_test

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/model/modeltest"
	"sdpd/internal/model/particle"
)

func TestThermalVelocitiesHoldKTAndNoMomentum(t *testing.T) {
	for seed := range 5 {
		m, state := modeltest.Build(t, "fluid={kT=0.3, density=7, velocity=[2, 0]}", fmt.Sprint("time.seed=", seed))
		var s particle.Statistics
		for _, v := range state.Velocity {
			s.AddParticle(v, 0)
		}
		modeltest.Close(t, "the temperature", m.Temperature(s), 0.3, 1e-12)
		modeltest.Close(t, "the momentum", m.Momentum(s, 0), 7*64*2, 1e-12)
		modeltest.Close(t, "the flow without heat", m.StartingFlow.Speed, 2, 1e-12)
	}
}

func TestRoundingToMoleculesKeepsTheMean(t *testing.T) {
	_, state := modeltest.Build(t, "domain.size=[30, 30]", "chemistry.molecules=2", "species.A.initial=0.15")
	modeltest.Close(t, "the mean", stat.Mean(state.Species, nil), 0.15, 0.04)
	if values := slices.Compact(slices.Sorted(slices.Values(state.Species))); !slices.Equal(values, []float64{0, 0.5}) {
		t.Errorf("the values are %v", values)
	}
}

func TestTheSchemeIsShiftedWhereAnAthermalFluidMoves(t *testing.T) {
	for fluid, want := range map[string]string{
		"{}": "sdpd", "{kT=1, velocity=[1, 0]}": "sdpd", "{velocity=[1, 0], scheme='SDPD'}": "sdpd",
		"{velocity=[1, 0]}": "shifted", "{acceleration=[0, 't']}": "shifted",
	} {
		if m, _ := modeltest.Build(t, "fluid="+fluid); m.Fluid.Scheme != want || m.Shifted != (want == "shifted") {
			t.Errorf("%s has the scheme %s", fluid, m.Fluid.Scheme)
		}
	}
}
