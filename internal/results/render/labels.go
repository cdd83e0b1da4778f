package render

import (
	"fmt"
	"image"
	"maps"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/page"
)

// A canvas is a page with one size of text, in which all its margins are measured.
type canvas struct {
	*page.Page
	em float64
}

// ems turns a length in text heights into pixels.
func (c canvas) ems(n float64) int { return max(1, int(n*c.em+0.5)) }

func (c canvas) text(words string, at page.Point, anchor, room float64) {
	c.Write(page.Text{Words: words, At: at, Size: c.em, Anchor: anchor}.Within(room))
}

// Warnings tell of any text in a case's figures that cannot be drawn.
func Warnings(c *casefile.Case) []string {
	return page.Warnings(slices.Concat([]string{c.Title}, c.AllSpeciesNames(), c.Render.Fields, slices.Sorted(maps.Values(c.Render.Units)))...)
}

func (p *Painter) unit(name string) string {
	return p.Settings.Units.Of(name, p.model.AllSpeciesNames())
}

func quantity(value float64, digits int, unit string) string {
	if unit != "" {
		unit = " " + unit
	}
	return chart.Number(value, digits) + unit
}

func (p *Painter) timeLabel(time float64) string {
	return "t = " + quantity(time, 6, p.Settings.Units["time"])
}

// name tells what a panel shows, and where.
func (p Panel) name() string {
	field := p.Settings.Fields[p.Field]
	name := p.Heading + chart.WithUnit(field, p.unit(field))
	switch axis := p.Settings.SliceAxis; {
	case p.Settings.View == casefile.IsosurfaceView:
		return name + ", surface at " + chart.Number(p.level(), 4)
	case p.Settings.View == casefile.SliceView && p.model.Dim == 3:
		return fmt.Sprintf("%s at %c = %s", name, "xyz"[axis], quantity(p.model.Absolute(p.Centre())[axis], 4, p.Settings.Units["length"]))
	}
	return name
}

func (p Panel) bar() chart.Bar {
	const rounding = 1e-6
	b := chart.Bar{Scale: p.scale(), Colours: p.colours}
	b.Below, b.Above = b.Share(p.Values.Least) < -rounding, b.Share(p.Values.Most) > 1+rounding
	if p.Settings.View == casefile.IsosurfaceView {
		b.Level = new(p.level())
	}
	return b
}

func (p Panel) label(c canvas, v viewport, l layout) {
	beside, room := v.Rectangle, float64(v.Dx())+chart.BarRoom*c.em
	if l.barRise > 0 {
		beside.Min.Y, room = v.Min.Y-l.barRise, float64(v.Dx())
	}
	p.bar().Draw(c.Page, beside, c.em)
	above := page.At(v.Min.X, v.Min.Y).Plus(0, -0.95*c.em)
	c.text(p.name(), above, page.Left, room-p.drawArrowKey(c, above.Plus(max(float64(v.Dx()), min(room, 14*c.em)), 0), room))
	if p.hasFrame() {
		p.frame(c, v).Draw(c.Page, l.left*c.em)
	} else {
		p.scaleBar(c, v)
	}
}

func (p *Painter) hasFrame() bool { return p.Settings.Axes && p.Settings.View == casefile.SliceView }

func (p *Painter) axisLabel(axis int) string {
	return chart.WithUnit("xyz"[axis:axis+1], p.Settings.Units["length"])
}

func (p *Painter) frame(c canvas, v viewport) chart.Frame {
	centre := p.model.Absolute(p.Centre())
	side := func(axis int, span float64) chart.Axis {
		return chart.Axis{Scale: chart.Scale{Least: centre[axis] - span/2, Most: centre[axis] + span/2}, Label: p.axisLabel(axis)}
	}
	across, up := p.planeAxes()
	f := chart.Frame{Rectangle: v.Rectangle, X: side(across, v.span[0]), Y: side(up, v.span[1]), Em: c.em}
	if p.hasWalls(across) || p.hasWalls(up) {
		f.Gap = c.ems(wallBand)
	}
	return f
}

// scaleBar lies below a panel.
func (p *Painter) scaleBar(c canvas, v viewport) {
	pixel := v.span[0] / float64(v.Dx())
	length := chart.RoundStep(pixel * max(float64(v.Dx())/4, 3*c.em))
	y, end := v.Max.Y+c.ems(1.1), v.Min.X+int(length/pixel+0.5)
	c.FillRect(page.Ink, image.Rect(v.Min.X, y-c.ems(0.1), end, y+c.ems(0.1)))
	c.text(quantity(length, 3, p.Settings.Units["length"]), page.At(end+c.ems(0.4), y), page.Left, float64(c.Size.X-end))
}

// Caption sets notes in lines of a given width, as a band to go below a picture.
// Its height does not depend on the status, which has the last line.
func Caption(notes []string, status string, width int) *page.Page {
	const em, line, gap = 13.0, 18, 26
	c, at := canvas{&page.Page{}, em}, page.Point{X: em, Y: 0.7 * line}
	for _, note := range notes {
		if at.X > em && at.X+page.Width(note, em) > float64(width)-em {
			at = page.Point{X: em, Y: at.Y + line}
		}
		c.text(note, at, page.Left, float64(width)-2*em)
		at.X += page.Width(note, em) + gap
	}
	if len(notes) > 0 {
		at.Y += line
	}
	c.text(status, page.Point{X: em, Y: at.Y}, page.Left, float64(width)-2*em)
	c.FillRect(page.Faint, image.Rect(0, 0, width, 1))
	c.Size = image.Pt(width, int(at.Y+0.7*line))
	return c.Page
}
