package compute

import (
	"math"
	"slices"
	"sort"

	"sdpd/gpu"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model"
	"sdpd/internal/model/geometry"
)

// A fluid at rest keeps only its species, in the order of the lattice's sites. Plain
// sites, which feel no surface but a mirror, take diffuse_lattice.comp or diffuse_rows.comp.
// The others are listed, and take the same pass as in a moving fluid.

// farDepth marks a site with no solid within the cutoff.
const farDepth = 1 << 20

// restingLayout is that of one rank's layers of sites, and the halo of a cutoff on each side.
func restingLayout(c *casefile.Case, rank, ranks int) layout {
	d := c.Domain
	l := speciesLayout(c)
	l.resting, l.cells = true, d.Sites
	all := d.Sites[d.Dim-1]
	if l.layers = all; ranks > 1 {
		l.halo = int(math.Ceil(d.Cutoff/d.Spacing - 1e-9))
		first := rank * all / ranks
		l.firstLayer, l.layers = (first-l.halo+all)%all, (rank+1)*all/ranks-first+2*l.halo
	}
	if l.capacity = l.layers * l.layerCells(); len(c.Solids) > 0 {
		l.depthWords = l.capacity
	}
	// Otherwise an id tells nothing but the site, or is of no use.
	if len(c.Solids) > 1 || len(c.Solids) > 0 && c.Chemistry.Molecules > 0 {
		l.idWords = l.capacity
	}
	return l
}

// A lattice tells which of a rank's sites are plain.
type lattice struct {
	*model.Model
	layout
	pass                 string // of the plain sites
	reach                int    // of the stencil, in sites
	plainFirst, plainEnd [3]int // bound the sites that the faces leave plain
}

func newLattice(m *model.Model, l layout) lattice {
	s := lattice{Model: m, layout: l, plainEnd: m.Domain.Sites}
	s.pass = s.plainPass()
	for _, tap := range m.Lattice.Taps {
		s.reach = max(s.reach, tap.Offset[0])
	}
	for a := range m.Dim {
		if m.Bounded(a) && (!onlyMirrors(m.Surfaces[2*a]) || m.Coated().Has(2*a)) {
			s.plainFirst[a] += s.reach
		}
		if m.Bounded(a) && (!onlyMirrors(m.Surfaces[2*a+1]) || m.Coated().Has(2*a+1)) {
			s.plainEnd[a] -= s.reach
		}
	}
	return s
}

func onlyMirrors(s geometry.Surface) bool {
	return !slices.Contains(s.Fixed, true) && !s.HasFlux()
}

// plainPass names the pass that the plain sites take.
func (s lattice) plainPass() string {
	const mostFetches = 400 // more take too long to compile
	inLayer := 0
	for _, tap := range s.Lattice.Taps {
		if tap.Offset[s.Dim-1] == 0 {
			inLayer++
		}
	}
	varies := func(n *formula.Node) bool { return !n.IsConstant() }
	if inLayer*s.groups > mostFetches || !constantDiffusivity(s.Model) || slices.ContainsFunc(s.CrossCoefficients(), varies) {
		return "diffuse_rows"
	}
	return "diffuse_lattice"
}

// siteAt gives the site at a place in this rank's arrays.
func (s lattice) siteAt(place int) int { return (place + s.firstLayer*s.layerCells()) % s.Particles }

func (s lattice) owned() stretch {
	return stretch{s.halo * s.layerCells(), s.capacity - s.halo*s.layerCells()}
}

// depthOf is what sites.glsl reads.
func (s lattice) depthOf(site int) float32 {
	if s.Geometry == nil {
		return farDepth
	}
	depth := s.Geometry.Depth[site]
	if depth < 0 {
		return depth
	}
	// A depth is within a spacing of the distance to the nearest solid site.
	if float64(depth) < s.Domain.Cutoff/s.Domain.Spacing+0.9 {
		if s.Coating.Reacts() { // a patch reaches a cutoff from the surface itself
			return depth
		}
		cell := s.SiteCell(site)
		for _, tap := range s.Lattice.Taps {
			if other, inside := s.SiteAt([3]int{cell[0] + tap.Offset[0], cell[1] + tap.Offset[1], cell[2] + tap.Offset[2]}); inside && s.Geometry.Depth[other] < 0 {
				return depth
			}
		}
	}
	return farDepth
}

// listed gives the places of the owned fluid sites that are not plain.
func (s lattice) listed() (places []uint32) {
	if s.Geometry == nil && s.plainFirst == [3]int{} && s.plainEnd == s.Domain.Sites {
		return nil
	}
	for place := s.owned().first; place < s.owned().end; place++ {
		site := s.siteAt(place)
		depth := s.depthOf(site)
		plain := depth == farDepth
		for a, at := range s.SiteCell(site) {
			plain = plain && at >= s.plainFirst[a] && at < s.plainEnd[a]
		}
		if !plain && depth > 0 {
			places = append(places, uint32(place))
		}
	}
	return places
}

