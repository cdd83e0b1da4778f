package render

import (
	"image"
	"image/color"
	"math"

	"sdpd/internal/base/parallel"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/page"
)

var solidGray = color.RGBA{176, 176, 176, 255}

// planeAxes are the axes that run to the right and upward in a slice.
func (p *Painter) planeAxes() (across, up int) {
	return []int{1, 0, 0}[p.Settings.SliceAxis], []int{2, 2, 1}[p.Settings.SliceAxis]
}

// inBox gives the point of a slice that a point of the page shows.
func (p *Painter) inBox(v viewport, at page.Point) particle.Vector {
	across, up := p.planeAxes()
	x := p.Centre()
	x[across] += v.span[0] * ((at.X-float64(v.Min.X))/float64(v.Dx()) - 0.5)
	x[up] -= v.span[1] * ((at.Y-float64(v.Min.Y))/float64(v.Dy()) - 0.5)
	return x
}

// Locate gives the point of the box at a pixel of the first panel's slice.
func (p *Painter) Locate(x, y float64) particle.Vector {
	return p.inBox(p.viewport(p.layout(len(p.Settings.Fields)).panels[0]), page.Point{X: x, Y: y})
}

// A plane maps the pixels of a field's picture into the box.
type plane struct {
	corner     particle.Vector // the upper left
	pixel      float64
	across, up int
}

func (pl plane) at(right, down float64) particle.Vector {
	x := pl.corner
	x[pl.across] += right * pl.pixel
	x[pl.up] -= down * pl.pixel
	return x
}

// samples are a field on a grid that covers some rows of a panel.
type samples struct {
	model.Raster
	values   []float64
	perPixel int     // along each side; 0 if the grid is coarser than the pixels
	gap      float64 // between samples, in pixels
}

// sampling picks a grid. A smooth field needs no more than three points a
// spacing, and to show no moire no fewer than one in two spacings.
func (p *Painter) sampling(pl plane, size image.Point) (s samples) {
	dx := p.model.Domain.Spacing
	s.Discs, s.perPixel = p.Settings.Particles, int(math.Ceil(pl.pixel/(2*dx)))
	switch {
	case s.Discs && size.X*size.Y < 4<<20:
		s.perPixel = max(s.perPixel, 2)
	case !s.Discs && pl.pixel < dx/3:
		s.perPixel, s.gap = 0, dx/3/pl.pixel
	}
	if s.perPixel > 0 {
		s.gap = 1 / float64(s.perPixel)
	}
	switch {
	case !s.Discs:
		s.Radius = min(p.model.Domain.Cutoff, max(2*dx, 2*s.gap*pl.pixel))
	case dx < 6*pl.pixel:
		s.Radius = dx // gaps under a pixel wide would beat against the pixels
	default:
		s.Radius = []float64{0.45, 0.62}[p.model.Dim-2] * dx // a slice of the lattice may pass between two layers
	}
	s.Right[pl.across], s.Down[pl.up], s.Depth = s.gap*pl.pixel, -s.gap*pl.pixel, 1
	return s
}

// at gives the value at a pixel, and the share of it that shows fluid.
func (s *samples) at(x, y int) (value, cover float64) {
	add := func(i, j int, weight float64) {
		if sample := s.values[j*s.Width+i]; sample == sample {
			value, cover = value+weight*sample, cover+weight
		}
	}
	if n := s.perPixel; n > 0 {
		for j := y * n; j < (y+1)*n; j++ {
			for i := x * n; i < (x+1)*n; i++ {
				add(i, j, s.gap*s.gap)
			}
		}
		return value / cover, cover
	}
	u, v := float64(x)/s.gap, float64(y)/s.gap
	i, j := int(u), int(v)
	u, v = u-float64(i), v-float64(j)
	add(i, j, (1-u)*(1-v))
	add(i+1, j, u*(1-v))
	add(i, j+1, (1-u)*v)
	add(i+1, j+1, u*v)
	return value / cover, cover
}

