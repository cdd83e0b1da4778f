package geometry

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/stl"
	"sdpd/internal/model/particle"
)

// A mesh is a closed surface of triangles, in the box's coordinates.
type mesh struct {
	box  *Model
	key  string
	keys *casefile.Mesh
	tree *facetTree
	// oriented surfaces count each crossing with its sign, so shells that overlap are joined.
	oriented bool
}

func (m *Model) newMesh(solid casefile.Solid) (drawing, error) {
	k := mesh{box: m, key: solid.Key + ".stl", keys: solid.Mesh}
	surface, err := stl.Read(k.keys.File.Data)
	if err != nil {
		return nil, m.Problem(k.key, "%s %v", k.keys.File.Source, err)
	}
	facets := make([]r3.Triangle, len(surface.Facets))
	for i, corners := range surface.Facets {
		for c, index := range corners {
			x := surface.Points[index]
			for a := range x {
				x[a] = x[a]*k.keys.Scale + k.keys.Offset[a] - m.Domain.Origin[a]
			}
			facets[i][c] = particle.Vec(x)
		}
	}
	k.tree, k.oriented = newFacetTree(facets), surface.Oriented
	if !k.oriented {
		k.caution("sides", "the facets of %s do not agree on which side is out, so any overlap of two shells counts as outside", k.keys.File.Source)
	}
	return k, nil
}

func (k mesh) caution(kind, format string, args ...any) {
	k.box.Caution(k.key+" "+kind, "%s: %s", k.key, fmt.Sprintf(format, args...))
}

// level is the distance to the surface, up to a spacing, which is as far as normals need it.
func (k mesh) level(x particle.Vector) float64 {
	distance, winding := k.tree.distance(x, k.box.Domain.Spacing), k.tree.winding(x)
	if inside := winding%2 != 0 || k.oriented && winding != 0; inside != k.keys.Invert {
		return -distance
	}
	return distance
}

func (k mesh) advice() string {
	low, high := k.box.Absolute(k.tree.low), k.box.Absolute(k.tree.high)
	return fmt.Sprintf("%s spans (%.4g, %.4g, %.4g) to (%.4g, %.4g, %.4g), and the keys scale and offset place it",
		k.keys.File.Source, low[0], low[1], low[2], high[0], high[1], high[2])
}

func (k mesh) cautionOfLostParts(owner int8, owners []int8) {
	m, within := k.box, 1.0
	for a, size := range m.Domain.Size {
		within *= (min(k.tree.high[a], size) - max(k.tree.low[a], 0)) / (k.tree.high[a] - k.tree.low[a])
	}
	if within < 0.5+1e-6 { // as when a part is drawn round the origin, and the box starts there
		k.caution("outside", "half of it or more lies outside the box, and is cut off; %s", k.advice())
	}
	isInside := func(o int8) bool { return o != fluidSite }
	if k.keys.Invert {
		isInside = func(o int8) bool { return o != owner }
	}
	for _, facet := range k.tree.facets {
		x, inBox := particle.Array(facet.Centroid()), true
		var cell [3]int
		for a := range cell {
			cell[a], inBox = int(math.Floor(x[a]/m.Domain.Spacing)), inBox && x[a] > m.Domain.Spacing && x[a] < m.Domain.Size[a]-m.Domain.Spacing
		}
		if inBox && !m.anyNear(owners, cell, 1, isInside) && !m.anyNear(owners, cell, 2, isInside) {
			k.caution("thin", "a part at %s is too thin for the spacing, and vanishes; lower domain.spacing", m.Describe(x))
			return
		}
	}
}
