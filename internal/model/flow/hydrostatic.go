package flow

import (
	"math"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
	"sdpd/internal/model/start"
)

// A potential is the enthalpy that balances a body force: by site, with a mean of 0
// in each connected part of the fluid.
type potential struct {
	values      []float64
	least, most float64
	// misfit is the most by which it misses the force on an edge of the lattice,
	// as a share of the largest force.
	misfit float64
}

// A bodyForce is one component of the acceleration at the start.
type bodyForce struct {
	uniform float64
	bySite  []float64 // nil if it is uniform
}

func (f bodyForce) at(site int) float64 {
	if f.bySite == nil {
		return f.uniform
	}
	return f.bySite[site]
}

func (m *Model) bodyForces(state *start.State) (forces [3]bodyForce) {
	for a, node := range m.Fluid.Acceleration {
		if node.IsConstant() {
			forces[a].uniform = node.Value
			continue
		}
		e := formula.Compile(node).Evaluator()
		forces[a].bySite = make([]float64, m.Particles)
		for p := range state.Fluid() {
			forces[a].bySite[m.SiteOf(p.ID)] = e.At(m.Absolute(p.Position), 0, p.Species)[0]
		}
		for id, none := m.FluidParticles, make([]float64, len(m.Species)); id < m.Mobile; id++ {
			forces[a].bySite[m.SiteOf(id)] = e.At(m.Absolute(m.SitePosition(m.SiteOf(id))), 0, none)[0]
		}
	}
	return forces
}

// integrate follows the lattice's edges through the fluid, and sums the work of
// the force's components along the given axes. values and region are room for it.
func (m *Model) integrate(forces [3]bodyForce, along [3]bool, values []float64, region []int32) potential {
	p, reached, largest := potential{values: values}, make([]bool, m.Particles), 0.0
	for first := range reached {
		if reached[first] || !m.IsFluid(first) {
			continue
		}
		sum := 0.0
		reached[first], values[first], region = true, 0, append(region[:0], int32(first))
		for k := 0; k < len(region); k++ {
			i := int(region[k])
			sum += values[i]
			here := m.SiteCell(i)
			for side := range 2 * m.Dim {
				cell, a, way := here, side/2, 2*(side%2)-1
				cell[a] += way
				j, inside := m.SiteAt(cell)
				if !inside || !m.IsFluid(j) {
					continue
				}
				work := 0.0
				if along[a] {
					work = float64(way) * m.Domain.Spacing * (forces[a].at(i) + forces[a].at(j)) / 2
				}
				if !reached[j] {
					reached[j], values[j], region = true, values[i]+work, append(region, int32(j))
				}
				largest, p.misfit = max(largest, math.Abs(work)), max(p.misfit, math.Abs(values[i]+work-values[j]))
			}
		}
		for _, i := range region {
			values[i] -= sum / float64(len(region))
			p.least, p.most = min(p.least, values[i]), max(p.most, values[i])
		}
	}
	p.misfit /= max(largest, math.SmallestNonzeroFloat64)
	return p
}

// balance finds the potential of the whole force or, failing that, of its
// components towards walls. Its values are nil if neither has one.
func (m *Model) balance(state *start.State) (p potential, whole bool) {
	const tolerated = 0.2 // a slightly disturbed layering still starts best from its potential
	forces, values, region := m.bodyForces(state), make([]float64, m.Particles), make([]int32, m.Mobile)
	if p = m.integrate(forces, [3]bool{true, true, true}, values, region); p.misfit < tolerated {
		return p, true
	}
	if p = m.integrate(forces, [3]bool{m.Walled(0), m.Walled(1), m.Walled(2)}, values, region); p.misfit < tolerated && p.least < p.most {
		return p, false
	}
	return potential{}, false
}

// restingCompression gives the fluid the densities at which it rests, so that it does
// not slosh. The pair force balances where p/d^2 follows the potential.
func (m *Model) restingCompression(p potential) func(chunk *particle.State, i int) float64 {
	f, l := m.Fluid, &m.Lattice
	return func(chunk *particle.State, i int) float64 {
		enthalpy, ratio := p.values[m.SiteOf(chunk.First+i)], 1.0
		for range 6 {
			ratio = 1 + m.compressionAt(ratio*ratio*f.Density*enthalpy*l.Density*l.Density/m.ForceMoment)
		}
		return ratio - 1
	}
}

// compressionAt inverts the equation of state, within reason.
func (m *Model) compressionAt(pressure float64) float64 {
	f := &m.Fluid
	return math.Pow(max(0.3, min(3, 1+7*pressure/(f.Density*f.SoundSpeed*f.SoundSpeed))), 1.0/7) - 1
}
