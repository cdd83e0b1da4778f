package compute

import (
	"sdpd/gpu"
	"sdpd/internal/model"
	"sdpd/internal/model/bodies"
	"sdpd/internal/model/noise"
)

const (
	bodyWords = 28 // of a Body in body.glsl
	// piece is how many particles or points of the bodies one invocation takes, where few need much work.
	piece = 32
)

// A bodyLayout gives the sizes of the bodies' buffers. All are 0 with none.
type bodyLayout struct {
	bodyCount, members, bodyCells, links, points, bodyTexels int
	slips                                                    bool
}

type bodyBuffers struct {
	bodyDepths                                                                              array
	bodyState, bodyTables, bodySums, bodyHeads, bodyLinks, memberPlaces, overlaps, slipping *gpu.Buffer
}

func product(counts [3]int) int { return counts[0] * counts[1] * counts[2] }

func (l *layout) planBodies(m *model.Model) {
	set := m.Rigid
	if set == nil {
		return
	}
	l.bodyLayout = bodyLayout{bodyCount: len(set.Start), members: len(set.Members), bodyCells: product(set.Cells()), slips: set.Slips()}
	for i := range set.Kinds {
		k := &set.Kinds[i]
		l.links, l.points = l.links+k.Count*product(set.Span(k)), l.points+k.Count*len(k.Points)
	}
	l.bodyTexels = tablePlaces(set).end
}

// bodySumWords are those of one body in sums.glsl.
func (l layout) bodySumWords() int { return (3*(3*l.vectorWords/2) + 3) * sumWords }

func (b *buffers) planBodies(l layout) []allocation {
	if l.bodyCount == 0 {
		return nil
	}
	slipping := 0
	if b.bodyDepths.words = 2; l.slips {
		slipping = l.members * l.vectorWords
	}
	return []allocation{
		{"depths to bodies", 2 * (l.capacity + padding), 2, &b.bodyDepths.buffer},
		{"bodies", l.bodyCount * bodyWords, 4, &b.bodyState}, {"bodies' tables", 4 * l.bodyTexels, 4, &b.bodyTables},
		{"bodies' sums", l.bodyCount * l.bodySumWords(), 1, &b.bodySums},
		{"bodies' cells", l.bodyCells, 1, &b.bodyHeads}, {"bodies' links", 2 * l.links, 2, &b.bodyLinks},
		{"members' places", l.members, 1, &b.memberPlaces}, {"overlaps", l.points, 1, &b.overlaps}, {"slips", slipping, l.vectorWords, &b.slipping},
	}
}

// bodyArgs adds what any pass may read of the bodies.
func (b *buffers) bodyArgs(args []gpu.Arg) []gpu.Arg {
	if b.bodyState == nil {
		return args
	}
	return append(args, b.bodyDepths.texture("bodyDepths"), gpu.Texture("bodyDepthTexels", b.bodyDepths.buffer, 8/b.positions.words),
		gpu.Texture("bodyTexels", b.bodyState, 4), gpu.Texture("bodyTables", b.bodyTables, 4), gpu.Texture("bodySumTexels", b.bodySums, 1),
		gpu.Texture("bodyHeads", b.bodyHeads, 1), gpu.Texture("bodyLinks", b.bodyLinks, 2), gpu.Texture("memberPlaces", b.memberPlaces, 1))
}

func (e *Engine) bodySumsArg() gpu.Arg { return gpu.Storage("Sums", e.bodySums) }

// eachOfKinds runs a pass on each kind in turn, with some invocations for each body. first is where the kind's begin among all.
func (e *Engine) eachOfKinds(perBody func(*bodies.Kind) int, run func(firstBody gpu.Arg, first, count int)) {
	first := 0
	for i := range e.Rigid.Kinds {
		k := &e.Rigid.Kinds[i]
		run(gpu.Uint("firstBody", uint32(k.IDs.First)), first, k.Count*perBody(k))
		first += k.Count * perBody(k)
	}
}

