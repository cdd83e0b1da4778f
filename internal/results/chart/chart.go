// Package chart draws line plots.
package chart

import (
	"bytes"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// Style is how a series is drawn.
type Style int

// The styles.
const (
	Line Style = iota
	Dashes
	Points
	Rings
)

// Series is one curve. Those of one Colour number belong together.
type Series struct {
	Name   string // in the legend, unless empty
	Style  Style
	Colour int
	X, Y   []float64
	Spread []float64 // half of each error bar, or nil
}

// Chart is one pair of axes.
type Chart struct {
	Title, X, Y string
	LogX, LogY  bool
	Series      []Series
}

// Add appends a series.
func (c *Chart) Add(name string, style Style, colour int, x, y []float64) {
	c.Series = append(c.Series, Series{Name: name, Style: style, Colour: colour, X: x, Y: y})
}

// The palette of Okabe and Ito, which colour-blind readers can tell apart.
var palette = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255},
}

type withErrors struct {
	plotter.XYs
	plotter.YErrors
}

// drawable drops the points that the axes cannot show.
func (c *Chart) drawable(s Series) (points withErrors) {
	for i, x := range s.X {
		if y := s.Y[i]; math.Abs(x)+math.Abs(y) <= math.MaxFloat64 && (!c.LogX || x > 0) && (!c.LogY || y > 0) {
			points.XYs = append(points.XYs, plotter.XY{X: x, Y: y})
			if s.Spread != nil {
				points.YErrors = append(points.YErrors, struct{ Low, High float64 }{s.Spread[i], s.Spread[i]})
			}
		}
	}
	return points
}

func (c *Chart) plot() (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Title, c.X, c.Y
	for _, f := range []*font.Font{
		&p.Title.TextStyle.Font, &p.X.Label.TextStyle.Font, &p.Y.Label.TextStyle.Font, &p.X.Tick.Label.Font, &p.Y.Tick.Label.Font, &p.Legend.TextStyle.Font,
	} {
		f.Variant, f.Size = "Sans", 10
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = linearTicks{}, linearTicks{}
	p.Legend.Padding = 2
	drawn := false
	for _, s := range c.Series {
		if points := c.drawable(s); len(points.XYs) > 0 {
			if err := addSeries(p, s, points); err != nil {
				return nil, err
			}
			drawn = true
		}
	}
	for axis, logarithmic := range map[*plot.Axis]bool{&p.X: c.LogX, &p.Y: c.LogY} {
		if logarithmic && drawn && axis.Min > 0 {
			axis.Scale, axis.Tick.Marker, axis.Min, axis.Max = plot.LogScale{}, plot.LogTicks{Prec: 3}, axis.Min/1.2, axis.Max*1.2
		} else if size := math.Abs(axis.Max); drawn && axis.Max-axis.Min <= 1e-9*size && size > 0 {
			axis.Min, axis.Max = axis.Min-size/10, axis.Max+size/10
		}
	}
	return p, nil
}

func addSeries(p *plot.Plot, s Series, points withErrors) error {
	colour := palette[s.Colour%len(palette)]
	line, scatter, err := plotter.NewLinePoints(points.XYs)
	if err != nil {
		return err
	}
	line.Color, line.Width, scatter.Color, scatter.Radius, scatter.Shape = colour, 1.2, colour, 2, draw.CircleGlyph{}
	var shown interface {
		plot.Plotter
		plot.Thumbnailer
	} = scatter
	switch s.Style {
	case Dashes:
		line.Dashes, shown = []vg.Length{4, 3}, line
	case Line:
		shown = line
	case Rings:
		scatter.Shape, scatter.Radius = draw.RingGlyph{}, 3.5
	case Points:
	}
	if p.Add(shown); s.Name != "" {
		p.Legend.Add(s.Name, shown)
	}
	if s.Spread == nil {
		return nil
	}
	bars, err := plotter.NewYErrorBars(points)
	if err == nil {
		bars.Color = colour
		p.Add(bars)
	}
	return err
}

// PNG draws charts side by side, two to a row, each with its legend on its right.
func PNG(charts ...Chart) ([]byte, error) {
	const width, height, margin = 400, 250, 8
	columns := min(2, len(charts))
	rows := (len(charts) + columns - 1) / columns
	canvas := vgimg.NewWith(vgimg.UseWH(vg.Length(columns*width), vg.Length(rows*height)), vgimg.UseDPI(110))
	tiles := draw.Tiles{Rows: rows, Cols: columns, PadX: 2 * margin, PadY: 2 * margin, PadTop: margin, PadBottom: margin, PadLeft: margin, PadRight: margin}
	for i, c := range charts {
		p, err := c.plot()
		if err != nil {
			return nil, err
		}
		tile, legend := tiles.At(draw.New(canvas), i%columns, i/columns), p.Legend
		if slices.ContainsFunc(c.Series, func(s Series) bool { return s.Name != "" }) {
			legend.Top, legend.YOffs, p.Legend = true, -20, plot.NewLegend()
			legend.Draw(tile)
			tile = draw.Crop(tile, 0, -min(width/2, legend.Rectangle(tile).Size().X+margin), 0, 0)
		}
		p.Draw(tile)
	}
	var out bytes.Buffer
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(&out)
	return out.Bytes(), err
}
