package render

import (
	"fmt"
	"image"
	"math"

	"sdpd/internal/base/parallel"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// planeAxes are the axes that run to the right and upward in a slice.
func (p *Painter) planeAxes() (across, up int) {
	return []int{1, 0, 0}[p.Settings.SliceAxis], []int{2, 2, 1}[p.Settings.SliceAxis]
}

func (p *Painter) slicePlace() string {
	if p.model.Dim == 2 || p.Settings.View != casefile.SliceView {
		return ""
	}
	axis := p.Settings.SliceAxis
	return fmt.Sprintf(" at %c = %.4g", "xyz"[axis], p.model.Absolute(p.Centre())[axis])
}

// A plane maps the pixels of a panel into the box.
type plane struct {
	corner     particle.Vector // the panel's upper left
	pixel      float64
	across, up int
}

func (p *Painter) plane(panel image.Rectangle) plane {
	across, up := p.planeAxes()
	size := p.model.Domain.Size
	pl := plane{p.Centre(), max(size[across]/float64(panel.Dx()), size[up]/float64(panel.Dy())) / p.Settings.Zoom, across, up}
	pl.corner = pl.at(-float64(panel.Dx())/2, -float64(panel.Dy())/2)
	return pl
}

func (pl plane) at(right, down float64) particle.Vector {
	x := pl.corner
	x[pl.across] += right * pl.pixel
	x[pl.up] -= down * pl.pixel
	return x
}

// Locate gives the point of the box at a pixel of the first panel's slice.
func (p *Painter) Locate(x, y float64) particle.Vector {
	panel := p.layout().panels[0]
	return p.plane(panel).at(x-float64(panel.Min.X), y-float64(panel.Min.Y))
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
func (p *Painter) sampling(pl plane, panel image.Rectangle) (s samples) {
	dx := p.model.Domain.Spacing
	s.Discs, s.perPixel = p.Settings.Particles, int(math.Ceil(pl.pixel/(2*dx)))
	switch {
	case s.Discs && panel.Dx()*panel.Dy() < 4<<20:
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
func (p *Painter) paintSlice(c *canvas, panel image.Rectangle, field model.Field, shown Range) (pixel float64, err error) {
	const bandSamples = 1 << 20
	pl := p.plane(panel)
	s := p.sampling(pl, panel)
	inset := min(0.5, s.gap/2)
	rows := max(1, int(bandSamples*s.gap*s.gap/float64(panel.Dx())))
	for top := 0; top < panel.Dy(); top += rows {
		rows = min(rows, panel.Dy()-top)
		s.First, s.Width, s.Height = pl.at(inset, float64(top)+inset), int(float64(panel.Dx())/s.gap)+2, int(float64(rows)/s.gap)+2
		if s.values, err = p.engine.Sample(field, s.Raster); err != nil {
			return 0, err
		}
		parallel.For(parallel.Workers(), rows*panel.Dx(), func(_, first, end int) {
			for n := first; n < end; n++ {
				x, y := n%panel.Dx(), n/panel.Dx()
				value, cover := s.at(x, y)
				colour := p.colours.at(value, shown)
				if cover < 0.999 {
					colour = blend(paper, colour, cover)
				}
				if share := p.solidShare(pl, float64(x)+0.5, float64(top+y)+0.5); share > 0 {
					colour = blend(colour, solidGray, share)
				}
				c.SetRGBA(panel.Min.X+x, panel.Min.Y+top+y, colour)
			}
		})
	}
	if !p.Settings.Bare {
		p.drawWalls(c, panel, pl)
	}
	return pl.pixel, nil
}

// solidShare is how much of a pixel lies in a solid, or beyond the end of the box.
func (p *Painter) solidShare(pl plane, right, down float64) float64 {
	m, x := p.model, pl.at(right, down)
	for a, size := range m.Domain.Size[:m.Dim] {
		if x[a] < 0 || x[a] > size {
			if m.Bounded(a) {
				return 1
			}
			x[a] -= size * math.Floor(x[a]/size)
		}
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
	return max(0, min(1, 0.5-depth/pl.pixel))
}

// drawWalls puts a dark band just outside each wall that is in view.
func (p *Painter) drawWalls(c *canvas, panel image.Rectangle, pl plane) {
	pixels := func(length float64) int { return int(math.Round(max(-1e6, min(1e6, length/pl.pixel)))) }
	size, thick := p.model.Domain.Size, c.ems(0.3)
	box := image.Rect(pixels(-pl.corner[pl.across]), pixels(pl.corner[pl.up]-size[pl.up]),
		pixels(size[pl.across]-pl.corner[pl.across]), pixels(pl.corner[pl.up])).Add(panel.Min)
	if p.model.Walled(pl.across) {
		room := image.Rect(panel.Min.X-thick, panel.Min.Y, panel.Max.X+thick, panel.Max.Y)
		c.fill(image.Rect(box.Min.X-thick, room.Min.Y, box.Min.X, room.Max.Y).Intersect(room), ink)
		c.fill(image.Rect(box.Max.X, room.Min.Y, box.Max.X+thick, room.Max.Y).Intersect(room), ink)
	}
	if p.model.Walled(pl.up) {
		room := image.Rect(panel.Min.X, panel.Min.Y-thick, panel.Max.X, panel.Max.Y+thick)
		if p.model.Walled(pl.across) { // the bands meet in the corners
			room = panel.Inset(-thick).Intersect(box.Inset(-thick))
		}
		c.fill(image.Rect(room.Min.X, box.Min.Y-thick, room.Max.X, box.Min.Y).Intersect(room), ink)
		c.fill(image.Rect(room.Min.X, box.Max.Y, room.Max.X, box.Max.Y+thick).Intersect(room), ink)
	}
}
