package render

import (
	"image"
	"math"

	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/page"
)

// An edge is one of the box's in a 3D view.
type edge struct {
	from, to      page.Point
	faces, walled bool // it borders a side that faces the camera; one that is a wall
}

// edges gives the four along an axis.
func (p *Painter) edges(view camera, along int) (edges [4]edge) {
	size, forward := p.model.Domain.Size, particle.Array(view.forward)
	for n := range edges {
		var x particle.Vector
		e := &edges[n]
		for k, a := range []int{(along + 1) % 3, (along + 2) % 3} {
			high := n >> k & 1
			x[a], e.faces, e.walled = float64(high)*size[a], e.faces || (high == 1) == (forward[a] < 0), e.walled || p.hasWalls(a)
		}
		e.from, x[along] = view.project(x), size[along]
		e.to = view.project(x)
	}
	return edges
}

func (e edge) at(share float64) page.Point {
	return e.from.Plus(share*(e.to.X-e.from.X), share*(e.to.Y-e.from.Y))
}

// within gives the shares of the edge between which it lies in a rectangle.
func (e edge) within(r image.Rectangle) (first, last float64) {
	first, last = 0, 1
	clip := func(from, to float64, low, high int) {
		a, b := (float64(low)-from)/(to-from+1e-9), (float64(high)-from)/(to-from+1e-9)
		first, last = max(first, min(a, b)), min(last, max(a, b))
	}
	clip(e.from.X, e.to.X, r.Min.X, r.Max.X)
	clip(e.from.Y, e.to.Y, r.Min.Y, r.Max.Y)
	return first, last
}

// drawEdges draws those in front of the field, or those behind it. The edges of walls are dark.
func (p *Painter) drawEdges(c canvas, view camera, inFront bool) {
	for along := 0; along < 3 && !p.Settings.Bare; along++ {
		for _, e := range p.edges(view, along) {
			pen := page.Pen{Colour: page.Faint, Width: max(1, c.em/15)}
			if e.walled {
				pen.Colour = page.Ink
			}
			if first, last := e.within(view.Rectangle); e.faces == inFront && first < last {
				c.Stroke(pen, page.Path{e.at(first), e.at(last)})
			}
		}
	}
}

// labelEdge marks lengths on the edge along an axis that lies furthest out, below or to the left.
func (p *Painter) labelEdge(c canvas, view camera, axis int) {
	edges := p.edges(view, axis)
	e := edges[0]
	length := math.Hypot(e.to.X-e.from.X, e.to.Y-e.from.Y)
	if length < 2*c.em {
		return // it is seen end on
	}
	out := page.Point{X: (e.to.Y - e.from.Y) / length, Y: (e.from.X - e.to.X) / length}
	if out.Y-0.01*out.X < 0 {
		out = page.Point{X: -out.X, Y: -out.Y}
	}
	for _, other := range edges {
		if (other.from.X-e.from.X)*out.X+(other.from.Y-e.from.Y)*out.Y > 0 {
			e = other
		}
	}
	first, last := e.within(view.Rectangle)
	lowest := e.from
	if e.to.Y > e.from.Y {
		lowest = e.to
	}
	// write sets a text just clear of the edge by a gap, and returns how far out it then reaches.
	write := func(t page.Text, share, gap float64) float64 {
		half := math.Abs(out.X)*page.Width(t.Words, t.Size)/2 + math.Abs(out.Y)*t.Size/2
		if t.Upright {
			half = t.Size / 2
		}
		t.At, t.Anchor = e.at(share).Plus((gap+half)*out.X, (gap+half)*out.Y), page.Middle
		c.Write(t)
		return gap + 2*half
	}
	d, reach := p.model.Domain, 0.0
	scale := chart.Scale{Least: d.Origin[axis], Most: d.Origin[axis] + d.Size[axis]}
	for _, tick := range scale.Ticks(int(min(6, 1+length/(2.5*c.em)))) {
		if share := scale.Share(tick.Value); share > first-1e-6 && share < last+1e-6 {
			c.Stroke(page.Pen{Colour: page.Ink, Width: max(1, c.em/15)}, page.Path{e.at(share), e.at(share).Plus(0.3*c.em*out.X, 0.3*c.em*out.Y)})
			// The edges along x and y meet at the lowest corner, which has room for one label.
			if at := e.at(share); axis != 1 || math.Hypot(at.X-lowest.X, at.Y-lowest.Y) > c.em {
				reach = max(reach, write(page.Text{Words: tick.Label, Size: 0.88 * c.em}, share, 0.5*c.em))
			}
		}
	}
	if reach > 0 {
		write(page.Text{Words: p.axisLabel(axis), Size: c.em, Upright: math.Abs(out.X) > 0.95}, (first+last)/2, reach+0.2*c.em)
	}
}
