// Package field gives any quantity of a frame by name, for each particle or on
// the lattice's sites. It needs no engine.
package field

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/input"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// ByParticle gives a new list, by id, of a column of the frame, the speed or the pressure.
func ByParticle(m *model.Model, f *particle.Frame, name string) ([]float64, error) {
	names := append(m.FrameColumns(m.Dim), "speed", "pressure")
	values := make([]float64, len(f.Density))
	switch column := slices.Index(names, name); {
	case column < 0:
		return nil, input.Errorf("there is no field %s%s", input.Quote(name), input.Suggest(name, names))
	case slices.Contains(m.SpeciesNames(), name):
		copy(values, f.Species[slices.Index(m.SpeciesNames(), name)])
	case column < 2*m.Dim:
		for id, vector := range [][]particle.Vector{f.Position, f.Velocity}[column/m.Dim] {
			values[id] = vector[column%m.Dim]
		}
	case name == "speed":
		for id, v := range f.Velocity {
			values[id] = math.Sqrt(floats.Dot(v[:], v[:]))
		}
	case name == "pressure":
		return Pressures(m, f), nil
	default:
		copy(values, f.Density)
	}
	return values, nil
}

// Pressures gives that of each particle.
func Pressures(m *model.Model, f *particle.Frame) []float64 {
	values := make([]float64, len(f.Density))
	for id, density := range f.Density {
		values[id] = m.Pressure(density)
	}
	for _, species := range f.Species {
		floats.AddScaled(values, m.OsmoticFactor(), species)
	}
	return values
}
