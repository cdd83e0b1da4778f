// Package stl reads closed surfaces from STL files, text or binary.
package stl

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sdpd/internal/input"
)

// The limits on a file.
const (
	MaxBytes  = 256 << 20
	maxFacets = 2_000_000
)

// Point is x, y and z.
type Point = [3]float64

// Mesh is a closed surface.
type Mesh struct {
	Points []Point
	Facets [][3]int32 // into Points
	// Oriented tells that neighbouring facets all agree on which side is out.
	Oriented bool
}

// Read refuses a surface that is not closed. An error reads on from the file's name.
func Read(data []byte) (*Mesh, error) {
	corners, err := readCorners(data)
	if err != nil {
		return nil, err
	}
	if len(corners) == 0 {
		return nil, errors.New("has no facets")
	}
	for i, p := range corners {
		if !(math.Abs(p[0])+math.Abs(p[1])+math.Abs(p[2]) <= math.MaxFloat32) {
			return nil, fmt.Errorf("has a corner that is not a finite number, in facet %d", i/3+1)
		}
	}
	return join(corners)
}

const headerBytes, facetBytes = 84, 50

var errTooLarge = fmt.Errorf("has more facets than the limit of %d; export it more coarsely", maxFacets)

// readCorners goes by the length first, since many binary files begin with "solid" too.
func readCorners(data []byte) ([]Point, error) {
	stated, room := 0, (len(data)-headerBytes)/facetBytes
	if len(data) >= headerBytes {
		stated = int(binary.LittleEndian.Uint32(data[headerBytes-4:]))
	}
	if stated == 0 || stated != room {
		if text, _, err := input.Decode(data); err == nil {
			return readText(text)
		}
	}
	switch {
	case len(data) < headerBytes:
		return nil, errNoSTL
	case stated > room:
		return nil, fmt.Errorf("is cut short, or is no STL: it states %d facets, and has room for %d", stated, room)
	case room > maxFacets:
		return nil, errTooLarge
	case stated == 0: // a program that writes to a pipe cannot go back to fill it in
		stated = room
	case stated < room && slices.ContainsFunc(data[headerBytes+stated*facetBytes:], func(b byte) bool { return b != 0 }):
		return nil, fmt.Errorf("is broken, or is no STL: it states %d facets, and has data for %d", stated, room)
	}
	corners := make([]Point, 3*stated)
	for i := range corners {
		at := data[headerBytes+i/3*facetBytes+12*(1+i%3):] // the normal is not needed
		for a := range 3 {
			corners[i][a] = float64(math.Float32frombits(binary.LittleEndian.Uint32(at[4*a:])))
		}
	}
	return corners, nil
}

var errNoSTL = errors.New("is not an STL file, text or binary")

// readText heeds only vertices and the ends of facets, since programs differ in the rest.
func readText(text string) (corners []Point, err error) {
	number, inFacet := 0, 0
	for line := range strings.Lines(text) {
		number++
		words := strings.Fields(strings.Map(input.Plain, line))
		if len(words) == 0 || isName(words) {
			continue
		}
		for i, word := range words {
			switch {
			case strings.EqualFold(word, "vertex"):
				p, err := readPoint(words[i+1:])
				if err != nil {
					return nil, fmt.Errorf("has a vertex on line %d %w", number, err)
				}
				corners, inFacet = append(corners, p), inFacet+1
			case strings.EqualFold(word, "endloop") || strings.EqualFold(word, "endfacet") && inFacet > 0:
				if inFacet != 3 {
					return nil, fmt.Errorf("has a facet of %d vertices, which ends on line %d; export it as triangles", inFacet, number)
				}
				inFacet = 0
			}
		}
		if len(corners) > 3*maxFacets {
			return nil, errTooLarge
		}
	}
	switch {
	case inFacet > 0:
		return nil, fmt.Errorf("is cut short: it ends within a facet, on line %d", number)
	case corners == nil && !strings.HasPrefix(strings.ToLower(strings.TrimSpace(text)), "solid"):
		return nil, errNoSTL
	}
	return corners, nil
}

// isName reports whether a line is free text: a comment, or a solid's name with no facet after it.
func isName(words []string) bool {
	first := strings.ToLower(words[0])
	return first[0] == '#' || (first == "solid" || first == "endsolid") &&
		!slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(word, "endloop") })
}

// readPoint takes decimal commas, which a program writes when it follows the system's language.
// It rounds as a binary file does, so that the two give the same solid.
func readPoint(words []string) (p Point, err error) {
	if len(words) < 3 {
		return p, errors.New("with fewer than three numbers")
	}
	for a, word := range words[:3] {
		if p[a], err = strconv.ParseFloat(strings.Replace(word, ",", ".", 1), 32); err != nil {
			return p, fmt.Errorf("with %s, which is not a finite number", input.Quote(word))
		}
	}
	return p, nil
}
