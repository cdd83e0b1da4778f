package flow

import (
	"math"
	"slices"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// A potential is the enthalpy that balances a body force: by id, with a mean of 0
// in each connected part of the fluid.
type potential struct {
	values []float64
	// misfit is the most by which it misses the force on an edge of the lattice,
	// as a share of the largest force.
	misfit float64
}

// bodyForces evaluates the acceleration on each fluid particle at the start.
func (m *Model) bodyForces(start *particle.State) []particle.Vector {
	e, forces := formula.Compile(m.Fluid.Acceleration[:]...).Evaluator(), make([]particle.Vector, m.FluidParticles)
	for id := range forces {
		forces[id] = particle.Vector(e.At(m.Absolute(start.Position[id]), 0, m.SpeciesOf(start, id)))
	}
	return forces
}

// integrate follows the lattice's edges through the fluid, and sums the work of
// the force's components along the given axes.
func (m *Model) integrate(forces []particle.Vector, along [3]bool) potential {
	ids := slices.Repeat([]int32{-1}, m.Particles)
	for id := range forces {
		ids[m.SiteOf(id)] = int32(id)
	}
	p, reached, largest := potential{values: make([]float64, len(forces))}, make([]bool, len(forces)), 0.0
	for first := range forces {
		if reached[first] {
			continue
		}
		region, sum := []int32{int32(first)}, 0.0
		reached[first] = true
		for k := 0; k < len(region); k++ {
			i := region[k]
			sum += p.values[i]
			for side := range 2 * m.Dim {
				cell, a, way := m.SiteCell(m.SiteOf(int(i))), side/2, 2*(side%2)-1
				cell[a] += way
				site, inside := m.SiteAt(cell)
				if !inside || ids[site] < 0 {
					continue
				}
				j, work := ids[site], 0.0
				if along[a] {
					work = float64(way) * m.Domain.Spacing * (forces[i][a] + forces[j][a]) / 2
				}
				if !reached[j] {
					reached[j], p.values[j], region = true, p.values[i]+work, append(region, j)
				}
				largest, p.misfit = max(largest, math.Abs(work)), max(p.misfit, math.Abs(p.values[i]+work-p.values[j]))
			}
		}
		for _, i := range region {
			p.values[i] -= sum / float64(len(region))
		}
	}
	p.misfit /= max(largest, math.SmallestNonzeroFloat64)
	return p
}

// balance finds the potential of the whole force or, failing that, of its
// components towards walls. Its values are nil if neither has one.
func (m *Model) balance(start *particle.State) (p potential, whole bool) {
	const tolerated = 0.2 // a slightly disturbed layering still starts best from its potential
	forces := m.bodyForces(start)
	if p = m.integrate(forces, [3]bool{true, true, true}); p.misfit < tolerated {
		return p, true
	}
	if p = m.integrate(forces, [3]bool{m.Walled(0), m.Walled(1), m.Walled(2)}); p.misfit < tolerated {
		return p, false
	}
	return potential{}, false
}

// compress gives the fluid the densities at which it rests, so that it does not slosh.
// The pair force balances where p/d^2 follows the potential.
func (m *Model) compress(start *particle.State, p potential) {
	f, l := &m.Fluid, &m.Lattice
	start.AddShifting()
	for id, enthalpy := range p.values {
		ratio := 1.0
		for range 6 {
			pressure := ratio * ratio * f.Density * enthalpy * l.Density * l.Density / l.Moment
			ratio = math.Pow(max(0.3, min(3, 1+7*pressure/(f.Density*f.SoundSpeed*f.SoundSpeed))), 1.0/7)
		}
		start.Compression[id] = ratio - 1
	}
}
