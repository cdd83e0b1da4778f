package validate

import (
	"fmt"
	"math"
	"slices"

	"sdpd/internal/engine/sim"
)

// An enclosure gives the distance to its surface, and the volume of fluid within a cutoff of it.
type enclosure struct {
	name      string
	overrides []string
	depth     string
	shell     float64
}

func enclosures(s *study) []enclosure {
	const h, square = 0.8, "3 - max(abs(x - 3), abs(y - 3))"
	corners := slices.Concat(walled("x"), walled("y"), []string{"domain.size=[6, 6]"})
	cylinder := enclosure{
		"a cylinder, kT = 1", []string{"domain.size=[8, 8]", "fluid.kT=1", `solids=[{distance = "hypot(x - 4, y - 4) - 2"}]`},
		"hypot(x - 4, y - 4) - 2", math.Pi * (2.8*2.8 - 4),
	}
	all := []enclosure{{"four walls, kT = 1", slices.Concat(corners, []string{"fluid.kT=1"}), square, 36 - (6-2*h)*(6-2*h)}, cylinder}
	if s.level > short {
		all = append(all,
			enclosure{"four walls, kT = 0.025, a/eta = 1", slices.Concat(corners, []string{"fluid.kT=0.025", "fluid.bulk_viscosity=3"}), square, all[0].shell},
			enclosure{"six walls, kT = 0.1", slices.Concat(corners, walled("z"), []string{"domain.size=[2.4, 2.4, 2.4]", "fluid.kT=0.1"}),
				"1.2 - max(abs(x - 1.2), abs(y - 1.2), abs(z - 1.2))", 2.4*2.4*2.4 - 0.8*0.8*0.8})
	}
	return all
}

func thermalWalls(s *study) error {
	s.note("The fluid within one cutoff of the surface: its temperature over kT, and its density, both as summed and as counted, over the bulk's.")
	for _, e := range enclosures(s) {
		inShell := fmt.Sprintf("(%s < 0.8)", e.depth)
		overrides := append(slices.Clip(e.overrides), meanOf("leaked", e.depth+" < 0"), meanOf("shell", inShell),
			meanOf("shell_heat", inShell+"*speed^2"), meanOf("shell_density", inShell+"*density"), meanOf("density", "density"))
		if err := s.simulate(plainBox, overrides, func(simulation *sim.Simulation) error { return s.watchShell(simulation, e) }); err != nil {
			return err
		}
	}
	return nil
}

func (s *study) watchShell(simulation *sim.Simulation, e enclosure) error {
	m, samples, means := simulation.Model, by(s, 400, 600, 3000), map[string]float64{}
	err := sampleSteps(simulation, 400, samples, func() error {
		o, err := takeRow(simulation)
		for name, value := range o.columns {
			means[name] += value / float64(samples)
		}
		return err
	})
	if err != nil {
		return err
	}
	leaked, shell, volume := means["leaked"], means["shell"], float64(m.FluidParticles)*m.Volume
	s.judge(row{Check: e.name + ": no particle leaks", Measured: leaked}, leaked == 0)
	s.near(e.name+": temperature", 1, m.Mass*means["shell_heat"]/shell/float64(m.Dim)/m.Fluid.KT, 0.01)
	s.near(e.name+": summed density", 1, means["shell_density"]/shell/((means["density"]-means["shell_density"])/(1-shell)), 0.05)
	s.near(e.name+": counted density", 1, shell/e.shell/((1-shell)/(volume-e.shell)), 0.05)
	return nil
}
