// Package render makes finished figures and movies. An engine samples the
// fields, and this package colours and labels them.
package render

import (
	"image"
	"image/color"
	"math"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/bodies"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/page"
)

// Sampler is an engine, or whatever else has a model's fields.
type Sampler interface {
	Sample(model.Field, model.Raster) ([]float64, error)
}

// Painter draws the present state of an engine.
type Painter struct {
	Settings casefile.Render
	// Fine gives a field more pixels than its panel has, for print.
	Fine bool

	title   string
	model   *model.Model
	engine  Sampler
	colours *chart.Colormap
	bodies  *bodies.Finder // of the panel in hand; nil with none
}

// New makes a painter with the case's settings.
func New(m *model.Model, engine Sampler) (*Painter, error) {
	return NewWith(m, engine, m.Title, m.Render)
}

// NewWith makes a painter with another title and other settings than the case's.
func NewWith(m *model.Model, engine Sampler, title string, settings casefile.Render) (*Painter, error) {
	_, canMarch := engine.(model.Marcher)
	asked := *m.Case
	asked.Render = settings
	if err := CheckView(&asked, canMarch); err != nil {
		return nil, err
	}
	colours, err := chart.NewColormap(settings.Colormap)
	return &Painter{Settings: settings, title: title, model: m, engine: engine, colours: colours}, err
}

// CheckView refuses a volume or isosurface on an engine that cannot march rays.
func CheckView(c *casefile.Case, canMarch bool) error {
	if canMarch || c.Render.View == casefile.SliceView {
		return nil
	}
	return c.Problem("render.view", "%q needs the GPU engine on one device; take \"slice\", and draw the other views later with sdpd render", c.Render.View)
}

// Draw gives the pixels of the Figure.
func (p *Painter) Draw(time float64, ranges Ranges) (*image.RGBA, error) {
	figure, err := p.Figure(time, ranges)
	if err != nil {
		return nil, err
	}
	return figure.Picture(), nil
}

// Figure has a panel for each field. One whose range is not known takes that of the present.
func (p *Painter) Figure(time float64, ranges Ranges) (*page.Page, error) {
	panels := make([]Panel, len(p.Settings.Fields))
	for i, values := range ranges.Fields {
		if values == Unknown {
			var err error
			if values, err = p.explore(i, time); err != nil {
				return nil, err
			}
		}
		panels[i] = Panel{Painter: p, Field: i, Values: values, Speed: ranges.Speed}
	}
	return Compose(time, panels...)
}

// Panel is one field of a painter, and the values that its colours and arrows must cover.
type Panel struct {
	*Painter
	Field   int
	Heading string // stands before the field's name
	Values  Range
	Speed   float64
}

// Compose sets panels side by side, with the title and the layout of the first one's painter.
func Compose(time float64, panels ...Panel) (*page.Page, error) {
	first := panels[0]
	l := first.layout(len(panels))
	c := canvas{&page.Page{Size: l.size, Title: first.title}, l.em}
	for i, panel := range panels {
		if l.panels[i].Empty() {
			continue
		}
		v := first.viewport(l.panels[i])
		if err := panel.paint(c, v, time); err != nil {
			return nil, err
		}
		if !first.Settings.Bare {
			panel.label(c, v, l)
		}
	}
	if stamp := first.timeLabel(time); !first.Settings.Bare {
		c.text(first.title, page.Point{X: c.em, Y: 1.2 * c.em}, page.Left, float64(l.size.X)-page.Width(stamp, c.em)-3*c.em)
		c.text(stamp, page.Point{X: float64(l.size.X) - c.em, Y: 1.2 * c.em}, page.Right, float64(l.size.X))
	}
	return c.Page, nil
}

// A viewport is where a panel lies on the page, and the lengths that it spans across and upward.
type viewport struct {
	image.Rectangle
	span [2]float64
}

// extent is the lengths that must be in view.
func (p *Painter) extent() [2]float64 {
	size, zoom := p.model.Domain.Size, p.Settings.Zoom
	if p.Settings.View != casefile.SliceView {
		side := 0.92 * math.Hypot(math.Hypot(size[0], size[1]), size[2]) / zoom
		if p.Settings.Axes && !p.Settings.Bare {
			side *= 1.2 // room for their labels
		}
		return [2]float64{side, side}
	}
	across, up := p.planeAxes()
	return [2]float64{size[across] / zoom, size[up] / zoom}
}

// viewport keeps the box's proportions.
func (p *Painter) viewport(panel image.Rectangle) viewport {
	extent, width, height := p.extent(), float64(panel.Dx()), float64(panel.Dy())
	pixel := max(extent[0]/width, extent[1]/height)
	return viewport{panel, [2]float64{pixel * width, pixel * height}}
}

// pixels gives the length of a square pixel of the field's picture, and their number.
func (p *Painter) pixels(v viewport) (pixel float64, size image.Point) {
	const finest, mostFine = 3, 4e6
	pixel = min(v.span[0]/float64(v.Dx()), v.span[1]/float64(v.Dy()))
	if p.Fine {
		pixel /= max(1, min(finest, math.Floor(math.Sqrt(mostFine*pixel*pixel/(v.span[0]*v.span[1])))))
	}
	return pixel, image.Pt(max(1, int(v.span[0]/pixel+0.5)), max(1, int(v.span[1]/pixel+0.5)))
}

func (p Panel) paint(c canvas, v viewport, time float64) error {
	if p.Settings.View != casefile.SliceView {
		return p.paintScene(c, v, time)
	}
	if err := p.findBodies(); err != nil {
		return err
	}
	if err := p.paintSlice(c, v, time); err != nil {
		return err
	}
	if !p.Settings.Bare {
		p.drawWalls(c, v)
	}
	return p.drawFlow(c, v)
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

// blend takes a share of b.
func blend(a, b color.RGBA, share float64) color.RGBA {
	mix := func(x, y uint8) uint8 { return uint8(float64(x) + share*(float64(y)-float64(x)) + 0.5) }
	return color.RGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 255}
}
