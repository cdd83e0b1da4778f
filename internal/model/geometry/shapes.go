package geometry

import (
	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// A shape is negative inside a solid. It need not be a distance.
type shape func(inBox particle.Vector) float64

// A drawing is a shape from a file.
type drawing interface {
	level(inBox particle.Vector) float64
	// advice is for one that gives no solid, or no fluid.
	advice() string
	cautionOfLostParts(owner int8, owners []int8)
}

// drawings has nil for a solid that is a formula.
func (m *Model) drawings() (drawings []drawing, err error) {
	drawings = make([]drawing, len(m.Solids))
	for i := 0; i < len(drawings) && err == nil; i++ {
		if solid := m.Solids[i]; solid.Image != nil {
			drawings[i], err = m.newMask(solid.Image)
		} else if solid.Mesh != nil {
			drawings[i], err = m.newMesh(solid)
		}
	}
	return drawings, err
}

// shapes serve one goroutine.
func (m *Model) shapes(drawings []drawing) []shape {
	shapes := make([]shape, len(m.Solids))
	for i, solid := range m.Solids {
		if drawings[i] != nil {
			shapes[i] = drawings[i].level
			continue
		}
		e := formula.Compile(solid.Distance).Evaluator()
		shapes[i] = func(x particle.Vector) float64 { return e.At(m.Absolute(x), 0, nil)[0] }
	}
	return shapes
}

func adviceOn(drawings ...drawing) (text string) {
	for _, d := range drawings {
		if d != nil {
			text += "; " + d.advice()
		}
	}
	return text
}

// anyNear looks at the sites within reach of a cell along each axis.
func (m *Model) anyNear(owners []int8, cell [3]int, reach int, wanted func(owner int8) bool) bool {
	for o := range Cube(m.Dim, reach) {
		if site, inside := m.SiteAt([3]int{cell[0] + o[0], cell[1] + o[1], cell[2] + o[2]}); inside && wanted(owners[site]) {
			return true
		}
	}
	return false
}
