package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/base/parallel"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
)

// An image is the fluid as some of the box's faces mirror it.
type image struct {
	axes   uint32 // a bit for each mirrored axis
	flip   r3.Vec // -1 along those, and 1 along the rest
	parity float64
	drift  r3.Vec // what sliding walls add to its velocities
	pairs  []pair
	// beyondOutlet tells that one of the mirrors is an outlet which holds the pressure.
	beyondOutlet bool
	// shared pairs are listed from this end only, so the other end needs its part too.
	// The others are with images or solids.
	shared bool
}

func (im *image) mirrors(axis int) bool { return im.axes>>axis&1 != 0 }

func times(a, b r3.Vec) r3.Vec { return r3.Vec{X: a.X * b.X, Y: a.Y * b.Y, Z: a.Z * b.Z} }

// face gives the nearer face of an axis: its number as a surface, the point on
// it, and the distance.
func (e *Engine) face(i, axis int) (surface int, at particle.Vector, distance float64) {
	at = e.state.Position[i]
	end := 0
	if at[axis] > e.Domain.Size[axis]/2 {
		end = 1
	}
	at[axis] = float64(end) * e.Domain.Size[axis]
	return 2*axis + end, at, math.Abs(e.state.Position[i][axis] - at[axis])
}

// eachPair visits the pairs of the fluid, by the particles with an id below n. A plain
// pair of such particles comes once, for both ends. Bands that lie apart run together,
// and so every sum has one order whatever the number of cores.
func (e *Engine) eachPair(n int, visit func(w *worker, i int, im *image)) {
	bands := e.grid.bands()
	for parity := 0; parity < 2 && e.err == nil; parity++ {
		parallel.InBlocks(len(e.workers), (len(bands)-parity)/2, 1, func(worker, band, _ int) {
			for slot := bands[2*band+parity]; slot < bands[2*band+parity+1]; slot++ {
				e.workers[worker].visitPairs(slot, n, visit)
			}
		})
	}
}

func (w *worker) visitPairs(slot, n int, visit func(w *worker, i int, im *image)) {
	i, im := int(w.grid.entries[slot].id), &w.plain
	if i >= n {
		return
	}
	// An interpolated depth is less than a spacing over the distance to a solid's nearest particle.
	nearSolid := n < w.Particles && w.thermo[i].depth < w.Domain.Cutoff+w.Domain.Spacing
	if im.shared, im.pairs = true, w.grid.ahead(slot, &w.walls, im.pairs); nearSolid {
		im.pairs = slices.DeleteFunc(im.pairs, func(p pair) bool { return int(p.j) >= n })
	}
	if visit(w, i, im); nearSolid {
		im.pairs = slices.DeleteFunc(w.grid.around(w.state.Position[i], w.walls, im.pairs), func(p pair) bool { return int(p.j) < n })
		if im.shared = false; len(im.pairs) > 0 {
			visit(w, i, im)
		}
	}
	if w.walls != [3]bool{} {
		w.images(i, w.walls, false, func(im *image) { visit(w, i, im) })
	}
}

// nearMirrors has a bit for each axis on which a mirror is within the cutoff.
func (e *Engine) nearMirrors(i int, mirrors [3]bool) (near uint32) {
	for a, isMirror := range mirrors {
		if !isMirror {
			continue
		}
		if _, _, distance := e.face(i, a); distance < e.Domain.Cutoff {
			near |= 1 << a
		}
	}
	return near
}

// images visits a particle's neighbours: the true ones if asked, then those in
// each set of mirrors within the cutoff.
func (w *worker) images(i int, mirrors [3]bool, withTrue bool, visit func(im *image)) {
	near := w.nearMirrors(i, mirrors)
	for axes := range near + 1 {
		if axes&^near != 0 || axes == 0 && !withTrue {
			continue
		}
		w.image = image{axes: axes}
		im, x, flip := &w.image, w.state.Position[i], particle.Vector{1, 1, 1}
		for a := range w.Dim {
			if im.mirrors(a) {
				surface, at, _ := w.face(i, a)
				x[a], flip[a] = 2*at[a]-x[a], -1
				im.beyondOutlet = im.beyondOutlet || w.Driven(a) && surface%2 != w.InletEnd(a)
			}
		}
		w.pairs = w.grid.around(x, mirrors, w.pairs)
		im.flip, im.parity, im.pairs = particle.Vec(flip), flip[0]*flip[1]*flip[2], w.pairs
		for k := 0; axes != 0 && k < len(im.pairs); k++ {
			im.pairs[k].r = times(im.flip, im.pairs[k].r)
		}
		visit(im)
	}
}

func (e *Engine) sort() {
	if e.grid == nil {
		e.grid = newGrid(e.Model)
	}
	e.grid.sort(e.state.Position, len(e.workers))
}

// lever is the difference between a particle at depth a and one at b beyond a
// surface, over the particle's difference to the surface, on a straight line.
func (e *Engine) lever(a, b float64) float64 { return 1 + b/max(a, geometry.MinDepth*e.Domain.Spacing) }

// fullLever is lever down to TouchDepth, for rates that slowing then scales.
func (e *Engine) fullLever(a, b float64) float64 {
	return 1 + b/max(a, geometry.TouchDepth*e.Domain.Spacing)
}

// slowing keeps the rates of a particle with a fullLever within those at MinDepth.
func (e *Engine) slowing(a float64) float64 {
	return min(1, max(a/e.Domain.Spacing, geometry.TouchDepth)/geometry.MinDepth)
}

// unmirrored is a pair's r to the particle j itself, and not to its image.
func (e *Engine) unmirrored(i int, p *pair, im *image) r3.Vec {
	if im.axes == 0 {
		return p.r
	}
	return e.undoMirrors(i, p, im)
}

func (e *Engine) undoMirrors(i int, p *pair, im *image) r3.Vec {
	r := particle.Array(p.r)
	for a := range e.Dim {
		if im.mirrors(a) {
			r[a] = e.state.Position[i][a] - e.state.Position[p.j][a]
		}
	}
	return particle.Vec(r)
}

// crossing is where a pair with a solid's particle meets the surface.
func (e *Engine) crossing(i int, p *pair) r3.Vec {
	a, b := e.depthOf(i), e.depthOf(int(p.j))
	return r3.Sub(particle.Vec(e.place(i)), r3.Scale(a/(a+b), p.r))
}
