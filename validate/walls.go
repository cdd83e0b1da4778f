package validate

import (
	"math"
	"slices"

	"sdpd/internal/engine/sim"
	"sdpd/internal/model/particle"
)

// An enclosure gives the distance to its surface, and the volume of fluid within a cutoff of it.
type enclosure struct {
	name      string
	overrides []string
	depth     func(x particle.Vector) float64
	shell     float64
}

func enclosures(s *study) []enclosure {
	const h = 0.8
	box := func(size ...float64) func(particle.Vector) float64 {
		return func(x particle.Vector) float64 {
			depth := math.Inf(1)
			for a, length := range size {
				depth = min(depth, x[a], length-x[a])
			}
			return depth
		}
	}
	corners := slices.Concat(walled("x"), walled("y"), []string{"domain.size=[6, 6]"})
	cylinder := enclosure{
		"a cylinder, kT = 1", []string{"domain.size=[8, 8]", "fluid.kT=1", `solids=[{distance = "hypot(x - 4, y - 4) - 2"}]`},
		func(x particle.Vector) float64 { return math.Hypot(x[0]-4, x[1]-4) - 2 }, math.Pi * (2.8*2.8 - 4),
	}
	all := []enclosure{{"four walls, kT = 1", slices.Concat(corners, []string{"fluid.kT=1"}), box(6, 6), 36 - (6-2*h)*(6-2*h)}, cylinder}
	if s.level > short {
		all = append(all,
			enclosure{"four walls, kT = 0.025, a/eta = 1", slices.Concat(corners, []string{"fluid.kT=0.025", "fluid.bulk_viscosity=3"}), box(6, 6), all[0].shell},
			enclosure{"six walls, kT = 0.1", slices.Concat(corners, walled("z"), []string{"domain.size=[2.4, 2.4, 2.4]", "fluid.kT=0.1"}),
				box(2.4, 2.4, 2.4), 2.4*2.4*2.4 - 0.8*0.8*0.8})
	}
	return all
}

func thermalWalls(s *study) error {
	s.note("The fluid within one cutoff of the surface: its temperature over kT, and its density, both as summed and as counted, over the bulk's.")
	for _, e := range enclosures(s) {
		if err := s.simulate(plainBox, e.overrides, func(simulation *sim.Simulation) error { return s.watchShell(simulation, e) }); err != nil {
			return err
		}
	}
	return nil
}

func (s *study) watchShell(simulation *sim.Simulation, e enclosure) error {
	m, samples, leaked := simulation.Model, by(s, 400, 600, 3000), 0.0
	var heat, shell, bulk particle.Moments
	err := sampleSteps(simulation, 400, samples, func() error {
		f, err := simulation.Frame()
		for i := 0; err == nil && i < len(f.Position); i++ {
			switch depth, v := e.depth(f.Position[i]), f.Velocity[i]; {
			case depth < 0:
				leaked++
			case depth < m.Domain.Cutoff:
				heat.Add(m.Mass * (v[0]*v[0] + v[1]*v[1] + v[2]*v[2]) / float64(m.Dim) / m.Fluid.KT)
				shell.Add(f.Density[i])
			default:
				bulk.Add(f.Density[i])
			}
		}
		return err
	})
	if err != nil {
		return err
	}
	s.judge(row{Check: e.name + ": no particle leaks", Measured: leaked}, leaked == 0)
	s.near(e.name+": temperature", 1, heat.Mean, 0.01)
	s.near(e.name+": summed density", 1, shell.Mean/bulk.Mean, 0.05)
	s.near(e.name+": counted density", 1, shell.Count/e.shell/(bulk.Count/(float64(m.FluidParticles)*m.Volume-e.shell)), 0.05)
	return nil
}
