package sim

import (
	"math"
	"math/bits"
	"slices"

	"sdpd/internal/model"
	"sdpd/internal/model/bodies"
	"sdpd/internal/model/particle"
)

// Warnings lists those of the case, then those that the run has raised. The list only grows.
func (s *Simulation) Warnings() []string { return slices.Clone(s.Model.Warnings) }

// Scheme names the scheme of the fluid.
func (s *Simulation) Scheme() string { return s.Model.Fluid.Scheme }

// SoundSpeed is the present one.
func (s *Simulation) SoundSpeed() float64 { return s.Model.Fluid.SoundSpeed }

// review looks for signs of a wrong result at the end of a leg. It changes nothing
// in the run, and what it finds does not depend on where the run was resumed.
func (s *Simulation) review() error {
	if err := s.reviewCoat(); err != nil {
		return err
	}
	m, leg := s.Model, s.Clock.Leg
	// A look at the whole field is dear, so it comes as the steps quadruple, and at the end.
	const fewest, mostApart = 64, 2048
	milestone := bits.Len64(uint64(leg.FirstStep/fewest)+1)/2 != bits.Len64(uint64(leg.LastStep/fewest)+1)/2 ||
		leg.Start < s.Snap(m.Time.End) && leg.End >= s.Snap(m.Time.End)
	fronts := m.Fronts(s.Clock.Time)
	if !m.Moving && (!milestone || len(fronts) == 0) {
		return nil
	}
	now, err := s.Statistics()
	if err == nil && m.Moving {
		m.CautionOfFlow(now)
		m.CautionOfViscosity(now, leg)
		if (milestone || leg.FirstStep/mostApart != leg.LastStep/mostApart) && !m.Cautioned("hole") {
			err = s.lookForHoles(now)
		}
	}
	for i := 0; milestone && err == nil && i < len(fronts); i++ {
		err = s.lookForJumps(fronts[i], now.Species[fronts[i]])
	}
	return err
}

// eachSlab samples a field on the lattice's sites, a few layers at a time. Slabs share a layer.
func (s *Simulation) eachSlab(f model.Field, radius float64, discs bool, see func(model.Raster, []float64)) error {
	const mostPoints = 1 << 20
	m := s.Model
	dx, sites, last := m.Domain.Spacing, m.Domain.Sites, m.Dim-1
	layers := max(2, mostPoints/(m.Particles/sites[last]))
	for first := 0; first < sites[last]-1; first += layers - 1 {
		count, corner := sites, particle.Vector{dx / 2, dx / 2, dx / 2 * float64(m.Dim-2)}
		count[last], corner[last] = min(layers, sites[last]-first), corner[last]+float64(first)*dx
		r := model.Raster{
			First: corner, Right: particle.Vector{0: dx}, Down: particle.Vector{1: dx}, Deep: particle.Vector{2: dx},
			Width: count[0], Height: count[1], Depth: count[2], Radius: radius, Discs: discs,
		}
		values, err := s.Engine.Sample(f, r)
		if err != nil {
			return err
		}
		see(r, values)
	}
	return nil
}

// inFluid leaves out the sites in solids and bodies, and those that touch them.
func (s *Simulation) inFluid(x particle.Vector, among *bodies.Finder) bool {
	return (s.Model.Geometry == nil || s.Model.DepthAt(x) > s.Model.Domain.Spacing/2) && among.Depth(x) > s.Model.Domain.Spacing/2
}

func (s *Simulation) lookForHoles(now particle.Statistics) error {
	state, err := s.Bodies()
	if err != nil {
		return err
	}
	bodies := s.Model.BodyFinder(state)
	return s.eachSlab(model.Density, s.Model.HoleRadius(), true, func(r model.Raster, values []float64) {
		for n, value := range values {
			if math.IsNaN(value) && s.inFluid(r.At(n), bodies) {
				s.Model.CautionOfHole(r.At(n), now)
				return
			}
		}
	})
}

func (s *Simulation) lookForJumps(species int, now particle.Moments) error {
	state, err := s.Bodies()
	if err != nil {
		return err
	}
	jump, bodies := 0.0, s.Model.BodyFinder(state)
	err = s.eachSlab(model.FirstSpeciesField+model.Field(species), 1.5*s.Model.Domain.Spacing, false, func(r model.Raster, values []float64) {
		for n, value := range values {
			for _, axis := range [][2]int{{1, r.Width}, {r.Width, r.Height}, {r.Width * r.Height, r.Depth}} {
				if stride, count := axis[0], axis[1]; n/stride%count > 0 {
					if step := math.Abs(value - values[n-stride]); step > jump && s.inFluid(r.At(n), bodies) && s.inFluid(r.At(n-stride), bodies) {
						jump = step
					}
				}
			}
		}
	})
	s.Model.CautionOfJump(species, jump/max(now.Max, -now.Min, 1e-3*s.Model.Sizes[species]))
	return err
}
