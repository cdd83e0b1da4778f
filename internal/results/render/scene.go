package render

import (
	"encoding/binary"
	"errors"
	"image"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/page"
)

// A camera looks at the box along parallel rays, with z upward.
type camera struct {
	centre, right, down, forward r3.Vec
	viewport
}

func (p *Painter) camera(v viewport) camera {
	sinA, cosA := math.Sincos(p.Settings.Camera[0] * math.Pi / 180)
	sinE, cosE := math.Sincos(p.Settings.Camera[1] * math.Pi / 180)
	c := camera{centre: particle.Vec(p.Centre()), right: r3.Vec{X: cosA, Y: sinA}, forward: r3.Vec{X: -sinA * cosE, Y: cosA * cosE, Z: -sinE}, viewport: v}
	c.down = r3.Cross(c.forward, c.right)
	return c
}

func (c camera) project(x particle.Vector) page.Point {
	r := r3.Scale(float64(c.Dx())/c.span[0], r3.Sub(particle.Vec(x), c.centre))
	return page.Point{X: float64(c.Min.X+c.Max.X)/2 + r3.Dot(r, c.right), Y: float64(c.Min.Y+c.Max.Y)/2 + r3.Dot(r, c.down)}
}

// rays cover some rows of a picture.
func (c camera) rays(pixel float64, size image.Point, top, rows int) model.Raster {
	right, down := r3.Scale(pixel, c.right), r3.Scale(pixel, c.down)
	first := r3.Add(c.centre, r3.Add(r3.Scale(float64(1-size.X)/2, right), r3.Scale(float64(top)+float64(1-size.Y)/2, down)))
	return model.Raster{First: particle.Array(first), Right: particle.Array(right), Down: particle.Array(down), Deep: particle.Array(c.forward), Width: size.X, Height: rows, Depth: 1}
}

// scene leaves a plain field on an even scale to the engine. Any other goes to it as shares of the colour bar.
func (p Panel) scene(time float64) (model.Field, model.Scene, error) {
	scale := p.scale()
	scene := model.Scene{Least: scale.Least, Most: scale.Most, Isosurface: p.Settings.View == casefile.IsosurfaceView, Level: p.level()}
	for _, colour := range p.colours {
		scene.Colours = append(scene.Colours, uint32(colour.R)|uint32(colour.G)<<8|uint32(colour.B)<<16)
	}
	if field, plain := p.plainField(p.Field); plain && !scale.Log {
		return field, scene, nil
	}
	values, err := p.sample(p.Field, p.model.VolumeGrid(), time)
	scene.Least, scene.Most, scene.Level, scene.Values = 0, 1, scale.Share(scene.Level), make([]float32, len(values))
	for n, value := range values {
		if !math.IsNaN(value) {
			scene.Values[n] = float32(max(-1e30, min(1e30, scale.Share(value))))
		}
	}
	return 0, scene, err
}

func (p Panel) paintScene(c canvas, v viewport, time float64) error {
	const bandRays = 1 << 22
	marcher, canMarch := p.engine.(model.Marcher)
	if !canMarch {
		return errors.New("a volume or isosurface needs the GPU engine")
	}
	field, scene, err := p.scene(time)
	if err != nil {
		return err
	}
	pixel, size := p.pixels(v)
	view, picture := p.camera(v), image.NewRGBA(image.Rectangle{Max: size})
	for top, rows := 0, bandRays/size.X; top < size.Y; top += rows {
		scene.Rays = view.rays(pixel, size, top, min(rows, size.Y-top))
		pixels, err := marcher.March(field, scene)
		if err != nil {
			return err
		}
		for n, word := range pixels {
			binary.LittleEndian.PutUint32(picture.Pix[4*(top*size.X+n):], word)
		}
	}
	p.drawEdges(c, view, false)
	c.Paste(v.Rectangle, picture)
	p.drawEdges(c, view, true)
	for axis := 0; axis < 3 && p.Settings.Axes && !p.Settings.Bare; axis++ {
		p.labelEdge(c, view, axis)
	}
	return nil
}
