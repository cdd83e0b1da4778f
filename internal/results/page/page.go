// Package page holds a drawing, and writes it as PNG, SVG or PDF. Lengths are in
// pixels from the upper left corner, 96 to the inch.
package page

import (
	"bufio"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"sdpd/internal/base/safefile"
	"sdpd/internal/input"
)

// The colours of every figure.
var (
	Paper = color.RGBA{255, 255, 255, 255}
	Ink   = color.RGBA{32, 32, 32, 255}
	Faint = color.RGBA{150, 150, 150, 255}
)

// Point is a place on a page.
type Point struct{ X, Y float64 }

// Plus is the point moved to the right and down.
func (p Point) Plus(right, down float64) Point { return Point{p.X + right, p.Y + down} }

// At turns whole pixels into a point.
func At(x, y int) Point { return Point{float64(x), float64(y)} }

// Path is a chain of straight pieces.
type Path []Point

// Box is the outline of a rectangle.
func Box(from, to Point) Path { return Path{from, {to.X, from.Y}, to, {from.X, to.Y}, from} }

// Circle is the outline of a small one.
func Circle(centre Point, radius float64) Path {
	const sides = 20
	path := make(Path, sides+1)
	for i := range path {
		sin, cos := math.Sincos(2 * math.Pi * float64(i%sides) / sides)
		path[i] = centre.Plus(radius*cos, radius*sin)
	}
	return path
}

// Pen is how a line is drawn.
type Pen struct {
	Colour color.Color
	Width  float64
	Dashes []float64 // the lengths of a dash and a gap, or nil
}

// A surface takes the marks of a page, in one format.
type surface interface {
	fill(color.NRGBA, []Path)
	stroke(Pen, []Path)
	paste(image.Rectangle, *image.RGBA)
	write(Text)
}

// Page is a drawing on white paper.
type Page struct {
	Size  image.Point
	Title string // for the file's metadata
	marks []func(surface)
}

func straight(c color.Color) color.NRGBA { return color.NRGBAModel.Convert(c).(color.NRGBA) }

// Fill paints the inside of outlines.
func (p *Page) Fill(colour color.Color, outlines ...Path) {
	if len(outlines) > 0 {
		p.marks = append(p.marks, func(s surface) { s.fill(straight(colour), outlines) })
	}
}

// FillRect paints whole pixels.
func (p *Page) FillRect(colour color.Color, r image.Rectangle) {
	if !r.Empty() {
		p.Fill(colour, Box(At(r.Min.X, r.Min.Y), At(r.Max.X, r.Max.Y)))
	}
}

// Stroke draws lines, with round ends and corners.
func (p *Page) Stroke(pen Pen, paths ...Path) {
	if paths = slices.DeleteFunc(slices.Clone(paths), func(path Path) bool { return len(path) < 2 }); len(paths) > 0 {
		p.marks = append(p.marks, func(s surface) { s.stroke(pen, paths) })
	}
}

// Paste stretches a picture over a rectangle.
func (p *Page) Paste(r image.Rectangle, picture *image.RGBA) {
	if !r.Empty() {
		p.marks = append(p.marks, func(s surface) { s.paste(r, picture) })
	}
}

// Write adds a line of text.
func (p *Page) Write(t Text) {
	if t.Words = Printable(t.Words); t.Words != "" {
		p.marks = append(p.marks, func(s surface) { s.write(t) })
	}
}

func (p *Page) play(s surface) {
	for _, mark := range p.marks {
		mark(s)
	}
}

// Formats are the endings of the files that a page can be saved as.
var Formats = []string{"png", "svg", "pdf"}

// CheckFormats refuses what is not one of Formats.
func CheckFormats(formats ...string) error {
	for _, format := range formats {
		if !slices.Contains(Formats, format) {
			return input.Errorf("a figure cannot be saved as %s; the choices are %s", input.Quote(format), strings.Join(Formats, ", "))
		}
	}
	return nil
}

// formatOf is the ending of a file's name.
func formatOf(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// Save writes the page in the format that the path's ending names.
func (p *Page) Save(path string) error {
	format := formatOf(path)
	if err := CheckFormats(format); err != nil {
		return err
	}
	return safefile.Write(path, func(out *bufio.Writer) error {
		switch format {
		case "svg":
			return p.writeSVG(out)
		case "pdf":
			return p.writePDF(out)
		}
		return encodePNG(out, p.Picture())
	})
}

// WritePNG saves a picture.
func WritePNG(path string, picture image.Image) error {
	return safefile.Write(path, func(out *bufio.Writer) error { return encodePNG(out, picture) })
}

func encodePNG(out io.Writer, picture image.Image) error {
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(out, picture)
}
