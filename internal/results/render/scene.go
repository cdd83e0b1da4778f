package render

import (
	"errors"
	"image"
	"image/color"
	"image/draw"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// A camera looks at the box along parallel rays, with z upward.
type camera struct {
	centre, right, down, forward r3.Vec
	pixel                        float64
	panel                        image.Rectangle
}

func vec(v particle.Vector) r3.Vec   { return r3.Vec{X: v[0], Y: v[1], Z: v[2]} }
func array(v r3.Vec) particle.Vector { return particle.Vector{v.X, v.Y, v.Z} }

func (p *Painter) camera(panel image.Rectangle) camera {
	sinA, cosA := math.Sincos(p.Settings.Camera[0] * math.Pi / 180)
	sinE, cosE := math.Sincos(p.Settings.Camera[1] * math.Pi / 180)
	c := camera{centre: vec(p.Centre()), right: r3.Vec{X: cosA, Y: sinA}, forward: r3.Vec{X: -sinA * cosE, Y: cosA * cosE, Z: -sinE}, panel: panel}
	c.down = r3.Cross(c.forward, c.right)
	c.pixel = 0.92 * r3.Norm(vec(p.model.Domain.Size)) / float64(min(panel.Dx(), panel.Dy())) / p.Settings.Zoom
	return c
}

func (c camera) project(x particle.Vector) [2]float64 {
	r := r3.Scale(1/c.pixel, r3.Sub(vec(x), c.centre))
	return [2]float64{float64(c.panel.Min.X+c.panel.Max.X)/2 + r3.Dot(r, c.right), float64(c.panel.Min.Y+c.panel.Max.Y)/2 + r3.Dot(r, c.down)}
}

// rays cover some rows of the panel.
func (c camera) rays(top, rows int) model.Raster {
	right, down := r3.Scale(c.pixel, c.right), r3.Scale(c.pixel, c.down)
	first := r3.Add(c.centre, r3.Add(r3.Scale(float64(1-c.panel.Dx())/2, right), r3.Scale(float64(top)+float64(1-c.panel.Dy())/2, down)))
	return model.Raster{First: array(first), Right: array(right), Down: array(down), Deep: array(c.forward), Width: c.panel.Dx(), Height: rows, Depth: 1}
}

func (p *Painter) paintScene(c *canvas, panel image.Rectangle, field model.Field, shown Range) (pixel float64, err error) {
	const bandRays = 1 << 22
	marcher, canMarch := p.engine.(model.Marcher)
	if !canMarch {
		return 0, errors.New("a volume or isosurface needs the GPU engine")
	}
	view := p.camera(panel)
	scene := model.Scene{Least: shown.Least, Most: shown.Most, Isosurface: p.Settings.View == casefile.IsosurfaceView, Level: (shown.Least + shown.Most) / 2}
	if p.Settings.Level != nil {
		scene.Level = *p.Settings.Level
	}
	for _, colour := range p.colours {
		scene.Colours = append(scene.Colours, uint32(colour.R)|uint32(colour.G)<<8|uint32(colour.B)<<16)
	}
	p.drawEdges(c, view, false)
	for top, rows := 0, bandRays/panel.Dx(); top < panel.Dy(); top += rows {
		scene.Rays = view.rays(top, min(rows, panel.Dy()-top))
		pixels, err := marcher.March(field, scene)
		if err != nil {
			return 0, err
		}
		band := image.NewRGBA(image.Rect(0, top, panel.Dx(), top+scene.Rays.Height).Add(panel.Min))
		for n, word := range pixels {
			band.SetRGBA(band.Rect.Min.X+n%panel.Dx(), band.Rect.Min.Y+n/panel.Dx(), color.RGBA{uint8(word), uint8(word >> 8), uint8(word >> 16), uint8(word >> 24)})
		}
		draw.Draw(c.RGBA, band.Rect, band, band.Rect.Min, draw.Over)
	}
	p.drawEdges(c, view, true)
	return view.pixel, nil
}

// drawEdges draws the box's edges in front of the field, or those behind it. The
// edges of walls are dark.
func (p *Painter) drawEdges(c *canvas, view camera, inFront bool) {
	size, forward := p.model.Domain.Size, array(view.forward)
	for edge := 0; edge < 12 && !p.Settings.Bare; edge++ {
		var from particle.Vector
		along, faces, colour := edge/4, false, faint
		for k, a := range []int{(along + 1) % 3, (along + 2) % 3} {
			high := edge >> k & 1
			from[a], faces = float64(high)*size[a], faces || (high == 1) == (forward[a] < 0)
			if p.model.Walled(a) {
				colour = ink
			}
		}
		to := from
		if to[along] = size[along]; faces == inFront {
			c.line(view.project(from), view.project(to), view.panel, colour)
		}
	}
}
