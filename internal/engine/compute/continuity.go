package compute

import (
	"sdpd/gpu"
	"sdpd/internal/model"
	"sdpd/internal/model/coefficients"
)

// planShifting makes room for the shifted scheme, if the model has it.
func (l *layout) planShifting(m *model.Model) {
	if m.Shifted {
		l.shiftingWords = 4
	}
	if m.Unshifts() {
		l.shiftingWords = 2*m.Dim + 2 // an even number, for settle.comp
		l.totalWords = (l.capacity/(fan-1) + 8) * l.groups * 8
	}
}

func (w *writer) shiftSettings(d *defines) {
	d.flag("SHIFTED", w.Shifted)
	d.condition("UNSHIFTS", w.Unshifts())
	d.whole("SHIFTING_WORDS", w.shiftingWords)
	d.whole("FAN", fan)
	d.number("MAX_EXPANSION", coefficients.MaxExpansion)
	d.number("NEAREST_W", w.Lattice.NearestW)
	d.number("SHIFT_STRENGTH", coefficients.ShiftStrength)
	d.number("SHIFT_LIMIT", w.Lattice.ShiftLimit)
	d.number("MAX_SHIFT", coefficients.MaxShift)
}

// continuity takes the density's step, and works out the shift for the next.
func (e *Engine) continuity(dt gpu.Arg, span model.Span) {
	diffusion, lanes := e.DensityDiffusion(span.Width)/e.diffusivity(), 4/e.vectorWords
	base, slope := e.Fading(span.Width)
	e.eachPair("continuity", e.inflowArgs(span.Width, true, dt, e.timeArg("time", span.End()), gpu.Float("diffusion", diffusion), e.thermo.storage("NewThermo"),
		e.compressions.texture("compressions"), e.compressions.storage("CompressionTexels"), gpu.Texture("compressionTexels", e.compressions.buffer, lanes),
		gpu.Float("fadingBase", base), gpu.Float("fadingSlope", slope))...)
	if e.refresh(e.thermo); e.mouths > 0 {
		e.addUpRanks(e.packed, packedSums*packedStride)
	}
}

// Level takes up a sound speed and, in the shifted scheme, sets the densities to match.
func (e *Engine) Level(l model.Levelling) {
	if e.Fluid.SoundSpeed = l.SoundSpeed; e.Shifted {
		e.level(l.Mean, l.Scale)
	}
}

func (e *Engine) level(mean, scale float64) {
	e.each("level", gpu.Float("mean", mean), gpu.Float("scale", scale), e.thermo.storage("NewThermo"))
	e.refresh(e.thermo)
}
