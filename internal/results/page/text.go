package page

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Where the anchor of a text lies along it.
const (
	Left   = 0
	Middle = 0.5
	Right  = 1
)

// Text is one line, in ink.
type Text struct {
	Words   string
	At      Point // halfway up its digits
	Size    float64
	Anchor  float64
	Upright bool // it reads upward
}

// Printable gives what a line of text can hold.
func Printable(words string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsControl(r), r == 0xfffe, r == 0xffff:
			return ' '
		case unicode.In(r, unicode.Cf, unicode.Variation_Selector):
			return -1
		}
		return r
	}, norm.NFC.String(words))
}

// Width is that of a line of text of the given size.
func Width(words string, size float64) (width float64) {
	for _, r := range Printable(words) {
		width += size * glyphOf(r).advance
	}
	return width
}

// Within shrinks a text to fit the room and, if it would then be hard to read, cuts it short.
func (t Text) Within(room float64) Text {
	const smallest, longest = 0.7, 400
	runes := []rune(t.Words)
	if len(runes) > longest {
		runes = runes[:longest]
		t.Words = string(runes) + "…"
	}
	t.Size *= max(smallest, min(1, room/max(Width(t.Words, t.Size), 1e-9)))
	for ; Width(t.Words, t.Size) > room+0.01 && len(runes) > 0; t.Words = string(runes) + "…" {
		runes = runes[:len(runes)-1]
	}
	if len(runes) == 0 {
		t.Words = ""
	}
	return t
}

// place gives the point that lies along and below the start of the baseline,
// which keeps to whole pixels so that it is sharp.
func (t Text) place(along, below float64) Point {
	const halfDigit = 0.365
	along -= t.Anchor * Width(t.Words, t.Size)
	if t.Upright {
		return Point{math.Round(t.At.X+halfDigit*t.Size) + below, t.At.Y - along}
	}
	return Point{t.At.X + along, math.Round(t.At.Y+halfDigit*t.Size) + below}
}

func (t Text) outlines() (outlines []Path) {
	start, along := t.place(0, 0), 0.0
	for _, r := range t.Words {
		g := glyphOf(r)
		for _, contour := range g.contours {
			placed := make(Path, len(contour))
			for i, p := range contour {
				if placed[i] = start.Plus(along+t.Size*p.X, t.Size*p.Y); t.Upright {
					placed[i] = start.Plus(t.Size*p.Y, -along-t.Size*p.X)
				}
			}
			outlines = append(outlines, placed)
		}
		along += t.Size * g.advance
	}
	return outlines
}

// Warnings tell of what in some texts cannot be drawn as it is written.
func Warnings(texts ...string) (warnings []string) {
	var missing []string
	var leftward bool
	for _, r := range Printable(strings.Join(texts, " ")) {
		if name := fmt.Sprintf("%c (U+%04X)", r, r); glyphOf(r).missing && !slices.Contains(missing, name) {
			missing = append(missing, name)
		}
		leftward = leftward || unicode.In(r, unicode.Arabic, unicode.Hebrew)
	}
	if most := 5; len(missing) > most {
		missing = append(missing[:most], fmt.Sprint(len(missing)-most, " more"))
	}
	if missing != nil {
		warnings = append(warnings, "no font on this machine has "+strings.Join(missing, ", ")+
			", so figures show a box there; install a font that does, such as Noto (on Debian, fonts-noto-cjk), or name its folder in "+fontPathVariable)
	}
	if leftward {
		warnings = append(warnings, "PNG and PDF figures set all text from left to right, so Arabic and Hebrew come out reversed; take SVG")
	}
	return warnings
}
