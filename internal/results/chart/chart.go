// Package chart draws plots and maps of numbers, and the axes and colour bars of all figures.
package chart

import (
	"fmt"
	"image"
	"iter"
	"math"
	"slices"

	"sdpd/internal/results/page"
)

// Style is how a series is drawn.
type Style int

// The styles.
const (
	Line Style = iota
	Dashes
	Points
	Rings
	Joined // points on a line
)

// Series is one curve. Those of one Colour number belong together.
type Series struct {
	Name   string // in the legend, unless empty
	Style  Style
	Colour int
	X, Y   []float64
	Spread []float64 // half of each error bar or, around a Line, of a band; or nil
}

// Chart is one pair of axes, with curves or a map.
type Chart struct {
	Title, X, Y    string
	LogX, LogY     bool
	XTicks, YTicks []Tick // in place of round values
	Series         []Series
	// ShadedFrom, unless nil, is the x beyond which the ground is gray.
	ShadedFrom *float64
	Map        *Map
}

// Map colours a cell at each pair of whole numbers from 0.
type Map struct {
	Values [][]float64 // by y and x; NaN leaves a cell blank
	Bar    Bar
}

// NewMap has blank cells, and a bar that covers the given values.
func NewMap(columns, rows int, values Scale) *Map {
	colours, _ := NewColormap("viridis") // a test makes each of the maps
	m := &Map{Bar: Bar{Scale: values.padded(0), Colours: colours}}
	for range rows {
		m.Values = append(m.Values, slices.Repeat([]float64{math.NaN()}, columns))
	}
	return m
}

// Add appends a series.
func (c *Chart) Add(name string, style Style, colour int, x, y []float64) {
	c.Series = append(c.Series, Series{Name: name, Style: style, Colour: colour, X: x, Y: y})
}

// shows reports whether the axes can show a point.
func (c *Chart) shows(x, y float64) bool {
	return math.Abs(x)+math.Abs(y) <= math.MaxFloat64/4 && (!c.LogX || x > 0) && (!c.LogY || y > 0)
}

// axes cover all that is drawn.
func (c *Chart) axes() (x, y Axis) {
	x = Axis{Scale: Scale{math.Inf(1), math.Inf(-1), c.LogX}, Label: c.X, Given: c.XTicks}
	y = Axis{Scale: Scale{math.Inf(1), math.Inf(-1), c.LogY}, Label: c.Y, Given: c.YTicks}
	if c.Map != nil {
		x.Scale, y.Scale = Scale{Least: -0.5, Most: float64(len(c.Map.Values[0])) - 0.5}, Scale{Least: -0.5, Most: float64(len(c.Map.Values)) - 0.5}
		return x, y
	}
	margin := 0.0 // a line may end on the frame, and a point may not
	for _, s := range c.Series {
		for i := range s.X {
			for _, end := range []float64{s.Y[i] - s.spread(i), s.Y[i], s.Y[i] + s.spread(i)} {
				if c.shows(s.X[i], end) {
					x.Least, x.Most, y.Least, y.Most = min(x.Least, s.X[i]), max(x.Most, s.X[i]), min(y.Least, end), max(y.Most, end)
				}
			}
		}
		if s.Style >= Points {
			margin = 0.05
		}
	}
	x.Scale, y.Scale = x.padded(margin), y.padded(0.05)
	return x, y
}

// padded also gives a span to a scale that has none, or none but rounding.
func (s Scale) padded(share float64) Scale {
	switch size := max(math.Abs(s.Least), math.Abs(s.Most)); {
	case s.Least > s.Most && s.Log:
		s.Least, s.Most = 0.1, 1
	case s.Least > s.Most || size < 1e-290:
		s.Least, s.Most = -1, 1
	case s.Most-s.Least <= 1e-9*size:
		s.Least, s.Most = s.Least-size/10, s.Most+size/10
	default:
		s.Least, s.Most = s.Value(-share), s.Value(1+share)
	}
	return s
}

// The size of a chart's frame, and of its text.
const (
	frameWidth, frameHeight = 400, 260
	em                      = 15.0
)

// Figure sets charts side by side, in rows.
func Figure(title string, charts ...Chart) *page.Page {
	columns := min(len(charts), 2+len(charts)/7)
	frames, lefts, rights, above := make([]Frame, len(charts)), make([]float64, columns), make([]float64, columns), 1.2*em
	for i, c := range charts {
		frames[i] = Frame{Rectangle: image.Rect(0, 0, frameWidth, frameHeight), Em: em}
		frames[i].X, frames[i].Y = c.axes()
		lefts[i%columns], rights[i%columns] = max(lefts[i%columns], frames[i].RoomLeft()), max(rights[i%columns], c.roomRight())
		if c.Title != "" {
			above = 2.2 * em
		}
	}
	starts, width := make([]int, columns), 0.0
	for i := range starts {
		starts[i] = int(width + 0.6*em + lefts[i])
		width = float64(starts[i]+frameWidth) + rights[i]
	}
	rowHeight := int(above + frameHeight + (RoomBelow+0.4)*em)
	p := &page.Page{Title: title, Size: image.Pt(int(width), (len(charts)+columns-1)/columns*rowHeight)}
	for i, c := range charts {
		f := frames[i]
		f.Rectangle = f.Add(image.Pt(starts[i%columns], i/columns*rowHeight+int(above)))
		c.draw(p, f)
		f.Draw(p, lefts[i%columns])
		p.Write(page.Text{Words: c.Title, At: page.At(f.Min.X, f.Min.Y).Plus(0, -0.95*em), Size: em}.Within(frameWidth + rights[i%columns] - em))
	}
	return p
}

// Figures divides many charts among figures, and numbers the names of those after the first.
func Figures(title, name string, charts []Chart) iter.Seq2[string, *page.Page] {
	const most = 24
	return func(yield func(string, *page.Page) bool) {
		for first, numbered := 0, name; first < len(charts); first += most {
			if !yield(numbered, Figure(title, charts[first:min(first+most, len(charts))]...)) {
				return
			}
			numbered = fmt.Sprint(name, "-", 2+first/most)
		}
	}
}
