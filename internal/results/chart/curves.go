package chart

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"sdpd/internal/results/page"
)

func (s Series) spread(i int) float64 {
	if s.Spread == nil || math.IsNaN(s.Spread[i]) {
		return 0
	}
	return s.Spread[i]
}

func (c *Chart) draw(p *page.Page, f Frame) {
	if c.Map != nil {
		c.Map.draw(p, f)
		return
	}
	if c.ShadedFrom != nil {
		from := min(max(0, f.X.Share(*c.ShadedFrom)), 1)
		p.FillRect(color.Gray{236}, image.Rect(f.Min.X+int(from*float64(f.Dx())), f.Min.Y, f.Max.X, f.Max.Y))
	}
	count := 0
	for _, s := range c.Series {
		count = max(count, s.Colour+1)
	}
	colours := lineColours(count)
	for _, s := range c.Series {
		c.drawSpread(p, f, s, colours[s.Colour])
	}
	for _, s := range c.Series {
		var points page.Path
		for i := range s.X {
			shown := c.shows(s.X[i], s.Y[i])
			if shown {
				points = append(points, f.Place(s.X[i], s.Y[i]))
			}
			if !shown || i == len(s.X)-1 { // a value that is missing leaves a gap
				s.Style.draw(p, colours[s.Colour], points, points)
				points = nil
			}
		}
	}
	c.drawLegend(p, f, colours)
}

func (style Style) draw(p *page.Page, colour color.RGBA, line, points page.Path) {
	pen := page.Pen{Colour: colour, Width: 1.7}
	if style == Dashes {
		pen.Dashes = []float64{5, 5}
	}
	if style != Points && style != Rings {
		if p.Stroke(pen, thinned(line)); style != Joined && len(line) != 1 {
			return
		}
	}
	radius := 3.0
	if style == Rings {
		radius = 5
	}
	circles := make([]page.Path, len(points))
	for i, point := range points {
		circles[i] = page.Circle(point, radius)
	}
	if pen.Width = 1.1; style == Rings {
		p.Stroke(pen, circles...)
	} else {
		p.Fill(colour, circles...)
	}
}

// thinned keeps the first, the highest, the lowest and the last of the points in
// each half pixel, so that a million rows draw the same line as a small file.
func thinned(line page.Path) (kept page.Path) {
	var end int
	for first := 0; first < len(line); first = end {
		high, low := first, first
		for end = first; end < len(line) && math.Abs(line[end].X-line[first].X) < 0.5; end++ {
			if line[end].Y < line[high].Y {
				high = end
			} else if line[end].Y > line[low].Y {
				low = end
			}
		}
		for _, i := range slices.Compact([]int{first, min(high, low), max(high, low), end - 1}) {
			kept = append(kept, line[i])
		}
	}
	return kept
}

func (c *Chart) drawSpread(p *page.Page, f Frame, s Series, colour color.RGBA) {
	var upper, lower page.Path
	for i := range s.Spread {
		if x, y := s.X[i], s.Y[i]; c.shows(x, y+s.spread(i)) && c.shows(x, y) {
			upper, lower = append(upper, f.Place(x, y+s.spread(i))), append(lower, f.Place(x, max(f.Y.Least, y-s.spread(i))))
		}
	}
	if s.Style == Line && len(upper) > 1 {
		lower = thinned(lower)
		slices.Reverse(lower)
		p.Fill(color.NRGBA{colour.R, colour.G, colour.B, 56}, append(thinned(upper), lower...))
		return
	}
	var bars []page.Path
	for i, top := range upper {
		if bottom := lower[i]; bottom != top {
			bars = append(bars, page.Path{top, bottom}, page.Path{top.Plus(-3.5, 0), top.Plus(3.5, 0)}, page.Path{bottom.Plus(-3.5, 0), bottom.Plus(3.5, 0)})
		}
	}
	p.Stroke(page.Pen{Colour: colour, Width: 1.2}, bars...)
}

// A legend stands to the right of its frame, in columns.
const (
	legendRows, legendColumns = 16, 4
	legendText                = tickText * em
	sampleWidth               = 1.7 * em
)

func (c *Chart) legend() (named []Series, columnWidth float64) {
	for _, s := range c.Series {
		if s.Name != "" {
			named = append(named, s)
		}
	}
	if most := legendRows * legendColumns; len(named) > most {
		named = append(named[:most-1], Series{Name: fmt.Sprint("and ", len(named)-most+1, " more"), Colour: -1})
	}
	for _, s := range named {
		columnWidth = max(columnWidth, sampleWidth+1.3*em+min(page.Width(s.Name, legendText), 22*em))
	}
	return named, columnWidth
}

func (c *Chart) roomRight() float64 {
	if c.Map != nil {
		return BarRoom * em
	}
	named, width := c.legend()
	return max(2*em, 0.6*em+width*float64((len(named)+legendRows-1)/legendRows))
}

func (c *Chart) drawLegend(p *page.Page, f Frame, colours []color.RGBA) {
	named, width := c.legend()
	for i, s := range named {
		start := page.At(f.Max.X, f.Min.Y).Plus(0.8*em+float64(i/legendRows)*width, 0.5*em+float64(i%legendRows)*1.2*em)
		if s.Colour >= 0 {
			s.Style.draw(p, colours[s.Colour], page.Path{start, start.Plus(sampleWidth, 0)}, page.Path{start.Plus(sampleWidth/2, 0)})
		}
		p.Write(page.Text{Words: s.Name, At: start.Plus(sampleWidth+0.4*em, 0), Size: legendText}.Within(22 * em))
	}
}

func (m *Map) draw(p *page.Page, f Frame) {
	corner := func(x, y int) image.Point {
		at := f.Place(float64(x)-0.5, float64(y)-0.5)
		return image.Pt(int(at.X+0.5), int(at.Y+0.5))
	}
	for y, row := range m.Values {
		for x, value := range row {
			if cell := (image.Rectangle{Min: corner(x, y), Max: corner(x+1, y+1)}).Canon(); !math.IsNaN(value) {
				p.FillRect(m.Bar.Colours.At(m.Bar.Share(value)), cell)
			} else {
				p.Stroke(page.Pen{Colour: page.Faint, Width: 1}, page.Path{page.At(cell.Min.X, cell.Max.Y), page.At(cell.Max.X, cell.Min.Y)})
			}
		}
	}
	m.Bar.Draw(p, f.Rectangle, em)
}
