package page

import (
	"image"
	"image/color"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/draw"
)

// Picture gives the page's pixels.
func (p *Page) Picture() *image.RGBA {
	picture := image.NewRGBA(image.Rectangle{Max: p.Size})
	draw.Draw(picture, picture.Rect, image.NewUniform(Paper), image.Point{}, draw.Src)
	p.play(raster{gg.NewContextForRGBA(picture), picture})
	return picture
}

type raster struct {
	*gg.Context
	picture *image.RGBA
}

func (r raster) trace(paths []Path) {
	for _, path := range paths {
		r.NewSubPath()
		for _, p := range path {
			r.LineTo(p.X, p.Y)
		}
	}
}

func (r raster) fill(colour color.NRGBA, outlines []Path) {
	r.trace(outlines)
	r.SetColor(colour)
	r.Fill()
}

func (r raster) stroke(pen Pen, paths []Path) {
	r.trace(paths)
	r.SetColor(pen.Colour)
	r.SetLineWidth(pen.Width)
	r.SetDash(pen.Dashes...)
	r.Stroke()
}

func (r raster) paste(place image.Rectangle, picture *image.RGBA) {
	if place.Size() == picture.Rect.Size() {
		draw.Draw(r.picture, place, picture, picture.Rect.Min, draw.Over)
	} else {
		draw.BiLinear.Scale(r.picture, place, picture, picture.Rect, draw.Over, nil)
	}
}

func (r raster) write(t Text) { r.fill(straight(Ink), t.outlines()) }
