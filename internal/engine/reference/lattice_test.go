package reference

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

const twoSpecies = `time.end = 1
domain = { spacing = 0.5, size = [12, 9] }
species.A = { diffusivity = 0.3, initial = "1 + random()" }
species.B = { diffusivity = 0.1, initial = "2*random()" }`

func start(t testing.TB, text string, overrides ...string) *Engine {
	t.Helper()
	c, err := casefile.Parse("a.toml", []byte(text), overrides)
	if err != nil {
		t.Fatal(err)
	}
	m, source, err := model.New(c, nil)
	if err != nil {
		t.Fatal(err)
	}
	state, err := particle.Collect(source, m.Particles)
	if err != nil {
		t.Fatal(err)
	}
	e := newEngine(m)
	if e.state = state; m.Shifted {
		state.AddShifting()
	}
	if err := e.takeUp(); err != nil {
		t.Fatal(err)
	}
	return e
}

func faces(axis, low, high string) string {
	return fmt.Sprintf("boundary.%[1]s_min={%[2]s}\nboundary.%[1]s_max={%[3]s}", axis, low, high)
}

const (
	wall   = "type='wall'"
	fixed  = wall + ", value={A='1 + x*y*t/50'}"
	fluxes = wall + ", flux={B='-0.3*B'}, gradient={A=0.2}"
	disc   = "distance='hypot(x - 1, y - 4) - 2.6'"
)

// A layout is a box with its surfaces. A closed one lets nothing in or out.
type layout struct {
	name, text string
	closed     bool
	overrides  []string
}

func layouts() []layout {
	box := func(size string, cutoff float64) []string {
		return []string{"domain.size=[" + size + "]", fmt.Sprint("domain.cutoff=", cutoff)}
	}
	return []layout{
		{"periodic", "", true, nil},
		{"long rows", "", true, box("300, 2", 1)},
		{"two cutoffs", "", true, box("4, 4", 2)},
		{"two cutoffs, walled", faces("x", wall, wall) + "\n" + faces("y", fixed, wall), false, box("4, 4", 2)},
		{"cutoff of 8", faces("y", wall, wall), true, box("8.5, 8", 4)},
		{"cutoff of 2.5", faces("x", fluxes, fixed), false, box("2.5, 7", 1.25)},
		{"cutoff of 5.2", faces("x", wall, fixed), false, box("9, 5.5", 2.6)},
		{"closed", faces("x", wall, wall) + "\n" + faces("y", wall, wall), true, nil},
		{"corners", faces("x", fixed, fluxes) + "\n" + faces("y", fixed, wall), false, nil},
		{"inlet", faces("x", "type='inlet', value={A=2, B='y/9'}", "type='outlet'") + "\n" + faces("y", wall, fluxes), false, nil},
		{"solid", "solids=[{" + disc + "}]\n" + faces("x", wall, wall), true, nil},
		{"solids that act", "solids=[{" + disc + ", value={A='y', B=1}}, {distance='hypot(x - 8, y - 3) - 2', value={A=3}, flux={B='-B'}}]\n" +
			faces("x", wall, fixed), false, nil},
		{"a wide solid", "solids=[{distance='abs(x - 140) - 135'}]", true, box("280, 2", 1)},
		{"3D", "", true, box("4, 4.5, 4", 2)},
		{"3D, cutoff of 5.1", "", true, box("5.5, 5.5, 5.5", 2.55)},
		{"3D, walls", faces("x", wall, wall) + "\n" + faces("y", wall, fluxes) + "\n" + faces("z", fixed, wall), false, box("3, 4, 3.5", 1.25)},
		{"3D, solid", "solids=[{distance='hypot(x - 2, y - 2, z) - 1.6'}]\n" + faces("z", wall, wall), true, box("6, 4, 3", 1.1)},
	}
}

var chemistries = map[string][]string{
	"constant": nil,
	"varying":  {"species.A.diffusivity='if(A > 1.2, 0.1*A + 0.01*y, 0)'"},
	"cross":    {"species.A.cross_diffusivity={B='0.05*A'}", "species.B.cross_diffusivity={A=0.02}"},
}

func diffuse(t *testing.T, e *Engine) []float64 {
	t.Helper()
	e.Diffuse(model.Span{Start: 0.5, Width: 0.05})
	if e.err != nil {
		t.Fatal(e.err)
	}
	return e.state.Species
}

func TestTheLatticeGivesWhatTheSearchDoes(t *testing.T) {
	for _, l := range layouts() {
		for name, chemistry := range chemistries {
			t.Run(l.name+"/"+name, func(t *testing.T) {
				open := func(more ...string) *Engine {
					return start(t, twoSpecies+"\n"+l.text, slices.Concat(l.overrides, chemistry, more)...)
				}
				fast, general := open(), open()
				general.leaveLattice()
				if fast.lattice == nil || !slices.ContainsFunc(fast.blocks, func(b block) bool { return len(b.bordering) < b.end-b.first }) {
					t.Fatal("no particle takes the stencil")
				}
				fast.blocks[0].remembered = nil // as in a case that is too large
				before := slices.Clone(fast.state.Species)
				got, want := diffuse(t, fast), diffuse(t, general)
				if miss, change := floats.Distance(got, want, math.Inf(1)), floats.Distance(before, want, math.Inf(1)); !(miss < 1e-11*change) {
					t.Errorf("they differ by %g in a change of %g", miss, change)
				}
				if !l.closed {
					return
				}
				if floats.Sub(before, got); !(math.Abs(floats.Sum(before)) < 1e-13) {
					t.Errorf("the total changes by %g", floats.Sum(before))
				}
				uniform := open("species.A.initial='4/3'", "species.B.initial='pi'")
				if before = slices.Clone(uniform.state.Species); !slices.Equal(diffuse(t, uniform), before) {
					t.Error("a uniform field changes")
				}
			})
		}
	}
}

func TestParticlesOffTheirSitesLeaveTheLattice(t *testing.T) {
	e := start(t, twoSpecies)
	onSite := e.state.Position[7]
	e.state.Position[7][0] += 0.1
	if err := e.takeUp(); err != nil || e.lattice != nil || e.densityOf(7) == e.densityOf(200) {
		t.Fatalf("the density is that of the lattice, or %v", err)
	}
	diffuse(t, e)
	e.state.Position[7] = onSite
	if err := e.takeUp(); err != nil || e.lattice == nil {
		t.Fatalf("they do not return to the lattice, or %v", err)
	}
	diffuse(t, e)
}

func TestTheNumberOfCoresChangesNothing(t *testing.T) {
	const text = twoSpecies + "\nsolids=[{" + disc + ", value={A=1}}]\nreactions=[{equation='A -> B', k='x'}]\n"
	for _, fluid := range []string{"fluid.kT=0", "fluid.kT=0.01", "fluid.acceleration=[0.1, 0.1]"} {
		run := func(cores int) string {
			e := start(t, text+faces("x", wall, fixed), "domain.size=[24, 26]", fluid)
			for e.workers = nil; len(e.workers) < cores; {
				e.workers = append(e.workers, e.newWorker())
			}
			for step := int64(0); e.Moving && step < 3; step++ {
				e.Flow(model.Span{Step: step, Width: 0.005})
			}
			diffuse(t, e)
			now, _ := e.Statistics(0)
			errors, _ := e.StepErrors()
			return fmt.Sprint(now, errors, e.state.Species, e.state.Velocity)
		}
		if run(1) != run(5) {
			t.Errorf("with %s, one core and five differ", fluid)
		}
	}
}
