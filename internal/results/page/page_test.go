package page

import (
	"bytes"
	"encoding/binary"
	"encoding/xml"
	"image"
	"image/color"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/font/gofont/goregular"
)

func TestEachFormatHoldsThePage(t *testing.T) {
	const words = `∇²u <a> & "b"`
	red, p := color.RGBA{255, 0, 0, 255}, &Page{Size: image.Pt(192, 96), Title: words}
	p.FillRect(red, image.Rect(10, 10, 20, 20))
	p.Write(Text{Words: words, At: Point{10, 50}, Size: 16})
	if got := p.Picture(); got.RGBAAt(10, 19) != red || got.RGBAAt(20, 19) != Paper {
		t.Error("the rectangle does not keep to whole pixels")
	}
	saved := func(name string) []byte {
		path := filepath.Join(t.TempDir(), name)
		if err := p.Save(path); err != nil {
			t.Fatal(err)
		}
		data, _ := os.ReadFile(path)
		return data
	}
	var drawing struct {
		Text string `xml:"text"`
	}
	if err := xml.Unmarshal(saved("a.svg"), &drawing); err != nil || drawing.Text != words {
		t.Errorf("the SVG's text is %q: %v", drawing.Text, err)
	}
	if pdf := saved("a.pdf"); !bytes.Contains(pdf, []byte("[0 0 144.00 72.00]")) || !bytes.Contains(pdf, []byte("/FontFile2")) || !bytes.Equal(pdf, saved("b.pdf")) {
		t.Error("the PDF is not two inches by one, lacks its font, or changes")
	}
	if err := p.Save(filepath.Join(t.TempDir(), "a.jpg")); err == nil {
		t.Error("an unknown format passes")
	}
}

// misaligned moves a font's tables on by a byte, as they lie in WenQuanYi's fonts.
func misaligned(ttf []byte) []byte {
	end := 12 + 16*int(binary.BigEndian.Uint16(ttf[4:]))
	moved := slices.Insert(slices.Clone(ttf), end, 0)
	for offset := 20; offset < end; offset += 16 {
		binary.BigEndian.PutUint32(moved[offset:], binary.BigEndian.Uint32(moved[offset:])+1)
	}
	return moved
}

func TestTheSystemsFontsFillTheGaps(t *testing.T) {
	const gopher, nowhere = '\uf800', '\U000f1234' // private characters: the Go font has the first
	folder := t.TempDir()
	for name, data := range map[string][]byte{"a-damaged.ttf": goregular.TTF[:100], "go.ttf": misaligned(goregular.TTF)} {
		if err := os.WriteFile(filepath.Join(folder, name), data, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv(fontPathVariable, folder)
	if !isBuiltIn("∇·∂µβ₂⁻⁶×") {
		t.Error("the built-in font lacks a symbol")
	}
	if g := glyphOf(gopher); !g.fallback || g.missing || len(g.contours) == 0 {
		t.Error("the glyph was not taken from the folder")
	}
	if got := Warnings(string([]rune{gopher, nowhere})); len(got) != 1 || !strings.Contains(got[0], "U+F1234") || strings.Contains(got[0], "U+F800") {
		t.Errorf("the warnings are %q", got)
	}
}
