package model

import (
	"math"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model/particle"
)

// Field is a quantity that can be drawn: one of casefile.FluidFields by its
// index, or FirstSpeciesField plus a species. shaders/draw/field.glsl has the same numbers.
type Field int

// The fields.
const (
	VelocityX Field = iota
	VelocityY
	VelocityZ
	Speed
	Density
	Pressure
	FirstSpeciesField
)

// FieldNamed finds a field by a name that the case file has checked.
func (m *Model) FieldNamed(name string) Field {
	return Field(slices.Index(slices.Concat(casefile.FluidFields, m.SpeciesNames()), name))
}

// Range is the least and the largest value of a field. For the osmotic pressure
// it is a bound.
func (m *Model) Range(f Field, s particle.Statistics) (least, most float64) {
	if f != Pressure {
		moments := append([]particle.Moments{s.Velocity[0], s.Velocity[1], s.Velocity[2], s.Speed, s.Density, {}}, s.Species...)[f]
		return moments.Min, moments.Max
	}
	least, most = m.Pressure(s.Density.Min), m.Pressure(s.Density.Max)
	for _, c := range s.Species {
		least, most = least+m.OsmoticFactor()*c.Min, most+m.OsmoticFactor()*c.Max
	}
	return least, most
}

// Raster is a grid of points in the box's coordinates, counted along Right first.
// Points outside the box wrap where it is periodic.
type Raster struct {
	First, Right, Down, Deep particle.Vector
	Width, Height, Depth     int
	// Radius is that of the smoothing kernel or, with Discs, of a particle.
	Radius float64
	Discs  bool
	// SlopeAlong, unless nil, asks for the field's slope along an axis, in place of its value.
	SlopeAlong *int
}

// Points is the size of the grid.
func (r Raster) Points() int { return r.Width * r.Height * r.Depth }

// At gives the nth point.
func (r Raster) At(n int) (x particle.Vector) {
	i, j, k := float64(n%r.Width), float64(n/r.Width%r.Height), float64(n/(r.Width*r.Height))
	for a := range x {
		x[a] = r.First[a] + i*r.Right[a] + j*r.Down[a] + k*r.Deep[a]
	}
	return x
}

// VolumeGrid spans the box with a point a spacing, or fewer in a large box.
func (m *Model) VolumeGrid() Raster {
	const maxPoints, maxSide = 4 << 20, 1000
	d := m.Domain
	coarseness := max(1, math.Cbrt(float64(m.Particles)/maxPoints), float64(slices.Max(d.Sites[:]))/maxSide)
	var count [3]int
	var steps [3]particle.Vector
	for a, sites := range d.Sites {
		count[a] = max(2, int(float64(sites)/coarseness)+1)
		steps[a][a] = d.Size[a] / float64(count[a]-1)
	}
	return Raster{
		Right: steps[0], Down: steps[1], Deep: steps[2], Width: count[0], Height: count[1], Depth: count[2],
		Radius: min(d.Cutoff, 2*coarseness*d.Spacing),
	}
}

// FarWeight is that of a second, wide kernel, which fills any hole between particles.
const FarWeight = 1e-4

// Scene is a view of a 3D field, by parallel rays from the points of a raster
// along its Deep, which is a unit vector.
type Scene struct {
	Rays        Raster
	Least, Most float64
	Colours     []uint32 // from Least to Most, with red in the low byte
	Isosurface  bool
	Level       float64
	// Values, unless nil, are shown in place of the field. They lie on the VolumeGrid.
	Values []float32
}

// Marcher is an engine that can draw a Scene.
type Marcher interface {
	// March returns a colour a ray, already multiplied by its opacity.
	March(Field, Scene) ([]uint32, error)
}