// A band is a run of whole layers that fits a storage block. A moving fluid is one band.
type band struct {
	stretch         // its places
	listed  stretch // its part of the list
	bound   stretch // the places that are bound for it; none, for all
}

func (b band) storage(a array, name string) gpu.Arg {
	return gpu.StoragePart(name, a.buffer, b.bound.first*a.words, (b.bound.end-b.bound.first)*a.words)
}

// args stand before the engine's, which bind whole arrays.
func (b band) args(e *Engine, own ...gpu.Arg) []gpu.Arg {
	if b.bound == (stretch{}) {
		return own
	}
	return append(own, gpu.Uint("bandStart", uint32(b.bound.first)),
		b.storage(e.species, "Species"), b.storage(e.residuals, "Residuals"), b.storage(e.progress, "Progress"))
}

func (e *Engine) bands() []band {
	if e.resting {
		return e.restingBands
	}
	return []band{{stretch: stretch{e.first, e.end}}}
}

const bandAlignment = 64 // places

// bandLayers is how many layers fit a storage block, with room to align it.
func (l layout) bandLayers(blockBytes int64) int {
	return (int(blockBytes/4)/max(l.speciesWords(), l.progressWords()) - bandAlignment) / l.layerCells()
}

func (s lattice) split(blockBytes int64, listed []uint32) (bands []band) {
	owned, size := s.owned(), s.bandLayers(blockBytes)*s.layerCells()
	if size >= s.capacity+padding {
		return []band{{stretch: owned, listed: stretch{0, len(listed)}}}
	}
	find := func(place int) int {
		return sort.Search(len(listed), func(i int) bool { return int(listed[i]) >= place })
	}
	for first := owned.first; first < owned.end; first += size {
		end := min(first+size, owned.end)
		bands = append(bands, band{stretch{first, end}, stretch{find(first), find(end)}, stretch{first / bandAlignment * bandAlignment, end}})
	}
	return bands
}

// layOutLattice writes what never changes at rest.
func (e *Engine) layOutLattice(blockBytes int64) {
	s, halo := e.lattice, e.halo*e.layerCells()
	owned := s.owned()
	e.first, e.end, e.count, e.settled = owned.first, owned.end, e.capacity, true
	e.sides[0].ghost, e.sides[0].edge = stretch{0, halo}, stretch{halo, 2 * halo}
	e.sides[1].edge, e.sides[1].ghost = stretch{e.end - halo, e.end}, stretch{e.end, e.count}
	var listed []uint32
	if e.onStencil {
		listed = s.listed()
		gpu.Write(e.listed, 0, listed)
	}
	e.restingBands = s.split(blockBytes, listed)
	for _, a := range append([]array{e.species, e.residuals}, e.spares...) {
		a.buffer.Fill(0) // no pass writes the solids' sites
	}
	depths := make([]float32, e.depthWords)
	for place := range depths {
		depths[place] = s.depthOf(s.siteAt(place))
	}
	gpu.Write(e.depths, 0, depths)
	if e.idWords > 0 {
		ids := make([]uint32, e.idWords)
		for id := range e.Particles {
			for place := (e.SiteOf(id) - s.siteAt(0) + e.Particles) % e.Particles; place < len(ids); place += e.Particles {
				ids[place] = uint32(id)
			}
		}
		gpu.Write(e.ids, 0, ids)
	}
}

// diffuseLattice takes a stage in a band.
func (e *Engine) diffuseLattice(b band, last bool, args []gpu.Arg) {
	layerCells := e.layerCells()
	sides := e.stencilTile()
	tiles := ceilDiv(e.cells[0], sides[0]) * ceilDiv(layerCells/e.cells[0], sides[1])
	first, layers := e.lattice.siteAt(b.first)/layerCells, (b.end-b.first)/layerCells
	// A run pays for the layers within reach of its ends, so it is as long as leaves the device enough to do.
	const shortest, longest = 8, 96
	run := ceilDiv(layers, ceilDiv(layers, max(shortest, min(longest, layers*tiles/e.tuning.Invocations))))
	if e.lattice.pass == "diffuse_rows" {
		run = 1
	}
	e.dispatch(variant{pass: e.lattice.pass, last: last}, 0, tiles*ceilDiv(layers, run),
		slices.Concat(args, []gpu.Arg{gpu.Uint("firstLayer", uint32(first)), gpu.Uint("endLayer", uint32(first+layers)), gpu.Uint("run", uint32(run))})...)
	if b.listed.end > b.listed.first {
		e.dispatch(variant{pass: "diffuse", listed: true}, b.listed.first, b.listed.end, args...)
	}
}
