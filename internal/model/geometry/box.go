// Package geometry is where the fluid is: the box, its lattice, its walls and its solids.
package geometry

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model/bodies"
	"sdpd/internal/model/particle"
)

// Model is a case's box, lattice and surfaces.
//
// Every lattice site holds a particle. The fluid ones have the ids below
// FluidParticles, and the bodies' those up to Mobile; the rest are frozen inside the solids.
type Model struct {
	*casefile.Case
	Dim                       int
	Particles, FluidParticles int
	Mobile                    int
	Volume                    float64 // of a particle

	Lattice  Lattice
	Geometry *Solids // nil with none
	// OutletSites are the fluid's on the outlet of an inlet with a velocity.
	OutletSites int
	Surfaces    []Surface   // the six faces, as 2*axis + end, then the solids, then the kinds of body
	Rigid       *bodies.Set // nil with no bodies

	runs    []run // by id; nil if each particle's id is its site
	atStart *bodies.Finder
}

// New lays out the lattice, samples the solids on it, and places the bodies by a seed.
func New(c *casefile.Case, bodySeed uint64) (Model, error) {
	d := c.Domain
	m := Model{Case: c, Dim: d.Dim, Particles: d.Particles(), FluidParticles: d.Particles(), Volume: math.Pow(d.Spacing, float64(d.Dim)), Lattice: newLattice(d)}
	m.gatherSurfaces()
	err := m.buildGeometry()
	if err == nil {
		err = m.placeBodies(bodySeed)
	}
	if err == nil && m.Inflow != nil {
		m.OutletSites = len(slices.Collect(m.OpenSites(1 - m.InletEnd(m.Inflow.Axis))))
	}
	return m, err
}

// Absolute turns a position in the box into the one that formulas and files use.
func (m *Model) Absolute(x particle.Vector) particle.Vector {
	o := m.Domain.Origin
	return particle.Vector{x[0] + o[0], x[1] + o[1], x[2] + o[2]}
}

// InBox undoes Absolute, and keeps the result inside the box despite rounding.
func (m *Model) InBox(x particle.Vector) particle.Vector {
	for a := range x {
		x[a] = max(0, min(x[a]-m.Domain.Origin[a], m.Domain.Size[a]))
	}
	return x
}

// Describe writes a position in the box for a message.
func (m *Model) Describe(inBox particle.Vector) string {
	x := m.Absolute(inBox)
	text := fmt.Sprintf("x = %.6g, y = %.6g", x[0], x[1])
	if m.Dim == 3 {
		text += fmt.Sprintf(", z = %.6g", x[2])
	}
	return text
}

// Finer names a spacing that is at least a factor finer, and still fits the box.
func (m *Model) Finer(factor float64) string {
	common := new(big.Int)
	for _, sites := range m.Domain.Sites[:m.Dim] {
		common.GCD(nil, nil, common, big.NewInt(int64(sites)))
	}
	n, sites := float64(common.Int64()), float64(m.Domain.Sites[0])
	return fmt.Sprintf(`lower domain.spacing to "%.10g/%.0f"`, m.Domain.Size[0], sites/n*math.Ceil(n*factor-1e-9))
}
