package validate

import (
	"errors"
	"slices"

	"sdpd/gpu"
	"sdpd/internal/engine/sim"
)

// Every feature at once, with walls that meet an inlet and an outlet in corners.
const everything source = `
domain = { size = [6, 4], spacing = 0.2 }
fluid = { kT = 0.1, osmotic = true, velocity = [2, 0], acceleration = ["0.5 + 0.1*A*sin(t + y)", 0] }
species.A = { diffusivity = "0.5 + 0.2*B", cross_diffusivity = { B = "0.1*A" }, initial = "random()" }
species.B = { diffusivity = 0.3, initial = "x/6" }
species.C = {}
reactions = [{ equation = "A + B <-> C", k = 3, k_reverse = 1 }]
boundary.x_min = { type = "inlet", value = { A = 0.5 } }
boundary.x_max = { type = "outlet" }
boundary.y_min = { type = "wall", value = { A = "1 + 0.1*x*cos(t)" }, gradient = { B = 0.3 } }
boundary.y_max = { type = "wall", velocity = [1, 0], flux = { A = "-2*A", C = "2*A" } }
solids = [{ distance = "hypot(x - 3, y - 2) - 0.9", velocity = ["2 - y", "x - 3"], value = { B = 1 }, flux = { A = "-A" } }]
time.end = 1
`

func engines(s *study) error {
	s.note("Both engines take 20 steps from one state with the same noise. Each row is the field that differs most in any particle, as a share of its largest value.")
	device, err := s.target, error(nil)
	if device.Backend != sim.GPU {
		device, err = sim.Choose(sim.GPU, 0)
	}
	if errors.Is(err, gpu.ErrUnavailable) {
		s.Rows = append(s.Rows, row{Check: "this machine has no OpenGL", Verdict: notRun})
		return nil
	} else if err != nil {
		return err
	}
	in3D := slices.Concat(walled("z"), []string{
		"domain.size=[4.4, 3.2, 1.6]", "fluid.velocity=[2, 0, 0]", "fluid.acceleration=[1, 0, 0]", "fluid.bulk_viscosity=2",
		"boundary.y_max.velocity=[1, 0, 1]", "solids.1.velocity=[0, 0, 1]",
	})
	for _, c := range []struct {
		name      string
		from      source
		overrides []string
	}{
		{"thermal Turing", "turing-thermal", []string{"parameters.L=10"}},
		{"the smallest periodic box, 3D, a/eta = 1", plainBox, []string{"domain.size=[1.6, 1.6, 2.2]", "fluid.kT=1", "fluid.bulk_viscosity=2"}},
		{"walls, inlet, solid and network", everything, nil},
		{"the same at kT = 0, with a stiff network", everything, []string{"fluid.kT=0", "reactions.1.k=3e5", "reactions.1.k_reverse=1e5"}},
		{"the same in 3D, with noise and a/eta = 1", everything, in3D},
		{"the same in 3D at kT = 0", everything, slices.Concat(in3D, []string{"fluid.kT=0"})},
		{"the Taylor-Green vortex", taylorGreen, nil},
		{"walls, inlet, solid and whole molecules", everything, []string{"species.A.cross_diffusivity={}", "chemistry.molecules=50"}},
	} {
		if err := s.compareEngines(c.name, c.from, c.overrides, device); err != nil {
			return err
		}
	}
	if s.level == full {
		featurePairs(s, device)
	}
	return nil
}

func (s *study) compareEngines(name string, from source, overrides []string, device sim.Target) error {
	loaded, err := s.load(from, overrides)
	if err != nil {
		return err
	}
	differences, err := sim.Compare(loaded, device, 20)
	if err != nil {
		return err
	}
	worst := differences[0]
	for _, d := range differences {
		if !(d.Relative() <= worst.Relative()) {
			worst = d
		}
	}
	s.within(name+": "+worst.Field, 0, worst.Relative(), 1, sim.Agreement)
	return nil
}
