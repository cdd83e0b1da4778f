package compute

import (
	"fmt"
	"slices"
	"strings"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/coating"
)

// defineCoating makes the writer of the patches' reactions, and what joins their lanes to the fluid's species.
func (w *writer) defineCoating() {
	if w.Coating == nil {
		return
	}
	m := w.OfPatches()
	l := speciesLayout(m.Case)
	l.cells, l.layers, l.keepProgress = w.cells, w.layers, true
	w.ofPatches = newWriter(m, l, w.tuning)
	w.ofPatches.firstCulprit = coating.FirstCulprit
	w.pieces["coating"], w.pieces["sensed"], w.pieces["givenOff"] = w.coating, w.sensed, w.givenOff
}

func (w *writer) coating() string {
	c := w.Coating
	var d defines
	d.whole("PATCHES", w.patches)
	d.whole("PATCH_WORDS", w.patchWords)
	d.whole("SURFACE_SPECIES", len(w.SurfaceSpecies))
	d.whole("INDEX_LISTS", len(c.Index.Starts))
	d.number("PATCH_RADIUS", coating.Radius)
	d.number("PATCH_FADE", coating.Fade)
	d.number("PATCH_REACH", c.Reach())
	d.number("SHARES_A_SPACING", coating.SharesASpacing)
	d.number("LEAST_SHARES", coating.LeastShares)
	var shares []string
	for _, share := range slices.Concat(c.Shares[:]...) {
		shares = append(shares, formula.Literal(share))
	}
	cells := c.Index.Cells
	return d.String() + fmt.Sprintf("const float SHARES[] = float[](%s);\nconst IVec INDEX_CELLS = IVec(ivec3(%d, %d, %d));\n",
		strings.Join(shares, ", "), cells[0], cells[1], cells[2])
}

func (w *writer) sensed() string {
	code := "void sensed(int first, Mix near, Mix conductance, float perAmount) {\n"
	set := func(target int, text string, unit float64) {
		code += fmt.Sprintf("\tlanes[first + %d] = %s * %s;\n", target, text, formula.Literal(unit/w.ofPatches.speciesUnits[target]))
	}
	for _, l := range w.Coating.Read {
		set(l.Near, lane("near", l.Species), w.speciesUnits[l.Species])
		set(l.Conductance, lane("conductance", l.Species), w.velocity())
	}
	for _, l := range w.Coating.Changed {
		set(l.Given, "0.0", 0)
	}
	set(w.Coating.PerAmount, "perAmount", 1/w.length)
	return code + "}\n"
}

func (w *writer) givenOff() string {
	var body string
	get := func(target string, source int, unit float64) {
		body += fmt.Sprintf("\t%s = laneAt(first + %d) * %s;\n", target, source, formula.Literal(w.ofPatches.speciesUnits[source]/unit))
	}
	for _, l := range w.Coating.Changed {
		get(lane("result", l.Species), l.Given, w.speciesUnits[l.Species]*w.length)
	}
	get("perAmount", w.Coating.PerAmount, 1/w.length)
	return function("Mix", "givenOff", "int first, out float perAmount", body)
}
