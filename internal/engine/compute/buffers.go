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
func (a array) texture(name string) gpu.Arg { return gpu.Texture(name, a.buffer, min(a.words, 4)) }

type buffers struct {
	// In sorted order.
	positions, velocities, accelerations, tags, thermo, progress, compressions array
	// In the order of the particles' homes.
	species, residuals, starts, laps, shifting array
	keptSpecies, keptResiduals                 array
	spares                                     []array

	counts, cellStarts, chunkStarts, depths, summaries, totals, errors, mail, status *gpu.Buffer
}

func (b *buffers) plan(l layout) (all []allocation) {
	perParticle := func(name string, a *array, words int) {
		a.words = words
		all = append(all, allocation{name, (l.capacity + padding) * words, &a.buffer})
	}
	perParticle("positions", &b.positions, l.vectorWords)
	perParticle("velocities", &b.velocities, l.vectorWords)
	perParticle("accelerations", &b.accelerations, l.vectorWords)
	perParticle("tags", &b.tags, tagWords)
	perParticle("thermo", &b.thermo, thermoWords)
	perParticle("species", &b.species, l.speciesWords())
	perParticle("residuals", &b.residuals, l.speciesWords())
	perParticle("starts", &b.starts, l.vectorWords)
	perParticle("laps", &b.laps, l.vectorWords)
	perParticle("progress", &b.progress, map[bool]int{true: 4}[l.keepProgress])
	perParticle("kept species", &b.keptSpecies, l.keptWords)
	perParticle("kept residuals", &b.keptResiduals, l.keptWords)
	perParticle("shifting", &b.shifting, l.shiftingWords)
	perParticle("compressions", &b.compressions, min(l.shiftingWords, 1))
	b.spares = make([]array, len(l.spares()))
	for i, words := range l.spares() {
		perParticle(fmt.Sprint("spare ", i), &b.spares[i], words)
	}
	return append(all,
		allocation{"counts", l.chunks() * chunkCells, &b.counts},
		allocation{"cell starts", l.chunks() * chunkCells, &b.cellStarts},
		allocation{"chunk starts", l.chunks(), &b.chunkStarts},
		allocation{"depths", l.depthWords, &b.depths},
		allocation{"summaries", l.quantities() * l.shares() * summaryWords, &b.summaries},
		allocation{"totals", l.totalWords, &b.totals},
		allocation{"errors", 4 * l.groups, &b.errors},
		allocation{"mail", 1 + l.mailRoom*l.recordWords(), &b.mail},
		allocation{"status", 2, &b.status},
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
	return append(own,
		b.positions.texture("positions"), gpu.Texture("positionTexels", b.positions.buffer, 4),
		b.velocities.texture("velocities"), gpu.Texture("velocityTexels", b.velocities.buffer, 4),
		b.accelerations.texture("accelerations"), b.tags.texture("tags"), b.thermo.texture("thermo"),
		b.species.texture("species"), b.species.storage("Species"),
		b.residuals.texture("residuals"), b.residuals.storage("Residuals"),
		b.starts.texture("starts"), b.laps.texture("laps"), b.laps.storage("Laps"), b.progress.storage("Progress"),
		b.shifting.storage("Shifting"), b.compressions.storage("NewCompressions"),
		gpu.Storage("Counts", b.counts), gpu.Texture("countTexels", b.counts, 4),
		gpu.Texture("cellStarts", b.cellStarts, 1), gpu.Storage("ChunkStarts", b.chunkStarts),
		gpu.Texture("depths", b.depths, 1), gpu.Storage("Status", b.status),
	)
}
