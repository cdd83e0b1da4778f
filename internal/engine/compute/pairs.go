package compute

import (
	"math"
	"slices"

	"sdpd/gpu"
	"sdpd/internal/model"
)

// A pair pass that knows images and solids takes one particle at a time, and costs
// several times as much as a plain one. So where most particles are far from every
// surface the pass is split, as near.glsl tells. That depends on the case alone.

// leastToSplit particles repay the compiling of a second shader.
const leastToSplit = 2000

// eachPair runs a pass that is built on tiles.glsl.
func (e *Engine) eachPair(pass string, args ...gpu.Arg) {
	for _, v := range e.pairVariants(pass) {
		invocations := ceilDiv(e.end-e.first, v.tile)
		if v.listed {
			invocations = e.listedInvocations()
		}
		e.dispatch(v, 0, invocations, args...)
	}
}

func (l layout) listedInvocations() int { return l.nearParticles + l.nearParticles/16 + 1 }

func (w *writer) pairVariants(pass string) []variant {
	single := variant{pass: pass, tile: 1, blocks: w.tuning.Blocks}
	tiled, surfaces := single, w.HasSurfaces()
	switch tiled.tile = w.tuning.Tile; pass { // a member holds some registers for each species
	case "diffuse":
		if tiled.tile, surfaces = max(1, tiled.tile/w.groups), isBounded(w.Model); w.Rigid.Exchanges() {
			tiled.tile = 1
		}
	case "unshift":
		tiled.tile, surfaces = max(1, min(tiled.tile, 8/(w.speciesWords()+w.Dim-2))), isBounded(w.Model)
	}
	switch {
	case !surfaces:
		return []variant{tiled}
	case w.nearWords == 0:
		return []variant{single}
	}
	tiled.bulk, single.listed = true, true
	return []variant{tiled, single}
}

// isBounded counts inlets and outlets too, which are surfaces only to the species.
func isBounded(m *model.Model) bool {
	return m.HasSurfaces() || m.Bounded(0) || m.Bounded(1) || m.Bounded(2)
}

func (l *layout) planSplit(m *model.Model, ranks int) {
	if !isBounded(m) || m.Particles < leastToSplit {
		return
	}
	near, size := l.findNearCells(m), l.layerCells()
	first, end := l.ownedLayers(ranks)
	all, owned := 0, 0
	for site := range m.Particles {
		if cell := l.cellOfSite(m, site); near[cell] {
			if all++; first <= l.storedLayer(m, cell/size) && l.storedLayer(m, cell/size) < end {
				owned++
			}
		}
	}
	if 2*all < m.Particles {
		l.nearWords, l.nearParticles, l.listWords = ceilDiv(l.layers*size, 32), owned, l.capacity+1
	}
}

// ownedLayers are counted among the stored ones.
func (l layout) ownedLayers(ranks int) (first, end int) {
	if ranks == 1 {
		return 0, l.layers
	}
	return haloLayers, l.layers - haloLayers
}

func (l layout) storedLayer(m *model.Model, layer int) int {
	return (layer - l.firstLayer + l.cells[m.Dim-1]) % l.cells[m.Dim-1]
}

// cellOfSite counts the cells of the whole box.
func (l layout) cellOfSite(m *model.Model, site int) (cell int) {
	at := m.SiteCell(site)
	for a := m.Dim - 1; a >= 0; a-- {
		cell = cell*l.cells[a] + (2*at[a]+1)*l.cells[a]/(2*m.Domain.Sites[a])
	}
	return cell
}

// findNearCells spreads the cells of the solids' particles by a cutoff along each axis in turn, and adds those by the faces.
func (l layout) findNearCells(m *model.Model) []bool {
	near := make([]bool, l.layerCells()*l.cells[m.Dim-1])
	for id := m.Mobile; id < m.Particles; id++ {
		near[l.cellOfSite(m, m.SiteOf(id))] = true
	}
	for a, stride := 0, 1; a < m.Dim; a, stride = a+1, stride*l.cells[a] {
		n := l.cells[a]
		reach := int(math.Ceil(m.Domain.Cutoff/m.Domain.Size[a]*float64(n) - 1e-9))
		for cell, marked := range slices.Clone(near) {
			at := cell / stride % n
			for k := -reach; marked && k <= reach; k++ {
				near[cell+((at+k+n)%n-at)*stride] = true
			}
			if m.Bounded(a) && (at < reach || at >= n-reach) {
				near[cell] = true
			}
		}
	}
	return near
}

// markNearCells leaves the ghosts' cells out, so that only owned particles are listed.
func (e *Engine) markNearCells() {
	if e.nearWords == 0 {
		return
	}
	marks, size := make([]uint32, e.nearWords), e.layerCells()
	first, end := e.ownedLayers(e.world.Size())
	for cell, near := range e.findNearCells(e.Model) {
		if layer := e.storedLayer(e.Model, cell/size); near && first <= layer && layer < end {
			stored := layer*size + cell%size
			marks[stored/32] |= 1 << (stored % 32)
		}
	}
	gpu.Write(e.nearCells, 0, marks)
}
