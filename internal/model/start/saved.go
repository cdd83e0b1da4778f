package start

import (
	"math"

	"sdpd/internal/model/particle"
)

// checkSaved matches a saved state against the box, and finds whether it is OnLattice.
func (m *Model) checkSaved(saved *particle.Saved) error {
	if saved.Domain.Sites != m.Domain.Sites || math.Abs(saved.Domain.Spacing/m.Domain.Spacing-1) > 1e-9 {
		return m.Problem("start.state", "was saved from a box of %v at a spacing of %g; domain.size and domain.spacing must be the same",
			saved.Domain.Size[:saved.Domain.Dim], saved.Domain.Spacing)
	}
	if err := m.checkSavedBodies(saved); err != nil {
		return err
	}
	if saved.FluidParticles != m.FluidParticles {
		return m.Problem("start.state", "has %d fluid particles and this case %d; the solids must be the same", saved.FluidParticles, m.FluidParticles)
	}
	for chunk, err := range saved.Particles {
		switch {
		case err != nil:
			return err
		case chunk.Position == nil && saved.FluidSites != m.FluidSites():
			return m.Problem("start.state", "has fluid inside a solid; the solids must be the same")
		case chunk.Position == nil:
			return nil
		}
		for i, x := range chunk.Position[:chunk.Below(m.FluidParticles).Count] {
			if m.Geometry != nil && m.DepthAt(x) < 0 {
				return m.Problem("start.state", "has fluid inside a solid, at %s; the solids must be the same", m.Describe(x))
			}
			site := m.SitePosition(m.SiteOf(chunk.First + i))
			for a := range m.Dim {
				m.OnLattice = m.OnLattice && math.Abs(x[a]-site[a]) < 1e-4*m.Domain.Spacing
			}
		}
	}
	return nil
}
