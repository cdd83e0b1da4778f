package validate

import (
	"slices"
	"strings"

	"sdpd/internal/engine/sim"
)

const plainChannel source = `
domain = { size = [7.2, 4], spacing = 0.2 }
fluid = { viscosity = 0.3, sound_speed = 15 }
species.A = { diffusivity = 0.3, initial = "1 + 0.5*sin(2*pi*x/7.2)" }
species.B = { diffusivity = 0.1, initial = "y/4" }
boundary = { y_min.type = "wall", y_max.type = "wall" }
time.end = 1
`

// A feature is what it adds to the plain channel. A vector's last component, Z, is there only in 3D.
type feature struct {
	name      string
	overrides []string
}

// The features that the case with everything lacks come first.
var features = []feature{
	{"inflow", []string{"boundary.x_min={type='inlet', velocity=['0.2*y*(4 - y)', 0, Z], value.A=1}", "boundary.x_max.type=outlet"}},
	{"a viscosity that varies", []string{"fluid.viscosity=0.1 + 0.2*A + 0.05*y"}},
	{"surface species", []string{"species.site={on='y_min', initial=2}", "species.bound.on=y_min", "reactions=[{equation='A + site <-> bound', k=3, k_reverse=1}]"}},
	{"events", []string{"events=[{at=0.02, set.A='A + (y > 2)'}, {when='A > 1.9', set.B='B + 1'}]"}},
	{"bodies", []string{"bodies=[{distance='sqrt(x^2 + y^2 + ZZ) - 0.8', positions=[[2, 1.3, Z]], start_velocity=[0.5, -0.2, Z], density=3}]"}},
	{"noise", []string{"fluid.kT=0.001"}},
	{"3D", []string{"domain.size=[7.2, 4, 2.4]"}},
	{"gravity", []string{"fluid.acceleration=[0.1, '-0.5 + 0.1*A', Z]"}},
	{"a solid", []string{"solids=[{distance='hypot(x - 4.6, y - 2.2) - 0.9', velocity=['0.2*(2.2 - y)', '0.2*(x - 4.6)', Z], value.B=1}]"}},
	{"whole molecules", []string{"chemistry.molecules=50"}},
	{"cross-diffusion", []string{"species.A.cross_diffusivity.B=0.05*A"}},
	{"stiff reactions", []string{"species.A.source=1e5*(B - A)", "species.B.source=1e5*(A - B)"}},
	{"osmosis", []string{"fluid.kT=0.001", "fluid.osmotic=true"}},
}

const lackedByEverything = 5

// The pairs that the manual says are refused, and what their message names.
var refusedPairs = map[string]string{
	"inflow with bodies": "an inlet", "surface species with whole molecules": "surface species", "events with whole molecules": "events", "bodies with osmosis": "fluid.osmotic",
}

func featurePairs(s *study, device sim.Target) {
	for i, a := range features[:lackedByEverything] {
		for _, b := range features[i+1:] {
			name, third := a.name+" with "+b.name, strings.NewReplacer(", Z]", "]", " + ZZ", "")
			if b.name == "3D" {
				third = strings.NewReplacer(", Z]", ", 0]", "ZZ", "z^2")
			}
			overrides := slices.Concat(a.overrides, b.overrides, []string{"fluid.velocity=['0.2*y*(4 - y)', 0, Z]"})
			for k := range overrides {
				overrides[k] = third.Replace(overrides[k])
			}
			err := s.compareEngines(name, plainChannel, overrides, device)
			if key, refused := refusedPairs[name]; refused && err != nil && strings.Contains(err.Error(), key) {
				s.Rows = append(s.Rows, row{Check: name + " is refused", Verdict: pass})
			} else if err != nil {
				s.Rows = append(s.Rows, row{Check: name + ": " + err.Error(), Verdict: fail})
			}
		}
	}
}
