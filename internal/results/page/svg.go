package page

import (
	"bufio"
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"image"
	"image/color"
)

// An svg keeps its first error in out, and in err.
type svg struct {
	out *bufio.Writer
	err error
}

func (p *Page) writeSVG(out *bufio.Writer) error {
	s := &svg{out: out}
	s.printf(`<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d"
 font-family="'DejaVu Sans', Verdana, sans-serif" stroke-linecap="round" stroke-linejoin="round" xml:space="preserve">
<title>%s</title>
<rect width="%[1]d" height="%[2]d" fill="#ffffff"/>
`, p.Size.X, p.Size.Y, html.EscapeString(Printable(p.Title)))
	p.play(s)
	s.printf("</svg>\n")
	return s.err
}

func (s *svg) printf(format string, args ...any) {
	if s.err == nil {
		_, s.err = fmt.Fprintf(s.out, format, args...)
	}
}

func paint(attribute string, c color.NRGBA) string {
	text := fmt.Sprintf(`%s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 255 {
		text += fmt.Sprintf(` %s-opacity="%.2f"`, attribute, float64(c.A)/255)
	}
	return text
}

func (s *svg) path(style string, paths []Path) {
	s.printf(`<path %s d="`, style)
	for _, path := range paths {
		s.printf("\nM")
		for _, p := range path {
			s.printf(" %.2f,%.2f", p.X, p.Y)
		}
	}
	s.printf("\"/>\n")
}

func (s *svg) fill(colour color.NRGBA, outlines []Path) { s.path(paint("fill", colour), outlines) }

func (s *svg) stroke(pen Pen, paths []Path) {
	style := fmt.Sprintf(`fill="none" %s stroke-width="%.2f"`, paint("stroke", straight(pen.Colour)), pen.Width)
	if pen.Dashes != nil {
		style += fmt.Sprintf(` stroke-dasharray="%g %g"`, pen.Dashes[0], pen.Dashes[1])
	}
	s.path(style, paths)
}

func (s *svg) paste(r image.Rectangle, picture *image.RGBA) {
	s.printf(`<image x="%d" y="%d" width="%d" height="%d" preserveAspectRatio="none" xlink:href="data:image/png;base64,`, r.Min.X, r.Min.Y, r.Dx(), r.Dy())
	encoder := base64.NewEncoder(base64.StdEncoding, s.out)
	s.err = errors.Join(s.err, encodePNG(encoder, picture), encoder.Close())
	s.printf("\"/>\n")
}

func (s *svg) write(t Text) {
	base, turn := t.place(t.Anchor*Width(t.Words, t.Size), 0), ""
	if t.Upright {
		turn = fmt.Sprintf(` transform="rotate(-90 %.2f %.2f)"`, base.X, base.Y)
	}
	s.printf(`<text x="%.2f" y="%.2f" font-size="%.2f" text-anchor="%s" %s%s>%s</text>`+"\n", base.X, base.Y, t.Size,
		[]string{"start", "middle", "end"}[int(2*t.Anchor)], paint("fill", straight(Ink)), turn, html.EscapeString(t.Words))
}
