package compute

import (
	"sdpd/gpu"
	"sdpd/internal/model"
	"sdpd/internal/model/kinetics"
	"sdpd/internal/model/noise"
)

// React advances the reactions. Mild kinetics take one dispatch and no wait.
func (e *Engine) React(span model.Span) {
	e.begin(span.End())
	e.settle()
	name, lastPass := "react", uint32(kinetics.MaxAttempts/e.attempts())
	if e.Network != nil {
		name = "fire"
	}
	for pass := uint32(0); ; pass++ {
		e.each(name, e.keyArgs(span.Step, noise.Firing, e.timeArg("time", span.Start), e.timeArg("span", span.Width),
			gpu.Uint("pass", pass), gpu.Uint("lastPass", lastPass))...)
		if !e.keepProgress {
			return
		}
		if e.readStatus() <= pass {
			gpu.Write(e.status, 1, []uint32{0})
			return
		}
	}
}

// Assign works out the species that are given by a rule.
func (e *Engine) Assign(time float64) {
	e.begin(time)
	e.settle()
	e.each("assign", e.timeArg("time", time))
}

// minTolerance is the tightest that the rounding of float32 sources lets a step meet.
const minTolerance = 1e-6

func (w *writer) reactionSettings(d *defines) {
	d.flag("STIFF", w.Kinetics != nil && w.Kinetics.Stiff)
	d.condition("RESUMES", w.keepProgress)
	d.whole("ATTEMPTS", w.attempts())
	d.number("TOLERANCE", max(minTolerance, w.Chemistry.Tolerance))
	d.number("LEAP_SHARE", kinetics.LeapShare)
	d.number("LEAP_WORTH", kinetics.LeapWorth)
}

// attempts is the number of reaction steps in one dispatch that keeps within
// the loop budget, even if no loop over groups or events is unrolled.
func (w *writer) attempts() int {
	loops := 20 * w.groups
	if w.Network != nil {
		loops += 70 * len(w.Network.Events)
	}
	if w.keepProgress {
		return max(1, min(256, loopBudget/loops))
	}
	return loopBudget / loops
}

// resumesReactions reports whether a span of reactions may need several dispatches.
func resumesReactions(m *model.Model) bool {
	return m.Network != nil || m.Kinetics != nil && m.Kinetics.Stiff
}

// checkSolverSize refuses a stiff solver that no driver would compile in reasonable time.
func (e *Engine) checkSolverSize() error {
	const maxOperations = 20_000
	if e.Kinetics != nil && e.Kinetics.Stiff && e.planElimination().operations > maxOperations {
		return e.Problem("reactions", "the network is stiff, and too densely coupled for the GPU engine: "+
			"its matrix takes over %d operations to factor; use --backend cpu", maxOperations)
	}
	return nil
}
