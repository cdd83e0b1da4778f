// Package render makes finished figures and movies. An engine samples the
// fields, and this package colours and labels them.
package render

import (
	"image"
	"math"
	"strconv"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// Painter draws the present state of an engine.
type Painter struct {
	Settings casefile.Render

	title   string
	model   *model.Model
	engine  model.Engine
	colours *colormap
}

// New makes a painter with the case's settings.
func New(m *model.Model, engine model.Engine) (*Painter, error) {
	return NewWith(m, engine, m.Title, m.Render)
}

// NewWith makes a painter with another title and other settings than the case's.
func NewWith(m *model.Model, engine model.Engine, title string, settings casefile.Render) (*Painter, error) {
	_, canMarch := engine.(model.Marcher)
	asked := *m.Case
	asked.Render = settings
	if err := CheckView(&asked, canMarch); err != nil {
		return nil, err
	}
	colours, err := newColormap(settings.Colormap)
	return &Painter{settings, title, m, engine, colours}, err
}

// CheckView refuses a volume or isosurface on an engine that cannot march rays.
func CheckView(c *casefile.Case, canMarch bool) error {
	if canMarch || c.Render.View == casefile.SliceView {
		return nil
	}
	return c.Problem("render.view", "%q needs the GPU engine on one device; take \"slice\", and draw the other views later with sdpd render", c.Render.View)
}

// Ranges gives the values that each field has.
func (p *Painter) Ranges(s particle.Statistics) []Range {
	ranges := make([]Range, len(p.Settings.Fields))
	for i, name := range p.Settings.Fields {
		ranges[i].Least, ranges[i].Most = p.model.Range(p.model.FieldNamed(name), s)
	}
	return ranges
}

// shown gives the ends of the colour bar for a field that has the given values.
func (p *Painter) shown(r Range) Range {
	switch fixed := p.Settings.Range; {
	case fixed != nil:
		return Range{fixed[0], fixed[1]}
	case p.Settings.Colormap == diverging && r.Least < 0 && r.Most > 0:
		return r.Union(Range{-r.Most, -r.Least}) // so that 0 is the neutral colour
	}
	return r.widened()
}

// aspect is a panel's width over its height. A very slender box gets a margin.
func (p *Painter) aspect() float64 {
	if p.Settings.View != casefile.SliceView {
		return 1
	}
	across, up := p.planeAxes()
	return max(1.0/200, min(200, p.model.Domain.Size[across]/p.model.Domain.Size[up]))
}

// A layout places the panels of a picture.
type layout struct {
	size   image.Point
	em     float64
	panels []image.Rectangle
}

// The margins of a labelled panel, and the band for the title, in ems.
const (
	marginLeft, marginAbove, marginBelow = 1.0, 1.8, 2.2
	titleBand                            = 2.0
)

func (p *Painter) layout() layout {
	n, aspect := len(p.Settings.Fields), p.aspect()
	l := layout{em: 16}
	if s := p.Settings.Size; s != nil {
		l.size = image.Pt(s[0], s[1])
		const readable = 12
		l.em = max(6, min(max(readable, math.Sqrt(float64(s[0]*s[1]))/56), float64(min(s[0], s[1]))/16, float64(s[0])/24))
	}
	margin := l.em
	if p.Settings.Bare {
		margin = 0
	}
	extraX, extraY, top := (marginLeft+barRoom)*margin, (marginAbove+marginBelow)*margin, titleBand*margin
	if p.Settings.Size == nil {
		l.size = naturalSize(n, aspect, extraX, extraY, top, minBar*margin)
	}
	var columns int
	var height float64
	for try := 1; try <= n; try++ {
		rows := (n + try - 1) / try
		fit := min((float64(l.size.X)/float64(try)-extraX)/aspect, (float64(l.size.Y)-top)/float64(rows)-extraY)
		if try == 1 || fit > height {
			columns, height = try, fit
		}
	}
	cellX, cellY := float64(l.size.X)/float64(columns), (float64(l.size.Y)-top)/float64((n+columns-1)/columns)
	size := image.Pt(max(1, int(height*aspect+0.5)), max(1, int(height+0.5)))
	for i := range n {
		x := float64(i%columns)*cellX + marginLeft*margin + (cellX-extraX-float64(size.X))/2
		y := top + float64(i/columns)*cellY + marginAbove*margin + (cellY-extraY-float64(size.Y))/2
		corner := image.Pt(int(x+0.5), int(y+0.5))
		l.panels = append(l.panels, image.Rectangle{corner, corner.Add(size)}.Intersect(image.Rectangle{Max: l.size}))
	}
	return l
}

// naturalSize gives wide boxes one column, and the rest about a square of panels.
func naturalSize(n int, aspect, extraX, extraY, top, leastHeight float64) image.Point {
	height := min(640/math.Sqrt(aspect), 1200/aspect, 900)
	columns := min(n, int(math.Ceil(math.Sqrt(float64(n)/aspect)-0.01)))
	rows := (n + columns - 1) / columns
	width := math.Round(height*aspect) + extraX
	return image.Pt(int(float64(columns)*width), int(top+float64(rows)*(max(math.Round(height), leastHeight)+extraY)))
}

// Draw makes the picture, given the values that each field's colours must cover.
func (p *Painter) Draw(time float64, ranges []Range) (*image.RGBA, error) {
	l := p.layout()
	c, err := blankCanvas(l.size, l.em)
	if err != nil {
		return nil, err
	}
	for i, panel := range l.panels {
		name, shown := p.Settings.Fields[i], p.shown(ranges[i])
		pixel, err := p.paint(c, panel, name, shown)
		if err != nil {
			return nil, err
		}
		if !p.Settings.Bare && !panel.Empty() {
			c.text(name+p.slicePlace(), panel.Min.X, panel.Min.Y-c.ems(0.95), leftEnd, panel.Dx()+c.ems(barRoom))
			c.colourBar(panel, p.colours, shown)
			c.scaleBar(panel, pixel)
		}
	}
	if stamp := timeLabel(time); !p.Settings.Bare {
		c.text(p.title, c.ems(marginLeft), c.ems(1.2), leftEnd, l.size.X-c.width(stamp)-c.ems(3))
		c.text(stamp, l.size.X-c.ems(1), c.ems(1.2), rightEnd, l.size.X)
	}
	return c.RGBA, nil
}

func timeLabel(time float64) string { return "t = " + strconv.FormatFloat(time, 'g', 6, 64) }

// paint fills one panel, and returns the length of a pixel.
func (p *Painter) paint(c *canvas, panel image.Rectangle, field string, shown Range) (pixel float64, err error) {
	switch {
	case panel.Empty():
		return 1, nil
	case p.Settings.View == casefile.SliceView:
		return p.paintSlice(c, panel, p.model.FieldNamed(field), shown)
	}
	return p.paintScene(c, panel, p.model.FieldNamed(field), shown)
}

// Centre is the point of the box in the middle of a panel.
func (p *Painter) Centre() (x particle.Vector) {
	for a, size := range p.model.Domain.Size {
		if x[a] = size / 2; p.Settings.Center != nil {
			x[a] = p.Settings.Center[a] - p.model.Domain.Origin[a]
		}
	}
	return x
}
