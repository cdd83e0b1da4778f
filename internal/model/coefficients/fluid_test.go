package coefficients_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"sdpd/internal/model/modeltest"
)

// In the continuum, a and b give eta = a/2 + b/(2 (D+2)) and zeta = b/(D+2) - eta (D-2)/D.
func TestFrictionGivesTheViscosities(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 20 {
		dim, eta := float64(2+trial%2), math.Exp(5*random.NormFloat64())
		zeta := random.Float64() * (dim + 2) / dim * eta
		m, _ := modeltest.Build(t, "domain.size="+[]string{"[2, 2]", "[2, 2, 2]"}[trial%2], fmt.Sprintf("fluid={viscosity=%v, bulk_viscosity=%v}", eta, zeta))
		modeltest.Close(t, "the viscosity", m.FrictionA/2+m.FrictionB/(2*(dim+2)), eta, 1e-12)
		modeltest.Close(t, "the bulk viscosity", m.FrictionB/(dim+2)-eta*(dim-2)/dim, zeta, 1e-9)
	}
}

func TestTheLatticeRestsAtZeroPressure(t *testing.T) {
	m, _ := modeltest.Build(t, "fluid={density=1000, sound_speed=3}")
	if p := m.Pressure(m.RestDensity()); p != 0 {
		t.Errorf("the pressure is %g", p)
	}
	modeltest.Close(t, "dp/drho", (m.Pressure(m.RestDensity()+1e-3)-m.Pressure(m.RestDensity()-1e-3))/2e-3, 9, 1e-3)
}