// enlistBodies brings the chains of nearest.glsl up to date.
func (e *Engine) enlistBodies() {
	heads := gpu.Storage("BodyHeads", e.bodyHeads)
	e.dispatch(variant{pass: "unlist"}, 0, e.bodyCells, heads)
	e.eachOfKinds(func(k *bodies.Kind) int { return product(e.Rigid.Span(k)) }, func(firstBody gpu.Arg, first, count int) {
		e.dispatch(variant{pass: "enlist"}, 0, count, heads, gpu.Storage("BodyLinks", e.bodyLinks), firstBody, gpu.Uint("firstLink", uint32(first)))
	})
}

// advanceBodies is the first half of their Verlet step, and comes before the fluid's.
func (e *Engine) advanceBodies(span model.Span) {
	if e.Rigid == nil {
		return
	}
	dt, dither := e.timeArg("dt", span.Width), gpu.Float("dither", noise.Dither(span.Step))
	e.dispatch(variant{pass: "advance"}, 0, e.bodyCount, gpu.Storage("Bodies", e.bodyState), dt, dither, e.timeArg("time", span.Start+span.Width/2))
	e.enlistBodies()
	e.each("carry", dt, dither, e.positions.storage("NewPositions"), e.velocities.storage("NewVelocities"), e.bodySumsArg())
}

// findBodyDepths follows a sort, and gives the bodies' particles their velocities.
func (e *Engine) findBodyDepths() {
	if e.Rigid != nil {
		e.each("body_depth", e.bodyDepths.storage("NewBodyDepths"), e.velocities.storage("NewVelocities"), gpu.Storage("MemberPlaces", e.memberPlaces))
	}
}

// FindSlip works out the slip from the species as they are now.
func (e *Engine) FindSlip(time float64) {
	e.begin(time)
	e.dispatch(variant{pass: "slip", blocks: e.tuning.Blocks}, 0, e.members, e.timeArg("time", time), gpu.Storage("NewSlips", e.slipping))
}

// primeBodies comes last before the force pass.
func (e *Engine) primeBodies(time float64) {
	hydrostatic := e.Rigid != nil && e.Shifted && e.Pressed
	if hydrostatic {
		e.each("skin", e.timeArg("time", time), e.bodySumsArg())
	}
	if hydrostatic || e.slips {
		e.dispatch(variant{pass: "prime"}, 0, ceilDiv(e.members, piece), e.timeArg("time", time), e.bodySumsArg(),
			gpu.Texture("slips", e.slipping, e.vectorWords), e.thermo.storage("NewThermo"), e.velocities.storage("NewVelocities"))
	}
}

// kickBodies follows the force pass of a step that has a width, and kicks by half of dt.
func (e *Engine) kickBodies(time, width, dt, dither float64) {
	if e.Rigid == nil {
		return
	}
	sums, points := e.bodySumsArg(), func(k *bodies.Kind) int { return len(k.Points) }
	stiffness := e.ContactStiffness(width) * e.time * e.time / (e.Rigid.LeastGive() * e.Mass * overlapScale * overlapScale)
	e.dispatch(variant{pass: "body_load"}, 0, ceilDiv(e.members, piece), sums)
	e.eachOfKinds(points, func(firstBody gpu.Arg, first, count int) {
		e.dispatch(variant{pass: "touch"}, 0, count, sums, firstBody, gpu.Uint("firstOverlap", uint32(first)), gpu.Storage("NewOverlaps", e.overlaps))
	})
	e.eachOfKinds(points, func(firstBody gpu.Arg, first, count int) {
		e.dispatch(variant{pass: "repel"}, 0, ceilDiv(count, piece), sums, firstBody, gpu.Uint("firstOverlap", uint32(first)), gpu.Uint("points", uint32(count)),
			gpu.Texture("overlaps", e.overlaps, 1), gpu.Float("stiffness", stiffness))
	})
	if e.GaugesBodies() {
		sums = gpu.Storage("Sums", e.tallies)
	}
	e.dispatch(variant{pass: "body_kick"}, 0, e.bodyCount, sums, gpu.Storage("Bodies", e.bodyState), gpu.Storage("BodySums", e.bodySums),
		e.timeArg("time", time), e.timeArg("dt", dt), gpu.Float("dither", dither))
}
