package compute

import (
	"slices"

	"sdpd/gpu"
	"sdpd/internal/model"
	"sdpd/internal/model/limits"
	"sdpd/internal/model/noise"
)

// Refill gives new species to the particles that have crossed an inlet's axis.
func (e *Engine) Refill(span model.Span) {
	e.begin(span.Start)
	e.settle()
	e.refresh(e.species, e.laps)
	species, laps := e.borrow(e.species), e.borrow(e.laps)
	e.each("refill", e.keyArgs(span.Step, noise.Refill, e.timeArg("time", span.Start), species.storage("NewSpecies"), laps.storage("NewLaps"))...)
	e.tallyRefill(species)
	e.replace(&e.species, species)
	e.replace(&e.laps, laps)
}

// Diffuse moves the species between particles and through surfaces. In a balanced
// step, each stage leaves its rates for the reactions to take along.
func (e *Engine) Diffuse(span model.Span) {
	e.begin(span.End())
	e.settle()
	if e.Chemistry.Molecules > 0 {
		e.jump(span)
		return
	}
	current, reached, shares := e.species, 0.0, e.DiffusionStages(span.Width)
	spares := [2]array{e.borrow(e.species), e.borrow(e.species)}
	for stage, share := range shares {
		if e.refresh(current); share == 1 {
			e.tallyPassage(current, current, span.Start+reached*span.Width, span.Width)
		}
		next, other, reacts := spares[stage%2], spares[1-stage%2], e.Balanced && (share == 1 || !e.Gentle)
		if e.Balanced && !e.Gentle {
			next, other = spares[0], spares[1]
		}
		offers := e.reactOnSurfaces(current, span.Start+reached*span.Width, model.Span{Start: span.Start, Width: share * span.Width}, share == 1)
		for _, b := range e.bands() {
			args := b.args(e, current.texture("current"), b.storage(next, "NewSpecies"),
				e.timeArg("time", span.Start+reached*span.Width), e.timeArg("advance", share*span.Width), flagArg("lastStage", share == 1),
				gpu.Uint("stage", uint32(stage)), gpu.Float("errorWeight", limits.ErrorWeight(shares)))
			if args = append(args, offers...); e.resting {
				e.diffuseLattice(b, share == 1, args)
			} else {
				e.eachPair("diffuse", args...)
			}
		}
		if current, reached = next, share; reacts {
			current = other
			e.reactAlong(model.Span{Start: span.Start, Width: share * span.Width}, next, current, share == 1)
		}
	}
	e.spares = append(e.spares, spares[1-slices.Index(spares[:], current)])
	e.replace(&e.species, current)
}

// jump keeps its tallies in the residuals, which whole numbers do not need.
func (e *Engine) jump(span model.Span) {
	e.refresh(e.species)
	arrivals, traded := e.residuals.storage("Arrivals"), e.borrow(e.species)
	for s := range e.Species {
		if e.Travels(s) {
			e.eachTile("jump", 1, e.keyArgs(span.Step, noise.Jumps+noise.Purpose(s), arrivals, traded.storage("Traded"), e.species.texture("current"),
				gpu.Uint("jumper", uint32(s)), e.timeArg("time", span.Start+span.Width/2), e.timeArg("dt", span.Width))...)
		}
	}
	e.tallyPassage(e.species, traded, span.Start+span.Width/2, span.Width)
	e.spares = append(e.spares, traded)
	e.land(e.residuals, stretch{e.first, e.end})
	if e.world.Size() > 1 {
		e.returnArrivals()
	}
}

func (e *Engine) land(tallies array, on stretch) {
	e.dispatch(variant{pass: "land"}, on.first*tallies.words, on.end*tallies.words, tallies.storage("Arrivals"))
}
