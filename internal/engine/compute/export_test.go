package compute

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"sdpd/gpu"
	"sdpd/internal/model"
	"sdpd/internal/model/noise"
)

// Sources writes every shader that a model could need, by a name for its file.
func Sources(m *model.Model, tuning Tuning) (map[string]string, error) {
	w := newWriter(m, newLayout(m, 0, 1), tuning)
	var variants []variant
	if m.Moving {
		variants = slices.Concat(w.pairVariants("density"), w.pairVariants("force"))
		if m.Diffuses() {
			variants = append(variants, w.pairVariants("diffuse")...)
		}
		for _, pass := range strings.Fields("drift scan_chunks scan_totals scan_cells scatter order settle rehome pack unpack unpack_homes count locate pick") {
			variants = append(variants, variant{pass: pass})
		}
	}
	if w.onStencil {
		variants = append(variants, variant{pass: w.lattice.pass, last: true}, variant{pass: "diffuse", listed: true})
	}
	if m.Shifted {
		variants = append(append(variants, w.pairVariants("continuity")...), variant{pass: "level"})
	}
	if w.fluidityWords > 0 {
		variants = append(variants, variant{pass: "viscosity"})
	}
	if m.Unshifts() {
		variants = append(variants, w.pairVariants("unshift")...)
	}
	if m.Coating.Reacts() {
		variants = append(variants, variant{pass: "sense"}, variant{pass: "offer"}, variant{pass: "react", onPatches: true, tile: 1})
	}
	for pass := range strings.FieldsSeq("advance unlist enlist carry body_depth slip skin prime body_load touch repel body_kick") {
		if m.Rigid != nil {
			variants = append(variants, variant{pass: pass})
		}
	}
	if m.Balanced {
		variants = append(variants, variant{pass: "react", along: true})
	}
	for k, measured := range m.Measures {
		if measured.Formula != nil {
			variants = append(variants, w.readingVariant(k))
		}
	}
	for measured := range 3 {
		variants = append(variants, variant{pass: "statistics", measured: measured}, variant{pass: "sample", measured: measured})
	}
	for pass, needed := range map[string]bool{
		"assign": true, "events": len(m.Events) > 0, "slope": true, "refill": m.Refills(), "march": m.Dim == 3,
		"look": w.mouths > 0, "match": w.mouths > 0, "convey": w.mouths > 0,
		"diffuse": m.Diffuses(), w.lattice.pass: w.onStencil, "react": m.Kinetics != nil,
		"unshift": m.Unshifts(), "unshift_totals": m.Unshifts(), "unshift_apply": m.Unshifts(),
		"traction": m.GaugesForces(), "crossing": m.GaugesForces(), "passage": m.GaugesFluxes(), "refilled": m.GaugesFluxes() && m.Refills(),
		"jump": m.Network != nil, "land": m.Network != nil, "fire": m.Network != nil,
	} {
		if needed {
			variants = append(variants, variant{pass: pass})
		}
	}
	sources := map[string]string{}
	for _, v := range variants {
		source, err := w.source(v)
		if err != nil {
			return nil, err
		}
		sources[fmt.Sprintf("%s.%d%d%t%t%t.comp", v.pass, v.measured, v.tile, v.along, v.last || v.listed, v.bulk)] = source
	}
	return sources, nil
}

// NeighbourSums runs testdata/pairs.glsl on the walk of the density pass.
func (e *Engine) NeighbourSums(tile int) ([]uint32, error) {
	v := variant{pass: "pairs", tile: tile}
	density, err := e.source(variant{pass: "density", tile: tile})
	if err != nil {
		return nil, err
	}
	pairs, err := os.ReadFile("testdata/pairs.glsl")
	if err != nil {
		return nil, err
	}
	walk, _, _ := strings.Cut(density, "layout(std430) writeonly buffer NewThermo")
	if e.programs[v], err = e.context.Compile(v.pass, walk+string(pairs)); err != nil {
		return nil, err
	}
	buffer, sums := e.context.NewBuffer("sums", e.Particles), make([]uint32, e.Particles)
	e.eachTile(v.pass, tile, e.keyArgs(0, noise.Thermal, gpu.Storage("Sums", buffer))...)
	return sums, gpu.Read(buffer, 0, sums)
}

// Split has a lattice at rest take bands, as on a device with such small storage blocks.
func (e *Engine) Split(blockBytes int64) (bands int) {
	e.restingBands = e.lattice.split(blockBytes, e.lattice.listed())
	return len(e.restingBands)
}

// GuessPasses sets how many passes of reactions are queued beyond the first.
func (e *Engine) GuessPasses(extra uint32) { e.extraPasses = extra }

// ExpectListed scales the number of particles that are expected near surfaces, and tells whether the passes are split.
func (e *Engine) ExpectListed(share float64) (split bool) {
	e.nearParticles = int(share * float64(e.nearParticles))
	return e.nearWords > 0
}
