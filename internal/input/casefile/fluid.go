package casefile

import (
	"math"
	"strings"
)

// The limits on the lattice. A position is 32 bits across the box, so the limit
// on an axis keeps it finer than 2e-5 spacings.
const (
	maxParticles = 500_000_000
	maxAxisSites = 65_536
	minCutoff    = 2 // spacings
	maxCutoff    = 8
)

func (r *reader) readDomain(t *table) {
	d := &r.Domain
	d.Dim, d.Sites = 2, [3]int{1, 1, 1}
	t.require("size", "[10, 10]")
	t.require("spacing", "0.2")
	if size := t.get("size", nil); size != nil {
		switch n := len(size.children); {
		case n == 3:
			d.Dim = 3
			r.warnOfDecimalComma(size)
		case n > 3:
			r.fail(t.key("size"), "must list two or three lengths, not %d; is one of its commas a decimal comma?", n)
		case n < 2:
			r.fail(t.key("size"), "must list two or three lengths, such as [10, 10]")
		}
	}
	size, origin := t.vector("size", 0), t.vector("origin", 0)
	for a := range d.Dim {
		d.Size[a], d.Origin[a] = size[a].Value, origin[a].Value
	}
	d.Spacing = t.positive("spacing", 1)
	d.Cutoff = t.derived("cutoff", "4 spacings", 4*d.Spacing, t.positive)
	if !r.failed(t.path) && !r.failed("parameters") {
		r.checkLattice(t)
	}
}

// warnOfDecimalComma catches [2,4, 2], where one comma is typed unlike the other.
func (r *reader) warnOfDecimalComma(size *node) {
	x, y, z := size.children[0], size.children[1], size.children[2]
	number, meant := x.text+y.text, x.text+"."+y.text+", "+z.text
	if z.afterBareComma {
		number, meant = y.text+z.text, x.text+", "+y.text+"."+z.text
	}
	if y.afterBareComma == z.afterBareComma || strings.Trim(number, "0123456789") != "" {
		return
	}
	r.Warnings = append(r.Warnings, r.Problem("domain.size",
		"has three lengths, so the case is 3D; if one comma is a decimal comma write [%s], and if not put a space after it", meant).Error())
}

func (r *reader) checkLattice(t *table) {
	const slack = 1e-6
	d := &r.Domain
	if d.Spacing < 1e-30 || d.Spacing > 1e30 {
		r.fail(t.key("spacing"), "must lie between 1e-30 and 1e30, not %g; choose another unit of length", d.Spacing)
		return
	}
	if ratio := d.Cutoff / d.Spacing; ratio < minCutoff-slack || ratio > maxCutoff+slack {
		r.fail(t.key("cutoff"), "must be %d to %d times domain.spacing, not %.3g times", minCutoff, maxCutoff, ratio)
		return
	}
	particles := 1.0
	for a, length := range d.Size[:d.Dim] {
		sites := length / d.Spacing
		particles *= math.Round(sites)
		switch key := t.key("size"); {
		case length < 2*d.Cutoff*(1-slack):
			r.fail(key, "the length %g along %s is less than 2 cutoffs, %g; domain.spacing is %g", length, variableNames[a], 2*d.Cutoff, d.Spacing)
		case sites > maxAxisSites+0.5:
			r.fail(key, "%g over domain.spacing gives %.4g particles along %s, too large: the limit is %d",
				length, sites, variableNames[a], maxAxisSites)
		case math.Abs(sites-math.Round(sites)) > slack*sites:
			r.fail(key, "the length %g along %s is not a whole number of spacings; take %.10g or %.10g, or domain.spacing = \"%.10g/%.0f\"",
				length, variableNames[a], math.Floor(sites)*d.Spacing, math.Ceil(sites)*d.Spacing, length, math.Round(sites))
		default:
			d.Sites[a] = int(math.Round(sites))
			if math.Abs(sites-math.Round(sites)) > 1e-12*sites {
				d.Size[a] = math.Round(sites) * d.Spacing
			}
		}
	}
	if particles > maxParticles {
		r.fail(t.key("size"), "with this domain.spacing the box has %.4g particles, too large: the limit is %d", particles, maxParticles)
	}
}

func (r *reader) readFluid(t *table) {
	f := &r.Fluid
	f.Density = t.positive("density", 1)
	r.readViscosity(t)
	r.readSoundSpeed(t)
	f.KT = t.notNegative("kT", 0)
	if f.Scheme = t.word("scheme", AutoScheme, PaperScheme, ShiftedScheme); f.Scheme == ShiftedScheme && f.KT > 0 {
		r.fail(t.key("scheme"), `"shifted" is for kT = 0, and fluid.kT is %g; take "sdpd" or "auto"`, f.KT)
	}
	f.BackgroundPressure = t.number("background_pressure", 0)
	f.Osmotic = t.flag("osmotic")
	f.Velocity = t.vector("velocity", startValue)
	f.Acceleration = t.vector("acceleration", anyValue)
}

// readSoundSpeed lets a parameter named auto keep its meaning.
func (r *reader) readSoundSpeed(t *table) {
	given := t.get("sound_speed", numberNode(50))
	isParameter := r.parameters.table.node.child(strings.TrimSpace(given.text)) != nil
	if r.Fluid.AutoSoundSpeed = !isParameter && t.isAuto("sound_speed"); !r.Fluid.AutoSoundSpeed {
		r.Fluid.SoundSpeed = t.positive("sound_speed", 50)
	}
}
