package flow

import (
	"sdpd/internal/input/formula"
	"sdpd/internal/model/start"
)

// startingFluidities gives Fluid.Viscosity over that of the particle which belongs on a site.
func (m *Model) startingFluidities(state *start.State) func(site int) float64 {
	if !m.ViscosityVaries() {
		return func(int) float64 { return 1 }
	}
	e, bySite := formula.Compile(m.Fluid.ViscosityFormula).Evaluator(), make([]float32, m.Particles)
	for p := range state.Fluid() {
		bySite[m.SiteOf(p.ID)] = float32(m.Fluid.Viscosity / e.At(m.Absolute(p.Position), 0, p.Species)[0])
	}
	return func(site int) float64 { return float64(bySite[site]) }
}
