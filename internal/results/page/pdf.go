package page

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"slices"
	"strconv"
	"time"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"codeberg.org/go-pdf/fpdf"
)

const pointsPerPixel = 72.0 / 96

// A pdf keeps its first error. It is drawn in pixels, under one scaling.
type pdf struct {
	*fpdf.Fpdf
	pictures int
}

func (p *Page) writePDF(out io.Writer) error {
	size := fpdf.SizeType{Wd: pointsPerPixel * float64(p.Size.X), Ht: pointsPerPixel * float64(p.Size.Y)}
	f := &pdf{Fpdf: fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: size})}
	f.SetTitle(Printable(p.Title), true)
	f.SetCreator("sdpd", false)
	// The same figure gives the same bytes.
	f.SetCatalogSort(true)
	f.SetCreationDate(time.Unix(0, 0).UTC())
	f.SetModificationDate(time.Unix(0, 0).UTC())
	f.AddUTF8FontFromBytes("DejaVuSans", "", slices.Clone(dejavusans.TTF)) // the library writes to what it is given
	f.SetAutoPageBreak(false, 0)
	f.AddPage()
	f.SetLineCapStyle("round")
	f.SetLineJoinStyle("round")
	f.TransformBegin()
	f.TransformScaleXY(100*pointsPerPixel, 0, 0)
	p.play(f)
	f.TransformEnd()
	return f.Output(out)
}

// draw leaves the paint opaque, so that a figure with no translucent mark has no transparency.
func (f *pdf) draw(colour color.NRGBA, paths []Path, operator string) {
	f.SetFillColor(int(colour.R), int(colour.G), int(colour.B))
	f.SetDrawColor(int(colour.R), int(colour.G), int(colour.B))
	if colour.A < 255 {
		f.SetAlpha(float64(colour.A)/255, "Normal")
		defer f.SetAlpha(1, "Normal")
	}
	for _, path := range paths {
		f.MoveTo(path[0].X, path[0].Y)
		for _, p := range path[1:] {
			f.LineTo(p.X, p.Y)
		}
	}
	f.DrawPath(operator)
}

func (f *pdf) fill(colour color.NRGBA, outlines []Path) {
	if len(outlines) > 0 {
		f.draw(colour, outlines, "F")
	}
}

func (f *pdf) stroke(pen Pen, paths []Path) {
	f.SetLineWidth(pen.Width)
	f.SetDashPattern(pen.Dashes, 0)
	f.draw(straight(pen.Colour), paths, "D")
}

func (f *pdf) paste(r image.Rectangle, picture *image.RGBA) {
	var file bytes.Buffer
	f.SetError(encodePNG(&file, picture))
	f.pictures++
	name, options := strconv.Itoa(f.pictures), fpdf.ImageOptions{ImageType: "png", AllowNegativePosition: true}
	f.RegisterImageOptionsReader(name, options, &file)
	f.ImageOptions(name, float64(r.Min.X), float64(r.Min.Y), float64(r.Dx()), float64(r.Dy()), false, options, 0, "")
}

// write keeps text as text where the embedded font has all of it, and else draws its outlines.
func (f *pdf) write(t Text) {
	if !isBuiltIn(t.Words) {
		f.fill(straight(Ink), t.outlines())
		return
	}
	start := t.place(0, 0)
	f.SetFont("DejaVuSans", "", t.Size)
	f.SetTextColor(int(Ink.R), int(Ink.G), int(Ink.B))
	if t.Upright {
		f.TransformBegin()
		defer f.TransformEnd()
		f.TransformRotate(90, start.X, start.Y)
	}
	f.Text(start.X, start.Y, t.Words)
}
