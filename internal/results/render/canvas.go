package render

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"

	"sdpd/internal/results/chart"
)

var typeface = sync.OnceValues(func() (*opentype.Font, error) { return opentype.Parse(goregular.TTF) })

// A canvas is a picture with one size of text, in which all its margins are measured.
type canvas struct {
	*image.RGBA
	em   float64
	face font.Face
}

func newCanvas(picture *image.RGBA, em float64) (*canvas, error) {
	parsed, err := typeface()
	if err != nil {
		return nil, err
	}
	face, err := opentype.NewFace(parsed, &opentype.FaceOptions{Size: em, DPI: 72})
	return &canvas{picture, em, face}, err
}

func blankCanvas(size image.Point, em float64) (*canvas, error) {
	c, err := newCanvas(image.NewRGBA(image.Rectangle{Max: size}), em)
	if err == nil {
		c.fill(c.Rect, paper)
	}
	return c, err
}

// ems turns a length in text heights into pixels.
func (c *canvas) ems(n float64) int { return max(1, int(n*c.em+0.5)) }

func (c *canvas) fill(r image.Rectangle, colour color.Color) {
	draw.Draw(c.RGBA, r, image.NewUniform(colour), image.Point{}, draw.Over)
}

// Where the anchor of a text lies along it.
const (
	leftEnd  = 0
	middle   = 0.5
	rightEnd = 1
)

func (c *canvas) width(text string) int { return font.MeasureString(c.face, text).Ceil() }

// text is centred on y, and cut to the given room.
func (c *canvas) text(text string, x, y int, anchor float64, room int) {
	runes := []rune(strings.Map(printable, text))
	runes = runes[:min(len(runes), 300)]
	for text = string(runes); c.width(text) > room && len(runes) > 0; text = string(runes) + "…" {
		runes = runes[:len(runes)-1]
	}
	d := font.Drawer{Dst: c.RGBA, Src: image.NewUniform(ink), Face: c.face, Dot: fixed.P(x-int(anchor*float64(c.width(text))), y+c.ems(0.35))}
	d.DrawString(text)
}

// printable gives what the font can show.
func printable(r rune) rune {
	switch {
	case unicode.IsControl(r):
		return ' '
	case r >= '₀' && r <= '₉':
		return '0' + r - '₀'
	}
	return r
}

// line draws a smooth line inside clip.
func (c *canvas) line(from, to [2]float64, clip image.Rectangle, colour color.Color) {
	half := max(0.5, c.em/30) / max(math.Hypot(to[0]-from[0], to[1]-from[1]), 1e-9)
	dx, dy := (to[1]-from[1])*half, (from[0]-to[0])*half
	box := image.Rect(int(from[0]), int(from[1]), int(to[0]), int(to[1])).Inset(-c.ems(0.2) - 2).Intersect(clip)
	if box.Empty() {
		return
	}
	z := vector.NewRasterizer(box.Dx(), box.Dy())
	corner := func(p [2]float64, side float64) (float32, float32) {
		return float32(p[0] + side*dx - float64(box.Min.X)), float32(p[1] + side*dy - float64(box.Min.Y))
	}
	z.MoveTo(corner(from, 1))
	z.LineTo(corner(to, 1))
	z.LineTo(corner(to, -1))
	z.LineTo(corner(from, -1))
	z.ClosePath()
	z.Draw(c.RGBA, box, image.NewUniform(colour), image.Point{})
}

// barRoom, in ems, is the width that a colour bar takes with its labels.
const barRoom = 6.4

// colourBar stands on the right of a panel, and is never too short to read.
func (c *canvas) colourBar(panel image.Rectangle, colours *colormap, r Range) {
	bar := image.Rect(panel.Max.X+c.ems(0.7), panel.Min.Y, panel.Max.X+c.ems(1.6), panel.Max.Y)
	if short := c.ems(minBar) - bar.Dy(); short > 0 {
		bar.Min.Y, bar.Max.Y = bar.Min.Y-short/2, bar.Max.Y+short/2
	}
	for y := bar.Min.Y; y < bar.Max.Y; y++ {
		c.fill(image.Rect(bar.Min.X, y, bar.Max.X, y+1), colours.at(float64(bar.Max.Y-y)-0.5, Range{0, float64(bar.Dy())}))
	}
	for _, tick := range chart.Ticks(r.Least, r.Most) {
		y := bar.Max.Y - 1 - int((tick.Value-r.Least)/(r.Most-r.Least)*float64(bar.Dy()-1)+0.5)
		c.fill(image.Rect(bar.Max.X, y, bar.Max.X+c.ems(0.25), y+c.ems(0.06)), ink)
		c.text(tick.Label, bar.Max.X+c.ems(0.4), y, leftEnd, c.ems(barRoom-1.5))
	}
}

const minBar = 8 // ems

// scaleBar lies below a panel, whose pixels have the given length.
func (c *canvas) scaleBar(panel image.Rectangle, pixel float64) {
	length := chart.RoundStep(pixel * float64(panel.Dx()) / 4)
	y, end := panel.Max.Y+c.ems(1.1), panel.Min.X+int(length/pixel+0.5)
	c.fill(image.Rect(panel.Min.X, y-c.ems(0.1), end, y+c.ems(0.1)), ink)
	c.text(strconv.FormatFloat(length, 'g', 3, 64), end+c.ems(0.4), y, leftEnd, panel.Dx()+c.ems(barRoom))
}

// Overlay writes lines of text on a light patch in a picture's lower right corner.
func Overlay(picture *image.RGBA, lines []string) error {
	c, err := newCanvas(picture, 14)
	if err != nil {
		return err
	}
	widest := 0
	for _, line := range lines {
		widest = max(widest, c.width(line))
	}
	corner := c.Rect.Max.Sub(image.Pt(widest+c.ems(1), len(lines)*c.ems(1.35)+c.ems(0.4)))
	c.fill(image.Rectangle{corner, c.Rect.Max}, color.NRGBA{255, 255, 255, 225})
	for i, line := range lines {
		c.text(line, corner.X+c.ems(0.5), corner.Y+c.ems(0.85)+i*c.ems(1.35), leftEnd, widest)
	}
	return nil
}
