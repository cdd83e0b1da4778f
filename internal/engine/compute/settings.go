package compute

import (
	"fmt"
	"math"
	"strings"

	"sdpd/internal/input/formula"
	"sdpd/internal/model"
	"sdpd/internal/model/coefficients"
	"sdpd/internal/model/geometry"
	"sdpd/shaders"
)

// A writer specialises the shaders for a model.
type writer struct {
	*model.Model
	layout
	units
	lattice   lattice // of a fluid at rest
	tuning    Tuning
	groupSize int
	pieces    map[string]func() string // by the name after "generated/"
	formulas  []measuredFormula        // by measure

	ofPatches    *writer // of the surface species' reactions
	firstCulprit int     // added to the index of a fault
}

// A variant is a pass with the choices that are its own.
type variant struct {
	pass      string
	tile      int
	along     bool // react.comp takes the rates of diffusion along
	last      bool // the plain sites of a lattice take the last stage
	listed    bool // a pair pass takes the particles of a list
	bulk      bool // it takes those that are not listed, and knows no surface
	onPatches bool // react.comp takes the patches of the surface species
	blocks    bool // its walk reads storage blocks
	words     int  // of a particle in the array that settle.comp moves
	measured  int  // what statistics.comp or sample.comp reads: motion, density or species; or the number of a measure
}

func (w *writer) source(v variant) (string, error) {
	if v.onPatches {
		w = w.ofPatches
	}
	return shaders.Source(v.pass, func(name string) string {
		switch name {
		case "settings":
			return w.settings(v)
		case "box":
			return w.box()
		}
		if piece, known := w.pieces[name]; known {
			return piece()
		}
		return "#error nothing generates " + name + "\n"
	})
}

type defines struct{ strings.Builder }

func (d *defines) text(name, value string)           { fmt.Fprintf(&d.Builder, "#define %s %s\n", name, value) }
func (d *defines) whole(name string, value int)      { d.text(name, fmt.Sprint(value)) }
func (d *defines) number(name string, value float64) { d.text(name, formula.Literal(value)) }

// condition is for an if statement, and flag for the preprocessor.
func (d *defines) condition(name string, value bool) { d.text(name, fmt.Sprint(value)) }

func (d *defines) flag(name string, value bool) {
	d.text(name, map[bool]string{false: "0", true: "1"}[value])
}

// loopBudget is half of the loop iterations after which llvmpipe silently ends
// every loop of an invocation.
const loopBudget = 32_000

func (w *writer) settings(v variant) string {
	var d defines
	d.whole("DIM", w.Dim)
	if v.pass == w.lattice.pass {
		d.whole("GROUP_SIZE", w.tuning.StencilGroupSize)
	} else {
		d.whole("GROUP_SIZE", w.groupSize)
	}
	d.flag("AT_REST", w.resting)
	d.condition("HAS_IDS", w.idWords > 0)
	d.number("FAR_DEPTH", farDepth)
	d.condition("LAST_STAGE", v.last)
	d.condition("LISTED", v.listed)
	d.condition("BULK", v.bulk)
	d.flag("SPLIT", w.nearWords > 0)
	d.whole("LIST_ROOM", w.listWords-1)
	d.flag("READS_BLOCKS", v.blocks)
	d.whole("TILE", max(1, v.tile))
	d.text("FOR_MEMBERS(statement)", forMembers(max(1, v.tile)))
	d.whole("WORDS", max(1, v.words))
	d.whole("MEASURED", v.measured)
	d.flag("ALONG", v.along)
	d.whole("CHUNKS", w.chunks())
	d.whole("CHUNK_TEXELS", chunkCells/4)
	d.whole("FIRST_LAYER", w.firstLayer)
	d.whole("LAYERS", w.layers)
	d.condition("STRAYS", w.mouths > 0 && w.mailRoom > 0)
	d.whole("FIRST_IN_USE", w.inUse.first)
	d.whole("END_IN_USE", w.inUse.end)
	d.whole("MAX_CANDIDATES", loopBudget)
	d.text("FLUID_PARTICLES", fmt.Sprint(w.FluidParticles, "u"))
	w.surfaceSettings(&d, v.bulk)
	d.whole("SURFACES", len(w.Surfaces))
	d.number("MIN_DEPTH", geometry.MinDepth)
	d.number("TOUCH_DEPTH", geometry.TouchDepth)
	d.number("BOUNCE_DEPTH", geometry.BounceDepth)
	d.number("FAR_WEIGHT", model.FarWeight)
	w.fluidSettings(&d)
	w.shiftSettings(&d)
	w.bodySettings(&d)
	w.inflowSettings(&d)
	w.speciesSettings(&d)
	w.reactionSettings(&d)
	return d.String()
}

