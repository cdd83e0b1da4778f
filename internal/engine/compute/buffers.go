package compute

import (
	"fmt"
	"slices"

	"sdpd/gpu"
)

// An array has the same number of words for each particle.
type array struct {
	buffer *gpu.Buffer
	words  int
}

func (a array) storage(name string) gpu.Arg { return gpu.Storage(name, a.buffer) }

// texture reads a particle in one texel, or a group of four species.
func (a array) texture(name string) gpu.Arg { return gpu.Texture(name, a.buffer, a.texelWords()) }

// texelWords is the widest texel that divides a particle's words. No view is narrower, since a device limits their number.
func (a array) texelWords() int { return min(4, max(1, a.words&-a.words)) }

type buffers struct {
	bodyBuffers
	// In sorted order.
	positions, velocities, accelerations, tags, thermo, progress, compressions, fluidities array
	// In the order of the particles' homes.
	species, residuals, starts, laps, shifting array
	keptSpecies                                array
	triggers, predictedTriggers, keptTriggers  array // empty where they are not needed
	spares                                     []array
	coatBuffers

	counts, cellStarts, chunkStarts, depths, ids, listed, nearCells, summaries, totals, mail, status *gpu.Buffer

	readings, tallies          *gpu.Buffer // nil unless a measure needs them
	mouthTable, takers, packed *gpu.Buffer // nil unless an inlet has a velocity
}

func (b *buffers) plan(l layout) (all []allocation) {
	perParticle := func(name string, a *array, words int) {
		a.words = words
		all = append(all, allocation{name, (l.capacity + padding) * words, a.texelWords(), &a.buffer})
	}
	moving := func(words int) int {
		if l.resting {
			return 0
		}
		return words
	}
	perParticle("positions", &b.positions, moving(l.vectorWords))
	perParticle("velocities", &b.velocities, moving(l.vectorWords))
	perParticle("accelerations", &b.accelerations, moving(l.vectorWords))
	perParticle("tags", &b.tags, moving(tagWords))
	perParticle("thermo", &b.thermo, moving(thermoWords))
	perParticle("species", &b.species, l.speciesWords())
	perParticle("residuals", &b.residuals, l.speciesWords())
	perParticle("starts", &b.starts, moving(l.vectorWords))
	perParticle("laps", &b.laps, moving(l.vectorWords))
	perParticle("progress", &b.progress, l.progressWords())
	perParticle("kept species", &b.keptSpecies, l.keptWords)
	perParticle("shifting", &b.shifting, l.shiftingWords)
	perParticle("compressions", &b.compressions, min(l.shiftingWords, 1))
	all = append(all, b.planCoating(l)...)
	b.planTriggers(l, perParticle)
	perParticle("fluidities", &b.fluidities, l.fluidityWords)
	b.spares = make([]array, len(l.spares()))
	for i, words := range l.spares() {
		perParticle(fmt.Sprint("spare ", i), &b.spares[i], words)
	}
	return append(slices.Concat(all, b.planMeasures(l), b.planInflow(l), b.planBodies(l)),
		allocation{"counts", moving(l.chunks() * chunkCells), 4, &b.counts},
		allocation{"cell starts", moving(l.chunks() * chunkCells), 1, &b.cellStarts},
		allocation{"chunk starts", moving(l.chunks()), 1, &b.chunkStarts},
		allocation{"depths", l.depthWords, 1, &b.depths},
		allocation{"ids", l.idWords, 1, &b.ids},
		allocation{"list", l.listWords, 1, &b.listed},
		allocation{"near cells", l.nearWords, 1, &b.nearCells},
		allocation{"summaries", l.quantities() * l.shares() * summaryWords, 4, &b.summaries},
		allocation{"totals", l.totalWords, 4, &b.totals},
		allocation{"mail", 1 + l.mailRoom*l.recordWords(), 1, &b.mail},
		allocation{"status", l.statusWords(), 1, &b.status},
	)
}

// borrow takes a spare of the same size as an array.
func (b *buffers) borrow(like array) array {
	i := slices.IndexFunc(b.spares, func(a array) bool { return a.words == like.words })
	spare := b.spares[i]
	b.spares = slices.Delete(b.spares, i, i+1)
	return spare
}

// replace puts a freshly written array in the place of an old one, which becomes a spare.
func (b *buffers) replace(old *array, fresh array) {
	b.spares = append(b.spares, *old)
	*old = fresh
}

// args binds the buffers by the names that the shaders use, after those given.
func (b *buffers) args(own []gpu.Arg) []gpu.Arg {
	return append(b.triggerArgs(b.bodyArgs(own)),
		b.positions.texture("positions"), gpu.Texture("positionTexels", b.positions.buffer, 4),
		b.velocities.texture("velocities"), gpu.Texture("velocityTexels", b.velocities.buffer, 4),
		b.accelerations.texture("accelerations"), b.tags.texture("tags"), b.thermo.texture("thermo"),
		b.species.texture("species"), b.species.storage("Species"),
		b.residuals.texture("residuals"), b.residuals.storage("Residuals"),
		b.starts.texture("starts"), b.laps.texture("laps"), b.laps.storage("Laps"), b.progress.storage("Progress"),
		b.shifting.storage("Shifting"), b.shifting.texture("shiftingTexels"), b.compressions.storage("NewCompressions"),
		gpu.Storage("Counts", b.counts), gpu.Texture("countTexels", b.counts, 4),
		gpu.Texture("cellStarts", b.cellStarts, 1), gpu.Storage("ChunkStarts", b.chunkStarts),
		gpu.Texture("depths", b.depths, 1), gpu.Texture("ids", b.ids, 1), gpu.Texture("listed", b.listed, 1),
		gpu.Storage("Listed", b.listed), gpu.Texture("nearCells", b.nearCells, 1),
		b.positions.storage("PositionTexels"), b.velocities.storage("VelocityTexels"), b.thermo.storage("ThermoTexels"),
		b.fluidities.texture("fluidities"),
		gpu.Storage("Status", b.status), gpu.Uint("bandStart", 0),
	)
}
