package stl

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

var tetrahedron = [][3]Point{
	{{0, 0, 0}, {0, 1.1, 0}, {-1.5, 0, 0}}, {{0, 0, 0}, {-1.5, 0, 0}, {0, 0, 2}},
	{{0, 0, 0}, {0, 0, 2}, {0, 1.1, 0}}, {{-1.5, 0, 0}, {0, 1.1, 0}, {0, 0, 2}},
}

func asText(facets [][3]Point) string {
	text := "solid a vertex\n"
	for _, f := range facets {
		text += "facet normal 0 0 0\n outer loop\n"
		for _, p := range f {
			text += fmt.Sprintf("  vertex %g %g %g\n", p[0], p[1], p[2])
		}
		text += " endloop\nendfacet\n"
	}
	return text + "endsolid a vertex\n"
}

func asBinary(header string, count int, facets [][3]Point) string {
	data := binary.LittleEndian.AppendUint32(fmt.Appendf(nil, "%-80s", header), uint32(count))
	for _, f := range facets {
		data = append(data, make([]byte, 12)...)
		for _, p := range f {
			data, _ = binary.Append(data, binary.LittleEndian, []float32{float32(p[0]), float32(p[1]), float32(p[2])})
		}
		data = append(data, 0, 0)
	}
	return string(data)
}

func TestEveryFormGivesTheSameMesh(t *testing.T) {
	text := asText(tetrahedron)
	want, err := Read([]byte(text))
	if err != nil || len(want.Points) != 4 || len(want.Facets) != 4 || !want.Oriented || want.Points[2] != (Point{-1.5, 0, 0}) {
		t.Fatalf("got %+v, %v", want, err)
	}
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	forms := []string{
		asBinary("", 4, tetrahedron), asBinary("solid part", 4, tetrahedron), asBinary("", 0, tetrahedron), asBinary("", 4, tetrahedron) + strings.Repeat("\x00", 70),
		wide, "\ufeff" + text, strings.ToUpper(text), asText(tetrahedron[:1]) + asText(tetrahedron[1:]), strings.ReplaceAll(strings.ReplaceAll(text, "a vertex", ""), "\n", " "),
	}
	for _, swap := range [][2]string{{"\n", "\r\n"}, {"\n", "\r"}, {" ", "\t"}, {".", ","}, {"-", "−"}, {"1.1", "1.100000E+000"}, {"vertex 0 0 2", "vertex -0 0 2"}} {
		forms = append(forms, strings.ReplaceAll(text, swap[0], swap[1]))
	}
	for _, form := range forms {
		if got, err := Read([]byte(form)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %+v, %v", form, got, err)
		}
	}
}

func TestASeamOfRoundingIsClosed(t *testing.T) {
	if m, err := Read([]byte(strings.Replace(asText(tetrahedron), "vertex 0 0 2", "vertex -2e-16 0 1.999999", 1))); err != nil || !m.Oriented {
		t.Errorf("got %+v, %v", m, err)
	}
}

func TestAFlippedFacetIsNoticed(t *testing.T) {
	f := tetrahedron[0]
	if m, err := Read([]byte(asText(append([][3]Point{{f[1], f[0], f[2]}}, tetrahedron[1:]...)))); err != nil || m.Oriented {
		t.Errorf("got %+v, %v", m, err)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	text := asText(tetrahedron)
	for _, c := range [][2]string{
		{asText(tetrahedron[1:]), "is not closed: 3 edges"}, {asBinary("", 3, tetrahedron[:3]), "is not closed: 3 edges"},
		{strings.Replace(text, "0 0 2", "0 0 2.001", 1), "is not closed: 4 edges"},
		{asBinary("solid", 4, tetrahedron)[:250], "is cut short"}, {text[:strings.LastIndex(text, "endloop")], "is cut short"},
		{asBinary("", 2, tetrahedron), "states 2 facets, and has data for 4"}, {asBinary("", 1<<31, tetrahedron), "has room for 4"},
		{strings.Replace(text, "1.1", "nan", 1), "not a finite number, in facet 1"}, {strings.Replace(text, "1.1", "1.1mm", 1), `line 5 with "1.1mm"`},
		{strings.Replace(text, "endloop", "vertex 1 1 1\nendloop", 1), "a facet of 4 vertices"},
		{asText(nil), "has no facets"}, {"", "is not an STL"}, {"v 0 0 0\nf 1 2 3\n", "is not an STL"},
	} {
		if _, err := Read([]byte(c[0])); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("got %v, want %s", err, c[1])
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(asText(tetrahedron)))
	f.Add([]byte(asBinary("solid", 4, tetrahedron)))
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := Read(data); err == nil && (len(m.Facets) == 0 || m.openEdges() != nil) {
			t.Errorf("got %+v", m)
		}
	})
}
