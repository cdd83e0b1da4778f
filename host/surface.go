package host

import (
	"fmt"
	"math"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/results/field"
	"sdpd/internal/results/output"
)

// Surface has a row for each patch of the surfaces that species live on: its position, its
// "area", and each surface species, which is NaN where it does not live. With none, it has no columns.
func (f *Frame) Surface() *Series {
	c := f.model.Coating
	if c == nil {
		return &Series{}
	}
	return &Series{output.Table{Names: c.Columns(), Columns: c.Table(f.particles.Coat)}}
}

// Surface is [Frame.Surface] for the present state.
func (s *Simulation) Surface() (*Series, error) {
	if s.inner.Model.Coating == nil && !s.closed {
		return &Series{}, nil
	}
	f, err := s.Frame()
	if err != nil {
		return nil, err
	}
	return f.Surface(), nil
}

// onPatches gives nil for the name of no surface species.
func (f *Frame) onPatches(name string) []float64 {
	if species := slices.Index(f.model.SurfaceSpeciesNames(), name); species >= 0 {
		return f.model.Coating.Species(f.particles.Coat, species)
	}
	return nil
}

func (f *Frame) onSites(name string) ([]float64, error) {
	if values := f.onPatches(name); values != nil {
		return f.model.Coating.OnSites(values), nil
	}
	return field.OnSites(f.model, f.particles, name)
}

// setSurfaceSpecies passes over the values where the species does not live.
func (s *Simulation) setSurfaceSpecies(species int, values []float64) error {
	c, name := s.inner.Model.Coating, s.inner.Model.SurfaceSpecies[species].Name
	if len(values) != len(c.Patches) {
		return refuse("%s is given %d values, and the surfaces have %d patches", name, len(values), len(c.Patches))
	}
	values = slices.Clone(values)
	for patch, value := range values {
		if !c.Holds(patch, species) {
			values[patch] = 0
		} else if !(math.Abs(value) <= casefile.MaxMagnitude) {
			return refuse("%s is %g on patch %d, not a finite number below 1e100", name, value, patch)
		}
	}
	stored, _, err := s.settledState()
	if err != nil {
		return mark(err)
	}
	stored.Coat.SetLane(species, values)
	if err := s.changeState(stored); err != nil {
		return mark(fmt.Errorf("with the new %s: %w", name, err))
	}
	return nil
}
