package compute

import (
	"sdpd/gpu"
	"sdpd/internal/model"
	"sdpd/internal/model/noise"
)

// Accelerate works out the forces at the span's start.
func (e *Engine) Accelerate(span model.Span) {
	e.begin(span.Start)
	e.findBodyDepths()
	e.density(span.Step)
	e.refresh(e.velocities)
	e.findViscosities(span.Start, span.Width)
	e.primeBodies(span.Start)
	e.force(span.Start, span.Width, e.inflowArgs(span.Width, false, gpu.Float("dt", 0), gpu.Float("dither", 0))...)
	e.kickBodies(span.Start, span.Width, 0, 0)
}

// Flow takes one velocity Verlet step.
func (e *Engine) Flow(span model.Span) {
	e.begin(span.End())
	dt := e.timeArg("dt", span.Width)
	e.planRecycling(span.Start)
	e.advanceBodies(span)
	e.drift(e.inflowArgs(span.Width, true, dt, gpu.Float("dither", noise.Dither(span.Step)))...)
	e.findBodyDepths()
	e.findViscosities(span.End(), span.Width)
	if e.Shifted {
		e.continuity(dt, span)
	} else {
		e.density(span.Step + 1)
	}
	e.primeBodies(span.End())
	e.tallyTraction(span)
	e.force(span.End(), span.Width, e.inflowArgs(span.Width, true, dt, gpu.Float("dither", -noise.Dither(span.Step+1)))...)
	e.kickBodies(span.End(), span.Width, span.Width, -noise.Dither(span.Step+1))
}

// drift moves the particles and sorts them. Until the pair passes, thermo and
// accelerations are free, and hold the ranks and members of the cell list.
func (e *Engine) drift(args ...gpu.Arg) {
	if e.mailRoom > 0 && e.homes+2*e.mailRoom > e.capacity {
		e.settle() // which frees the homes of particles that have left
	}
	positions, velocities := e.borrow(e.positions), e.borrow(e.velocities)
	e.each("drift", append(args, positions.storage("NewPositions"), velocities.storage("NewVelocities"), e.thermo.storage("Ranks"))...)
	e.tallyCrossings(positions, velocities, args)
	e.replace(&e.positions, positions)
	e.replace(&e.velocities, velocities)
	e.arrange()
}

// arrange sorts the particles, once they are counted, and trades them with other ranks.
func (e *Engine) arrange() {
	if e.world.Size() == 1 {
		e.sort()
		return
	}
	gone := e.migrate()
	e.sort()
	e.count -= gone
	e.findRanges()
}

func (e *Engine) sort() {
	e.dispatch(variant{pass: "scan_chunks"}, 0, e.chunks())
	e.dispatch(variant{pass: "scan_totals"}, 0, e.groupSize)
	e.dispatch(variant{pass: "scan_cells"}, 0, e.chunks(), gpu.Storage("NewCellStarts", e.cellStarts))
	e.each("scatter", gpu.Texture("ranks", e.thermo.buffer, 4), e.accelerations.storage("Members"))
	positions, velocities, tags := e.borrow(e.positions), e.borrow(e.velocities), e.borrow(e.tags)
	e.each("order", gpu.Texture("members", e.accelerations.buffer, 4),
		positions.storage("NewPositions"), velocities.storage("NewVelocities"), tags.storage("NewTags"))
	e.replace(&e.positions, positions)
	e.replace(&e.velocities, velocities)
	e.replace(&e.tags, tags)
	e.count, e.settled = e.end-e.first, false
}

// density brings thermo up to date with the particles as they stand.
func (e *Engine) density(step int64) {
	if e.Shifted {
		e.level(0, 1)
		return
	}
	e.eachPair("density", e.keyArgs(step, noise.Thermal, e.thermo.storage("NewThermo"))...)
	if e.refresh(e.thermo); e.mouths > 0 {
		e.each("convey", e.thermo.storage("NewThermo"))
		e.refresh(e.thermo)
	}
}

func (e *Engine) force(time, stepWidth float64, args ...gpu.Arg) {
	velocities := e.borrow(e.velocities)
	e.eachPair("force", append(args, e.timeArg("time", time), gpu.Float("noiseScale", e.noiseScale(stepWidth)),
		velocities.storage("NewVelocities"), e.accelerations.storage("NewAccelerations"))...)
	e.replace(&e.velocities, velocities)
}

// settle brings the arrays that a fluid step leaves behind into sorted order.
func (e *Engine) settle() {
	if e.settled {
		return
	}
	for _, a := range []*array{&e.species, &e.residuals, &e.starts, &e.laps} {
		e.gather(a)
	}
	if e.Shifted {
		e.gather(&e.shifting)
	}
	if e.triggerWords > 0 {
		e.gather(&e.triggers)
	}
	e.rehome()
}

func (e *Engine) rehome() {
	e.dispatch(variant{pass: "rehome"}, 0, e.count, e.tags.storage("NewTags"))
	e.homes, e.settled = e.count, true
}

func (e *Engine) gather(a *array) {
	target := e.borrow(*a)
	e.copyHome(*a, target)
	e.replace(a, target)
}

// copyHome copies each particle's words from its home to its present place.
func (e *Engine) copyHome(source, target array) {
	e.dispatch(variant{pass: "settle", words: source.words}, 0, e.count, source.texture("source"), target.storage("Target"))
}
