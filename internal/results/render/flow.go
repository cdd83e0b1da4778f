package render

import (
	"image/color"
	"math"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/page"
)

// A current is the velocity within a slice, on a grid over its viewport, as the page shows it.
type current struct {
	viewport
	columns, rows int
	right, up     []float64
	inFluid       func(page.Point) bool
}

func (p *Painter) current(v viewport) (cur current, err error) {
	const finest = 4 // pixels between points
	d := p.model.Domain
	across, up := p.planeAxes()
	points := func(pixels int, span float64) int { return 2 + int(min(float64(pixels)/finest, 2*span/d.Spacing, 500)) }
	cur = current{viewport: v, columns: points(v.Dx(), v.span[0]), rows: points(v.Dy(), v.span[1])}
	cur.inFluid = func(at page.Point) bool { return p.isClear(p.inBox(v, at)) }
	r := model.Raster{First: p.inBox(v, page.At(v.Min.X, v.Min.Y)), Width: cur.columns, Height: cur.rows, Depth: 1}
	r.Right[across], r.Down[up] = v.span[0]/float64(cur.columns-1), -v.span[1]/float64(cur.rows-1)
	if r.Radius = min(d.Cutoff, max(2*d.Spacing, 2*r.Right[across])); p.model.Fluid.KT > 0 {
		r.Radius = d.Cutoff
	}
	if cur.right, err = p.engine.Sample(model.VelocityX+model.Field(across), r); err == nil {
		cur.up, err = p.engine.Sample(model.VelocityX+model.Field(up), r)
	}
	return cur, err
}

// isClear reports whether a point is in the fluid, and half a spacing from its surfaces. Nearer
// to them the smoothed velocity is that of the fluid further out, and would lead a line into them.
func (p *Painter) isClear(x particle.Vector) bool {
	d := p.model.Domain
	x, inside := p.wrapped(x)
	across, up := p.planeAxes()
	for _, a := range []int{across, up} {
		inside = inside && (!p.hasWalls(a) || min(x[a], d.Size[a]-x[a]) > d.Spacing/2)
	}
	return inside && p.bodies.Depth(x) > d.Spacing/2 && (p.model.Geometry == nil || p.model.DepthAt(x) > d.Spacing/2)
}

// at gives the speed, and the way as a unit vector on the page. The speed is NaN where there is no fluid.
func (cur current) at(at page.Point) (way page.Point, speed float64) {
	x, y := (at.X-float64(cur.Min.X))/float64(cur.Dx()), (at.Y-float64(cur.Min.Y))/float64(cur.Dy())
	if !(x >= 0 && x < 1 && y >= 0 && y < 1) || !cur.inFluid(at) {
		return way, math.NaN()
	}
	i, u := math.Modf(x * float64(cur.columns-1))
	j, v := math.Modf(y * float64(cur.rows-1))
	between := func(values []float64) float64 {
		upper, lower := values[int(j)*cur.columns+int(i):], values[int(j+1)*cur.columns+int(i):]
		return (1-v)*((1-u)*upper[0]+u*upper[1]) + v*((1-u)*lower[0]+u*lower[1])
	}
	right, up := between(cur.right), between(cur.up)
	way = page.Point{X: right * float64(cur.Dx()) / cur.span[0], Y: -up * float64(cur.Dy()) / cur.span[1]}
	length := math.Hypot(way.X, way.Y)
	return page.Point{X: way.X / length, Y: way.Y / length}, math.Hypot(right, up)
}

// The distances between arrows and between streamlines, in ems.
const arrowGap, lineGap = 1.7, 1.3

// drawFlow draws light marks with a dark rim, which show on any colour.
func (p Panel) drawFlow(c canvas, v viewport) error {
	slowest := max(1e-4*p.Speed, p.model.RestSpeed())
	if p.Settings.Flow == casefile.NoFlow || p.Speed <= slowest {
		return nil
	}
	cur, err := p.current(v)
	if err != nil {
		return err
	}
	var lines, heads []page.Path
	if p.Settings.Flow == casefile.Arrows {
		lines, heads = cur.arrows(arrowGap*c.em, p.Speed)
	} else {
		lines = cur.streamlines(min(lineGap*c.em, max(4, float64(min(v.Dx(), v.Dy()))/6)), slowest)
		heads = headsAlong(lines, c.em)
	}
	width := max(0.8, c.em/15)
	c.Stroke(page.Pen{Colour: color.NRGBA{0, 0, 0, 130}, Width: 2.1 * width}, slices.Concat(lines, heads)...)
	c.Stroke(page.Pen{Colour: page.Paper, Width: width}, slices.Concat(lines, heads)...)
	c.Fill(page.Paper, heads...)
	return nil
}

func arrowhead(tip, way page.Point, size float64) page.Path {
	corner := func(side float64) page.Point { return tip.Plus(size*(side*way.Y-way.X), -size*(side*way.X+way.Y)) }
	return page.Path{tip, corner(0.38), corner(-0.38), tip}
}

// arrows are centred on their points, and as long as the gap at the fastest speed.
func (cur current) arrows(gap, fastest float64) (shafts, heads []page.Path) {
	columns, rows := max(1, int(float64(cur.Dx())/gap)), max(int(float64(cur.Dy())/gap), min(5, 1+cur.Dy()/10))
	for n := range columns * rows {
		at := page.At(cur.Min.X, cur.Min.Y).Plus((float64(n%columns)+0.5)*float64(cur.Dx())/float64(columns), (float64(n/columns)+0.5)*float64(cur.Dy())/float64(rows))
		way, speed := cur.at(at)
		if half := gap * speed / fastest / 2; half > 0.5 {
			tip := at.Plus(half*way.X, half*way.Y)
			shafts, heads = append(shafts, page.Path{at.Plus(-half*way.X, -half*way.Y), tip}), append(heads, arrowhead(tip, way, min(half, gap/5)))
		}
	}
	return shafts, heads
}

// drawArrowKey shows a round speed, to the left of a point, and returns the width that it took.
func (p Panel) drawArrowKey(c canvas, end page.Point, room float64) float64 {
	if p.Settings.Flow != casefile.Arrows || !(p.Speed > p.model.RestSpeed()) {
		return 0
	}
	speed := chart.RoundStep(p.Speed)
	label := page.Text{Words: quantity(speed, 1, p.unit("speed")), At: end, Size: c.em, Anchor: page.Right}.Within(room / 2)
	tip, length := end.Plus(-page.Width(label.Words, label.Size)-0.4*c.em, 0), arrowGap*c.em*speed/p.Speed
	c.Write(label)
	c.Stroke(page.Pen{Colour: page.Ink, Width: c.em / 14}, page.Path{tip.Plus(-length, 0), tip.Plus(-1, 0)})
	c.Fill(page.Ink, arrowhead(tip, page.Point{X: 1}, 0.42*c.em))
	return end.X - tip.X + length + c.em
}
