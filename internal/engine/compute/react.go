package compute

import (
	"fmt"
	"slices"

	"sdpd/gpu"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model"
	"sdpd/internal/model/kinetics"
	"sdpd/internal/model/noise"
)

// React advances the reactions.
func (e *Engine) React(span model.Span) {
	e.begin(span.End())
	e.settle()
	if e.Network != nil {
		e.react(variant{pass: "fire"}, span.Step, kinetics.Stretch{Start: span.Start, Width: span.Width}, e.species, e.triggers)
		return
	}
	for s := range e.Kinetics.Stretches(span.Start, span.Width) {
		if s.Width == 0 && len(e.Events) > 0 {
			e.fireAtStart(s)
			continue
		}
		e.react(variant{pass: "react"}, span.Step, s, e.species, e.triggers,
			e.species.texture("rates"), flagArg("fresh", false), flagArg("lastStage", true)) // which it does not read
	}
}

func (e *Engine) lastPass() uint32 { return uint32(kinetics.MaxAttempts / e.attempts()) }

// react queues the passes of one update. Mild kinetics always take one.
func (e *Engine) react(v variant, step int64, span kinetics.Stretch, into, triggers array, args ...gpu.Arg) {
	start, passes := span.Start/e.time, 1+e.extraPasses
	args = slices.Concat(args, e.stretchArgs(span), e.keyArgs(step, noise.Firing, gpu.Float("time", start), gpu.Float("timeResidual", start-float64(float32(start))),
		e.timeArg("span", span.Width), gpu.Uint("lastPass", e.lastPass())))
	for pass := range passes {
		for _, b := range e.bandsOf(v) {
			e.dispatch(v, b.first, b.end, b.args(e, slices.Concat(args, passArgs(pass, passes), b.reactionArgs(into, triggers))...)...)
			if e.keepProgress && e.err == nil && pass+1 == passes {
				e.calls[len(e.calls)-1].passes = passes
			}
		}
	}
	e.ticket++
}

func (b band) reactionArgs(into, triggers array) []gpu.Arg {
	if triggers.words == 0 {
		return []gpu.Arg{b.storage(into, "Species")}
	}
	return []gpu.Arg{b.storage(into, "Species"), b.storage(triggers, "Triggers")}
}

// reactAlong takes the species through a span into another array, by their reactions
// and by constant rates of diffusion. All but the last stage only predict.
func (e *Engine) reactAlong(span model.Span, rates, into array, last bool) {
	fresh, triggers := true, e.predictedTriggers
	if last {
		triggers = e.triggers
	}
	for s := range e.Kinetics.Stretches(span.Start, span.Width) {
		e.react(variant{pass: "react", along: true}, 0, s, into, triggers,
			rates.texture("rates"), flagArg("fresh", fresh), flagArg("lastStage", last))
		fresh = false
	}
}

// Assign works out the species that are given by a rule.
func (e *Engine) Assign(time float64) {
	e.begin(time)
	e.settle()
	for _, b := range e.bands() {
		e.dispatch(variant{pass: "assign"}, b.first, b.end, b.args(e, e.timeArg("time", time))...)
	}
}

// minTolerance is the tightest that the rounding of float32 sources lets a step meet.
const minTolerance = 1e-6

func (w *writer) reactionSettings(d *defines) {
	d.flag("STIFF", w.Kinetics != nil && w.Kinetics.Stiff)
	d.flag("REFINES", w.Kinetics != nil && len(w.Kinetics.Slight) > 0)
	d.flag("HAS_EVENTS", len(w.Events) > 0)
	d.condition("RESUMES", w.keepProgress)
	d.whole("ATTEMPTS", w.attempts())
	d.number("TOLERANCE", max(minTolerance, w.Chemistry.Tolerance))
	d.number("STALLING_ERROR", kinetics.StallingError)
	d.number("LEAP_SHARE", kinetics.LeapShare)
	d.number("LEAP_WORTH", kinetics.LeapWorth)
}

// attempts is the number of reaction steps in one dispatch that keeps within
// the loop budget, even if no loop over groups or events is unrolled.
func (w *writer) attempts() int {
	loops := 42 * w.groups
	if w.Network != nil {
		loops += 70 * len(w.Network.Events)
	}
	if w.Kinetics != nil && len(w.Kinetics.Slight) > 0 {
		loops += 9 * w.groups
	}
	if len(w.Events) > 0 {
		loops += 4*w.groups + 4
	}
	if w.keepProgress {
		return max(1, min(256, loopBudget/loops))
	}
	return loopBudget / loops
}

// resumesReactions reports whether a span of reactions may need several dispatches.
func resumesReactions(m *model.Model) bool {
	k := m.Kinetics
	if k == nil {
		return m.Network != nil
	}
	const mild = 2                         // rate times step
	fewSpans := !m.Moving && !m.Diffuses() // so keeping their progress costs nothing
	return k.Stiff || k.Events != nil || fewSpans || k.Uses(formula.T) || m.Reaction*m.FirstStep() > mild || m.Chemistry.Solver == casefile.ExplicitSolver ||
		len(m.Species) > 32 // for so many, one dispatch has room for few steps
}

// checkSolverSize refuses a stiff solver that no driver would compile in
// reasonable time, and a species whose values float32 cannot span.
func (e *Engine) checkSolverSize() error {
	const maxOperations = 20_000
	if e.Kinetics == nil {
		return nil
	}
	if e.Kinetics.Stiff && e.Kinetics.PlanElimination().Operations > maxOperations {
		return e.Problem("reactions", "the network is stiff, and too densely coupled for the GPU engine: "+
			"its matrix takes over %d operations to factor; use --backend cpu", maxOperations)
	}
	for s, need := range e.Kinetics.Needs {
		if size := e.Sizes[s]; need > 0 && size > mostInUnits*e.speciesUnits[s] {
			return e.Problem("species."+e.Species[s].Name, "its values matter from %.2g down to %.2g, "+
				"which is more than the GPU engine's float32 spans; use --backend cpu", size, need)
		}
	}
	return nil
}

// Fault adds to the model's account of a failure that float32 may be its cause.
func (e *Engine) Fault(kind model.FaultKind, index int, time float64) error {
	err := e.Model.Fault(kind, index, time)
	if ofEvent := index >= len(e.Species) && index < len(e.Species)+len(e.Events); kind == model.NoConvergence && !ofEvent || kind == model.SpeciesBlewUp {
		return fmt.Errorf("%w. If the case is sound, it needs more range or digits than the GPU engine's float32 has: use --backend cpu", err)
	}
	return err
}
