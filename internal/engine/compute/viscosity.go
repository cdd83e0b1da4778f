package compute

import (
	"sdpd/gpu"
	"sdpd/internal/input/formula"
	"sdpd/internal/model"
)

// planViscosity makes room for each particle's, if it varies.
func (l *layout) planViscosity(m *model.Model) {
	if m.ViscosityVaries() {
		l.fluidityWords = 1
	}
}

func (w *writer) defineViscosity() {
	w.define("float", "relativeViscosity", []float64{w.Fluid.Viscosity}, func() []*formula.Node {
		return []*formula.Node{w.Fluid.ViscosityFormula}
	})
}

// findViscosities follows a sort, and serves the pair passes until the next.
func (e *Engine) findViscosities(time, step float64) {
	if e.ViscosityVaries() {
		e.each("viscosity", e.timeArg("time", time), gpu.Float("ceiling", e.ViscosityCeiling(step)/e.Fluid.Viscosity),
			gpu.Float("gapViscosity", e.GapViscosity(step)), e.fluidities.storage("NewFluidities"))
		e.refresh(e.fluidities)
	}
}
