package model

import (
	"fmt"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// OfPatches is a model whose species are the lanes of the coating's patches, with their reactions and no transport.
func (m *Model) OfPatches() *Model {
	own := &Model{}
	own.Case = &casefile.Case{Domain: m.Domain, Fluid: m.Fluid, Faces: m.Faces, Chemistry: m.Chemistry, Time: m.Time, Output: m.Output}
	own.Time.Step = m.FirstStep()
	own.Dim, own.Volume, own.Lattice, own.Surfaces = m.Dim, m.Volume, m.Lattice, m.Surfaces
	own.Kinetics, own.Sizes = m.Coating.Kinetics, m.Coating.Sizes
	for _, name := range m.Coating.Names {
		own.Species = append(own.Species, casefile.Species{Name: name, Diffusivity: formula.Constant(0)})
	}
	return own
}

func (m *Model) coatingFault(lane int, time float64) error {
	return fmt.Errorf("at t = %.6g species %s blew up on a surface, or its reactions there do not converge; check their rates", time, m.Coating.SpeciesOf(lane))
}

// CautionOfCoat raises that a species changes too steeply in front of the patches for their straight line to follow.
func (m *Model) CautionOfCoat(coat *particle.Coat, now particle.Statistics) {
	const most = 0.5
	for _, l := range m.Coating.Read {
		c := now.Species[l.Species]
		if drop := m.Coating.Drop(coat, l) / max(c.Max, -c.Min, m.Sizes[l.Species]); drop > most && m.Coating.Changes(l.Species) {
			m.Caution("coating", "the spacing is too coarse for the layer in front of a reacting surface: %s changes by %.2g%% of its size within a spacing of it; %s",
				m.Species[l.Species].Name, 100*drop, m.Finer(2))
		}
	}
}
