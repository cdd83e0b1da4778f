package compute

import (
	"slices"
	"sort"

	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// A patch's lanes are the species of a model of its own, so the patches take react.comp as
// the particles do. Every rank has the table of all patches, and advances those in its slab.

// A coatLayout is empty with no surface species.
type coatLayout struct{ patches, patchWords, tableWords int }

// A coat has the lanes of each patch.
type coat struct{ values, residuals array }

type coatBuffers struct {
	coat, trialCoat               coat // a stage takes the first into the second
	keptCoat, offers, patchClocks array
	patchTable                    *gpu.Buffer
}

func (l *layout) planCoating(m *model.Model) {
	if c := m.Coating; c != nil {
		words := speciesLayout(m.OfPatches().Case).speciesWords()
		l.coatLayout = coatLayout{len(c.Patches), words, 8*len(c.Patches) + len(c.Index.Starts) + len(c.Index.Patches) + padding}
	}
}

func (b *buffers) planCoating(l layout) (all []allocation) {
	if l.patches == 0 {
		return nil
	}
	perPatch := func(name string, a *array, words int) {
		a.words = words
		all = append(all, allocation{name, l.patches * words, 1, &a.buffer})
	}
	for _, a := range []*array{&b.coat.values, &b.coat.residuals, &b.trialCoat.values, &b.trialCoat.residuals, &b.keptCoat} {
		perPatch("coat", a, l.patchWords)
	}
	perPatch("offers", &b.offers, l.speciesWords())
	perPatch("patches' progress", &b.patchClocks, 4)
	return append(all, allocation{"patches", l.tableWords, 4, &b.patchTable})
}

// layOutCoating writes the table of patches.glsl.
func (e *Engine) layOutCoating() {
	c := e.Coating
	if c == nil {
		return
	}
	table := make([]uint32, 8*e.patches, e.tableWords)
	for k, p := range c.Patches {
		where, shape := table[4*k:], table[4*(e.patches+k):]
		for a := range e.Dim {
			where[a], shape[a] = e.fixedPoint(p.Position[a], a), bits(p.Normal[a])
		}
		where[3], shape[3] = uint32(p.Surface), bits(p.Area*e.length/e.Volume)
	}
	gpu.Write(e.patchTable, 0, slices.Concat(table, c.Index.Starts, c.Index.Patches))
}

// patchesOf gives those that a rank advances.
func (e *Engine) patchesOf(rank int) stretch {
	firstOf := func(rank int) int {
		return sort.Search(e.patches, func(k int) bool { return e.ownerOf(e.Coating.Patches[k].Position) >= rank })
	}
	return stretch{firstOf(rank), firstOf(rank + 1)}
}

// reactOnSurfaces takes the patches from the step's start through a stage, beside the fluid as it is at a
// time. It returns what the stage's diffusion needs. Only the last stage is kept.
func (e *Engine) reactOnSurfaces(current array, time float64, stage model.Span, last bool) []gpu.Arg {
	if !e.Coating.Reacts() {
		return nil
	}
	own, trial, table := e.patchesOf(e.world.Rank()), e.trialCoat, gpu.Texture("patchTable", e.patchTable, 4)
	reading := func(c coat, args ...gpu.Arg) []gpu.Arg {
		return append(args, table, gpu.Texture("coat", c.values.buffer, 1), gpu.Texture("coatResiduals", c.residuals.buffer, 1))
	}
	e.dispatch(variant{pass: "sense"}, own.first, own.end,
		reading(e.coat, current.texture("current"), e.timeArg("time", time), trial.values.storage("Lanes"), trial.residuals.storage("LaneResiduals"))...)
	asParticles := e.buffers // under whatever names the reactions read them
	asParticles.species, asParticles.residuals, asParticles.progress, asParticles.positions = trial.values, trial.residuals, e.patchClocks, array{e.patchTable, 4}
	for s := range e.Coating.Kinetics.Stretches(stage.Start, stage.Width) {
		e.react(variant{pass: "react", onPatches: true}, 0, s, trial.values, array{},
			asParticles.args([]gpu.Arg{trial.values.texture("rates"), flagArg("fresh", false), flagArg("lastStage", true)})...)
	}
	args := reading(trial, e.offers.storage("Offers"), e.timeArg("advance", stage.Width), flagArg("lastStage", last))
	if e.GaugesFluxes() {
		args = append(args, gpu.Storage("Sums", e.tallies))
	}
	if e.dispatch(variant{pass: "offer"}, own.first, own.end, args...); e.world.Size() > 1 {
		mine := e.readWords(e.offers.buffer, own.first*e.offers.words, own.end*e.offers.words)
		gpu.Write(e.offers.buffer, 0, slices.Concat(cluster.ShareWords(e.world, mine)...))
	}
	if last {
		e.coat, e.trialCoat = trial, e.coat
	}
	return []gpu.Arg{table, e.offers.texture("offers")}
}

// bandsOf gives the ranges that a pass of reactions takes.
func (e *Engine) bandsOf(v variant) []band {
	if v.onPatches {
		return []band{{stretch: e.patchesOf(e.world.Rank())}}
	}
	return e.bands()
}

func (e *Engine) keepCoat() {
	if e.patches > 0 {
		gpu.Copy(e.keptCoat.buffer, e.coat.values.buffer, e.patches*e.patchWords)
	}
}

func (e *Engine) revertCoat() {
	if e.patches > 0 {
		e.coat.values, e.keptCoat = e.keptCoat, e.coat.values
		e.coat.residuals.buffer.Fill(0)
	}
}

// LoadCoat replaces the surface species, which only rank 0 needs to have.
func (e *Engine) LoadCoat(c *particle.Coat) error {
	e.catchUp()
	for _, a := range []array{e.coat.values, e.coat.residuals} {
		words := cluster.Scatter(e.world, func(rank int) []uint32 {
			own := e.patchesOf(rank)
			words := make([]uint32, (own.end-own.first)*a.words)
			for k := own.first; k < own.end; k++ {
				for lane, unit := range e.ofPatches.speciesUnits {
					at := k*len(c.Lanes) + lane
					exact := c.Values[at] / unit
					if a == e.coat.residuals {
						exact = exact - value(bits(exact)) + c.Residual[at]/unit
					}
					words[(k-own.first)*a.words+lane] = bits(exact)
				}
			}
			return words
		})
		gpu.Write(a.buffer, e.patchesOf(e.world.Rank()).first*a.words, words)
	}
	return e.Wait()
}

// Coat reads the surface species back, for rank 0.
func (e *Engine) Coat() (*particle.Coat, error) {
	c, own := e.Coating.Start.Clone(), e.patchesOf(e.world.Rank())
	into := [][]float64{c.Values, c.Residual}
	for n, a := range []array{e.coat.values, e.coat.residuals} {
		words := e.collect(a.buffer, own.first*a.words, own.end*a.words)
		for k := range len(words) / a.words {
			for lane, unit := range e.ofPatches.speciesUnits {
				into[n][k*len(c.Lanes)+lane] = float64(value(words[k*a.words+lane])*unit) + 0
			}
		}
	}
	return c, e.err
}
