package render

import (
	"errors"

	"sdpd/internal/base/parallel"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// coated is a Sampler that has surface species too.
type coated interface {
	Coat() (*particle.Coat, error)
}

// sampleCoat shows the surface species that a formula reads as a band in front of their surfaces. They
// follow the other inputs, and the formula that it returns reads them there.
func (p *Painter) sampleCoat(node *formula.Node, inputs [][]float64, r model.Raster) (*formula.Node, [][]float64, error) {
	m := p.model
	if _, found := m.HomeOf(node); !found {
		return node, inputs, nil
	}
	source, has := p.engine.(coated)
	if !has {
		return nil, nil, errors.New("there are no surface species to draw here")
	}
	coat, err := source.Coat()
	if err != nil {
		return nil, nil, err
	}
	slots, band := map[int]*formula.Node{}, max(2.5*m.Domain.Spacing, r.Radius)
	for species := range m.SurfaceSpecies {
		if !node.Uses(casefile.SurfaceSlot(species)) {
			continue
		}
		onPatches, values := m.Coating.Species(coat, species), make([]float64, r.Points())
		parallel.For(parallel.Workers(), len(values), func(_, first, end int) {
			for n := first; n < end; n++ {
				x, _ := p.wrapped(r.At(n))
				values[n] = m.Coating.Interpolate(onPatches, x, band)
			}
		})
		slots[casefile.SurfaceSlot(species)], inputs = formula.Variable(formula.FirstSpecies+len(inputs)), append(inputs, values)
	}
	return node.WithVariables(func(slot int) *formula.Node { return slots[slot] }), inputs, nil
}
