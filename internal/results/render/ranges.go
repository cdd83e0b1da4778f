package render

import (
	"math"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
)

// Range is the least and the largest value of a field.
type Range struct{ Least, Most float64 }

// Unknown is the range of no values.
var Unknown = Range{math.Inf(1), math.Inf(-1)}

// Union covers both ranges.
func (r Range) Union(other Range) Range {
	return Range{min(r.Least, other.Least), max(r.Most, other.Most)}
}

// RangeOf passes over what is no number.
func RangeOf(values []float64) Range {
	r := Unknown
	for _, value := range values {
		if particle.Finite(value) {
			r = r.Union(Range{value, value})
		}
	}
	return r
}

// Ranges is what the colours and the arrows of some pictures must cover.
type Ranges struct {
	Fields []Range
	Speed  float64
}

// Add takes in more pictures of the same fields.
func (r *Ranges) Add(other Ranges) {
	if r.Fields == nil {
		r.Fields = slices.Clone(other.Fields)
	}
	for i, values := range other.Fields {
		r.Fields[i] = r.Fields[i].Union(values)
	}
	r.Speed = max(r.Speed, other.Speed)
}

// Ranges gives the values that each field has. Those of a formula or the vorticity are Unknown.
func (p *Painter) Ranges(s particle.Statistics) Ranges {
	r := Ranges{Fields: slices.Repeat([]Range{Unknown}, len(p.Settings.Fields)), Speed: s.Speed.Max}
	for i := range r.Fields {
		if field, plain := p.plainField(i); plain {
			r.Fields[i].Least, r.Fields[i].Most = p.model.Range(field, s)
		}
	}
	return r
}

// Explore finds the Unknown ranges in the engine's present state.
func (p *Painter) Explore(time float64, r Ranges) (err error) {
	for i := 0; i < len(r.Fields) && err == nil; i++ {
		if r.Fields[i] == Unknown {
			r.Fields[i], err = p.explore(i, time)
		}
	}
	return err
}

// explore looks at the whole slice or, in another view, the whole box.
func (p *Painter) explore(field int, time float64) (Range, error) {
	grid := p.model.VolumeGrid()
	if p.Settings.View == casefile.SliceView {
		grid = p.sliceGrid()
	}
	if err := p.findBodies(); err != nil {
		return Unknown, err
	}
	values, err := p.sample(field, grid, time)
	for n := 0; n < len(values) && p.bodies != nil; n++ {
		if p.bodies.Depth(grid.At(n)) < 0 {
			values[n] = math.NaN()
		}
	}
	for n := 0; n < len(values) && p.model.Geometry != nil; n++ {
		if p.model.DepthAt(p.model.InBox(p.model.Absolute(grid.At(n)))) < 0 {
			values[n] = math.NaN()
		}
	}
	return RangeOf(values), err
}

// sliceGrid has a point each half spacing, or fewer in a large box.
func (p *Painter) sliceGrid() model.Raster {
	const mostPoints = 1 << 18
	d := p.model.Domain
	across, up := p.planeAxes()
	gap := max(d.Spacing/2, math.Sqrt(d.Size[across]*d.Size[up]/mostPoints))
	r := model.Raster{
		First: p.Centre(), Width: 2 + int(d.Size[across]/gap-0.5), Height: 2 + int(d.Size[up]/gap-0.5), Depth: 1,
		Radius: min(d.Cutoff, 2*d.Spacing), Discs: p.Settings.Particles,
	}
	r.First[across], r.First[up] = 0, 0
	r.Right[across], r.Down[up] = d.Size[across]/float64(r.Width-1), d.Size[up]/float64(r.Height-1)
	return r
}

// scale gives the ends of the colour bar. It keeps rounding in a flat field from showing as a pattern.
func (p Panel) scale() chart.Scale {
	const deepest = 1e-6 // of a logarithmic scale, below which float32 holds mostly rounding
	r, log := p.Values, p.Settings.Log
	if fixed := p.Settings.Range; fixed != nil {
		return chart.Scale{Least: fixed[0], Most: fixed[1], Log: log}
	}
	if log {
		r.Least = max(r.Least, deepest*r.Most)
	}
	switch size := max(math.Abs(r.Least), math.Abs(r.Most)); {
	case log && r.Most <= 0:
		r = Range{0.1, 1}
	case size == 0 || r.Least > r.Most:
		r = Range{0, 1}
	case p.Settings.Colormap == chart.Diverging && r.Least < 0 && r.Most > 0:
		r = Range{-size, size} // so that 0 is the neutral colour
	case r.Most-r.Least < 1e-5*size:
		r = Range{r.Least - size/100, r.Most + size/100}
	}
	return chart.Scale{Least: r.Least, Most: r.Most, Log: log}
}

// level is that of an isosurface.
func (p Panel) level() float64 {
	if p.Settings.Level != nil {
		return *p.Settings.Level
	}
	return p.scale().Value(0.5)
}
