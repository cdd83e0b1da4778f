package compute

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"sdpd/internal/input/formula"
)

// stencilTile gives the sites of an invocation along x and, in 3D, y. More species
// and a longer reach need the registers that a tile would take, and a small case would not repay its compiling.
func (w *writer) stencilTile() [2]int {
	sites := max(1, min(w.tuning.StencilTile, w.Particles>>12)*2/max(2, w.speciesWords())*4/max(4, w.lattice.reach+1))
	if w.Dim == 2 || w.lattice.pass == "diffuse_rows" {
		return [2]int{sites, 1}
	}
	across := min(2, sites)
	return [2]int{min(2, sites/across), across}
}

// latticeConstants are those of sites.glsl.
func (w *writer) latticeConstants(vector func(glslType, name string, component func(axis int) string)) {
	half := func(a int) float64 { return w.length / 2 / w.fixed[a] }
	vector("UVec", "HALF_WHOLE", func(a int) string { return fmt.Sprint(uint32(half(a)), "u") })
	vector("Vec", "HALF_FRACTION", func(a int) string { return formula.Literal(half(a) - math.Floor(half(a))) })
	vector("IVec", "PLAIN_FIRST", func(a int) string { return fmt.Sprint(w.lattice.plainFirst[a]) })
	vector("IVec", "PLAIN_END", func(a int) string { return fmt.Sprint(w.lattice.plainEnd[a]) })
}

// repeat defines a macro that has its body once for each list of constants. Drivers
// unroll only short loops, and an array that a loop indexes does not stay in registers.
func (d *defines) repeat(name string, constants []string) {
	d.text(name+"(body)", "{ "+strings.Join(constants, " body } { ")+" body }")
}

// stencil writes the lists that diffuse_lattice.comp goes through.
func (w *writer) stencil() string {
	reach, last, sides := w.lattice.reach, w.Dim-1, w.stencilTile()
	width, margin := sides[0]+2*reach, reach*(w.Dim-2)
	placeOf := func(x, y int) int { return x + reach + width*(y+margin) }
	constants := func(x, y int) string {
		return fmt.Sprintf("const int place = %d; const IVec offset = IVec(ivec3(%d, %d, 0));", placeOf(x, y), x, y)
	}
	// A ring is the taps of a layer at one squared distance. Its weight depends on how far apart the layers are.
	rings, ringWeights, layerWeights := map[int][][2]int{}, map[int][]float64{}, make([]float64, reach+1)
	for _, tap := range w.Lattice.Taps {
		o, apart, weight := [2]int{tap.Offset[0], tap.Offset[1] * (w.Dim - 2)}, tap.Offset[last], tap.F/(w.Lattice.Density*w.Lattice.Density)
		squared := o[0]*o[0] + o[1]*o[1]
		if apart == 0 {
			rings[squared] = append(rings[squared], o)
		}
		if apart >= 0 {
			if layerWeights[apart] += weight; apart == len(ringWeights[squared]) {
				ringWeights[squared] = append(ringWeights[squared], weight)
			}
		}
	}
	var members, layers, aparts []string
	places := map[int]string{}
	for m := range sides[0] * sides[1] {
		x, y := m%sides[0], m/sides[0]
		members = append(members, fmt.Sprintf("const int m = %d; %s", m, constants(x, y)))
		for _, o := range slices.Concat(slices.Collect(maps.Values(rings))...) {
			places[placeOf(x+o[0], y+o[1])] = constants(x+o[0], y+o[1])
		}
	}
	for layer := range 2*reach + 1 {
		layers = append(layers, fmt.Sprintf("const int layer = %d;", layer))
	}
	for apart, weight := range layerWeights {
		aparts = append(aparts, fmt.Sprintf("const int apart = %d; const float layerWeight = %s;", apart, formula.Literal(weight)))
	}
	var calls strings.Builder
	for _, squared := range slices.Sorted(maps.Keys(rings))[1:] {
		for _, o := range rings[squared] {
			fmt.Fprintf(&calls, " gather(centre, centre + %d);", placeOf(o[0], o[1])-placeOf(0, 0))
		}
		for apart, weight := range ringWeights[squared] {
			fmt.Fprintf(&calls, " weigh(%d, %s);", apart, formula.Literal(weight))
		}
		calls.WriteString(" nextRing();")
	}
	var d defines
	d.whole("REACH", reach)
	d.whole("MEMBERS", len(members))
	d.whole("AREA", width*(sides[1]+2*margin))
	d.text("TILE_SIDES", fmt.Sprintf("ivec2(%d, %d)", sides[0], sides[1]))
	d.text("RINGS(centre)", calls.String())
	d.repeat("EACH_SITE", members)
	d.repeat("EACH_LAYER", layers)
	d.repeat("EACH_APART", aparts)
	var fetched []string
	for _, place := range slices.Sorted(maps.Keys(places)) {
		fetched = append(fetched, places[place])
	}
	d.repeat("EACH_PLACE", fetched)
	return d.String()
}

// rows writes the lists that diffuse_rows.comp goes through.
func (w *writer) rows() string {
	reach, members := w.lattice.reach, w.stencilTile()[0]
	count := func(name string, first, end int) (constants []string) {
		for k := first; k < end; k++ {
			constants = append(constants, fmt.Sprintf("const int %s = %d;", name, k))
		}
		return constants
	}
	var d defines
	d.whole("REACH", reach)
	d.whole("MEMBERS", members)
	d.repeat("EACH_SITE", count("m", 0, members))
	d.repeat("EACH_APART", count("apart", 0, reach+1))
	d.repeat("EACH_PLACE", count("column", -reach, members+reach))
	return d.String()
}
