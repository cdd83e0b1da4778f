package casefile

import (
	"slices"

	"sdpd/internal/input/stl"
)

const maxSolids = 16

// Mesh is a key stl. The file's points are multiplied by Scale, then moved by Offset.
type Mesh struct {
	File   *Attachment
	Scale  float64
	Offset [3]float64
	Invert bool // the fluid is inside
}

func (r *reader) readSolids(tables []*table) {
	for _, t := range tables {
		solid := Solid{Surface: t.readSurface(Wall, false)}
		solid.Name = t.readSurfaceName()
		switch given := slices.DeleteFunc([]string{"distance", "image", "stl"}, func(name string) bool { return !t.has(name) }); {
		case len(given) != 1:
			t.asked = append(t.asked, "invert", "threshold", "scale", "offset")
			r.fail(t.path, "give the shape as distance, as image or as stl, one of the three")
		case given[0] == "distance":
			solid.Distance = t.formula("distance", 0, usesPosition)
		case given[0] == "image":
			solid.Image = t.picture()
		default:
			solid.Mesh = t.mesh()
		}
		r.Solids = append(r.Solids, solid)
	}
}

func (t *table) mesh() *Mesh {
	m := &Mesh{Scale: t.positive("scale", 1), Invert: t.flag("invert")}
	for a, component := range t.vector("offset", 0) {
		m.Offset[a] = component.Value
	}
	if t.Domain.Dim == 2 {
		t.fail(t.key("stl"), "is for a 3D case, and domain.size has two lengths")
	} else {
		m.File = t.attachment("stl", stl.MaxBytes)
	}
	return m
}