// forMembers unrolls a loop over a tile. Compilers leave a long one as it is, and its arrays then leave the registers.
func forMembers(tile int) string {
	var body strings.Builder
	for m := range tile {
		fmt.Fprintf(&body, "{ const int m = %d; statement; } ", m)
	}
	return "{ " + body.String() + "}"
}

func (w *writer) surfaceSettings(d *defines, bulk bool) {
	solids := len(w.Solids)
	if bulk {
		solids = 0
	}
	d.whole("SOLIDS", solids)
	d.flag("FLUXES", w.HasFlux() && (!bulk || w.Rigid.Exchanges()))
	d.flag("DRIVES", w.Shifted && w.HasSurfaces() && !bulk)
}

func (w *writer) fluidSettings(d *defines) {
	kernel := geometry.NewKernel(w.Dim, w.Domain.Cutoff/w.length)
	viscosity := w.Fluid.Density * w.diffusivity()
	d.number("CUTOFF", kernel.Cutoff)
	d.number("KERNEL_PEAK", kernel.Peak)
	d.number("KERNEL_SLOPE", kernel.Slope)
	d.number("MAX_COMPRESSION", coefficients.MaxCompression)
	d.flag("CENTRAL", w.FrictionA == 0)
	d.condition("THERMAL", w.Fluid.KT > 0)
	d.condition("OSMOTIC", w.OsmoticFactor() > 0)
	d.number("FRICTION_A", w.FrictionA/viscosity)
	d.number("FRICTION_B", w.FrictionB/viscosity)
	d.number("VISCOSITY", w.Fluid.Viscosity/viscosity)
	d.flag("VISCOSITY_VARIES", w.ViscosityVaries())
	d.number("LATTICE_DENSITY", w.Lattice.Density)
	d.condition("PRESSED", w.Pressed)
	d.number("FELT_BACKGROUND", w.FeltBackground()/w.pressureUnit())
	d.number("BACKGROUND_PRESSURE", w.Fluid.BackgroundPressure/w.pressureUnit())
}

func (w *writer) pressureUnit() float64 { return w.Fluid.Density * w.velocity() * w.velocity() }

func (w *writer) speciesSettings(d *defines) {
	d.whole("SPECIES", len(w.Species))
	d.flag("COATED", w.Coating.Reacts())
	d.whole("FIRST_CULPRIT", w.firstCulprit)
	d.whole("GROUPS", w.groups)
	d.whole("GROUP_WORDS", w.groupWords)
	d.condition("CONSTANT_DIFFUSIVITY", constantDiffusivity(w.Model))
	d.number("NEGLIGIBLE_DIFFUSIVITY", w.NegligibleDiffusivity()/w.diffusivity())
	d.whole("CROSS_TERMS", len(w.Cross))
	d.condition("BALANCED", w.Balanced)
	d.condition("GENTLE", w.Gentle)
	d.condition("CONTROLLED", w.Controlled())
	d.whole("SURFACE_ITERATIONS", geometry.SurfaceIterations)
	d.number("LATTICE_MOMENT", w.Lattice.Moment)
	d.number("FORCE_MOMENT", w.ForceMoment)
	d.condition("REFILLS", w.Refills())
	d.flag("MOLECULES", w.Chemistry.Molecules > 0)
	d.number("MAX_MOLECULES", coefficients.MaxMolecules)
}

func (w *writer) box() string {
	var code strings.Builder
	vector := func(glslType, name string, component func(axis int) string) {
		parts := make([]string, w.Dim)
		for a := range parts {
			parts[a] = component(a)
		}
		fmt.Fprintf(&code, "const %s %s = %[1]s(%[3]s);\n", glslType, name, strings.Join(parts, ", "))
	}
	vector("Vec", "SITES", func(a int) string { return formula.Literal(float64(w.Domain.Sites[a])) })
	vector("Vec", "FIXED_UNIT", func(a int) string { return formula.Literal(w.fixed[a] / w.length) })
	vector("IVec", "CELLS", func(a int) string { return fmt.Sprint(w.cells[a]) })
	vector("BVec", "WALLED", func(a int) string { return fmt.Sprint(w.Walled(a)) })
	vector("BVec", "BOUNDED", func(a int) string { return fmt.Sprint(w.Bounded(a)) })
	vector("IVec", "INLET_END", func(a int) string { return fmt.Sprint(w.InletEnd(a)) })
	if w.resting {
		w.latticeConstants(vector)
	}
	return code.String()
}

// noiseScale is sqrt(2 kT/dt) in the shaders' units.
func (w *writer) noiseScale(dt float64) float64 {
	return math.Sqrt(2*w.Fluid.KT/w.Mass/(dt/w.time)) / w.velocity()
}