// paintSlice works in bands of rows, so that a large picture takes little more memory than itself.
func (p Panel) paintSlice(c canvas, v viewport, time float64) (err error) {
	const bandSamples = 1 << 20
	pixel, size := p.pixels(v)
	pl, panel, scale := plane{corner: p.inBox(v, page.At(v.Min.X, v.Min.Y)), pixel: pixel}, image.NewRGBA(image.Rectangle{Max: size}), p.scale()
	pl.across, pl.up = p.planeAxes()
	s := p.sampling(pl, size)
	inset := min(0.5, s.gap/2)
	rows := max(1, int(bandSamples*s.gap*s.gap/float64(size.X)))
	for top := 0; top < size.Y; top += rows {
		rows = min(rows, size.Y-top)
		s.First, s.Width, s.Height = pl.at(inset, float64(top)+inset), int(float64(size.X)/s.gap)+2, int(float64(rows)/s.gap)+2
		if s.values, err = p.sample(p.Field, s.Raster, time); err != nil {
			return err
		}
		parallel.For(parallel.Workers(), rows*size.X, func(_, first, end int) {
			for n := first; n < end; n++ {
				x, y := n%size.X, n/size.X
				value, cover := s.at(x, y)
				colour := p.colours.At(scale.Share(value))
				if cover < 0.999 {
					colour = blend(page.Paper, colour, cover)
				}
				at := pl.at(float64(x)+0.5, float64(top+y)+0.5)
				colour = p.overBodies(colour, at, pixel)
				if share := p.solidShare(at, pixel); share > 0 {
					colour = blend(colour, solidGray, share)
				}
				panel.SetRGBA(x, top+y, colour)
			}
		})
	}
	c.Paste(v.Rectangle, panel)
	return nil
}

// solidShare is how much of a pixel lies in a solid, or beyond the end of the box.
func (p *Painter) solidShare(x particle.Vector, pixel float64) float64 {
	m := p.model
	x, inside := p.wrapped(x)
	if !inside {
		return 1
	}
	if m.Geometry == nil {
		return 0
	}
	depth := m.DepthAt(x)
	if depth < -m.Domain.Cutoff {
		return 1
	} else if depth > m.Domain.Cutoff {
		return 0
	}
	return max(0, min(1, 0.5-depth/pixel))
}

const wallBand = 0.3 // ems

// hasWalls is false for an inlet and its outlet, even where the engines treat them as mirrors.
func (p *Painter) hasWalls(axis int) bool { return p.model.Walled(axis) && !p.model.Driven(axis) }

// drawWalls puts a dark band just outside each wall that is in view.
func (p *Painter) drawWalls(c canvas, v viewport) {
	across, up := p.planeAxes()
	pixels := func(right, down float64) image.Point {
		whole := func(share float64, side int) int { return int(math.Round(max(-1e6, min(1e6, share*float64(side))))) }
		return v.Min.Add(image.Pt(whole(right/v.span[0], v.Dx()), whole(down/v.span[1], v.Dy())))
	}
	panel, size, thick, corner := v.Rectangle, p.model.Domain.Size, c.ems(wallBand), p.inBox(v, page.At(v.Min.X, v.Min.Y))
	box := image.Rectangle{pixels(-corner[across], corner[up]-size[up]), pixels(size[across]-corner[across], corner[up])}
	if p.hasWalls(across) {
		room := image.Rect(panel.Min.X-thick, panel.Min.Y, panel.Max.X+thick, panel.Max.Y)
		c.FillRect(page.Ink, image.Rect(box.Min.X-thick, room.Min.Y, box.Min.X, room.Max.Y).Intersect(room))
		c.FillRect(page.Ink, image.Rect(box.Max.X, room.Min.Y, box.Max.X+thick, room.Max.Y).Intersect(room))
	}
	if p.hasWalls(up) {
		room := image.Rect(panel.Min.X, panel.Min.Y-thick, panel.Max.X, panel.Max.Y+thick)
		if p.hasWalls(across) { // the bands meet in the corners
			room = panel.Inset(-thick).Intersect(box.Inset(-thick))
		}
		c.FillRect(page.Ink, image.Rect(room.Min.X, box.Min.Y-thick, room.Max.X, box.Min.Y).Intersect(room))
		c.FillRect(page.Ink, image.Rect(room.Min.X, box.Max.Y, room.Max.X, box.Max.Y+thick).Intersect(room))
	}
}
