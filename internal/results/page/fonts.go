package page

import (
	"bytes"
	"slices"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
)

// A glyph is a character's shape at size 1, from the start of its baseline.
type glyph struct {
	contours          []Path
	advance           float64
	fallback, missing bool
}

var builtIn = sync.OnceValue(func() *font.Face {
	parsed, _ := font.ParseTTF(bytes.NewReader(dejavusans.TTF)) // every test of a text reads it
	return parsed
})

var known = struct {
	sync.Mutex
	glyphs  map[rune]glyph
	helpful []*font.Face // the system's fonts that have given a glyph
}{glyphs: map[rune]glyph{}}

// glyphOf looks in the built-in font, and only then in the system's.
func glyphOf(r rune) glyph {
	known.Lock()
	defer known.Unlock()
	g, found := known.glyphs[r]
	if found {
		return g
	}
	if g, found = glyphIn(builtIn(), r); !found {
		if g, found = systemGlyph(r); !found {
			g = outline(builtIn(), 0)
		}
		g.fallback, g.missing = true, !found
	}
	known.glyphs[r] = g
	return g
}

// systemGlyph first tries the fonts that have helped before, so that a title is set in one style.
func systemGlyph(r rune) (g glyph, found bool) {
	for _, face := range known.helpful {
		if g, found = glyphIn(face, r); found {
			return g, true
		}
	}
	for _, path := range systemFonts() {
		if face := faceWith(path, r); face != nil {
			if g, found = glyphIn(face, r); found {
				known.helpful = append(known.helpful, face)
				return g, true
			}
		}
	}
	return g, false
}

// isBuiltIn reports whether a PDF's embedded font, which ends at U+FFFF, has all of a text.
func isBuiltIn(words string) bool {
	return !strings.ContainsFunc(words, func(r rune) bool { return r > 0xffff || glyphOf(r).fallback })
}

func glyphIn(face *font.Face, r rune) (g glyph, found bool) {
	index, found := face.NominalGlyph(r)
	if !found || index == 0 {
		return g, false
	}
	g = outline(face, index)
	return g, g.contours != nil || unicode.IsSpace(r) // a font of coloured bitmaps has no outlines
}

// outline cuts each curve into straight pieces.
func outline(face *font.Face, index font.GID) glyph {
	const pieces = 6
	size := float64(face.Upem())
	g := glyph{advance: float64(face.HorizontalAdvance(index)) / size}
	shape, _ := face.GlyphDataOutline(index) // with none it has no segments
	for _, s := range shape.Segments {
		var controls Path
		for _, p := range s.ArgsSlice() {
			controls = append(controls, Point{float64(p.X) / size, -float64(p.Y) / size})
		}
		if s.Op == opentype.SegmentOpMoveTo || g.contours == nil {
			g.contours = append(g.contours, Path{controls[len(controls)-1]})
			continue
		}
		contour := &g.contours[len(g.contours)-1]
		curve := append(Path{(*contour)[len(*contour)-1]}, controls...)
		for n := 1.0; n < pieces && len(controls) > 1; n++ {
			*contour = append(*contour, bezier(slices.Clone(curve), n/pieces))
		}
		*contour = append(*contour, controls[len(controls)-1])
	}
	return g
}

// bezier is de Casteljau's construction, which uses up the points.
func bezier(points Path, share float64) Point {
	for n := len(points) - 1; n > 0; n-- {
		for i, p := range points[:n] {
			points[i] = p.Plus(share*(points[i+1].X-p.X), share*(points[i+1].Y-p.Y))
		}
	}
	return points[0]
}
