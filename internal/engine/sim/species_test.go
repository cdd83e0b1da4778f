package sim_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
)

const walls = "boundary={y_min={type='wall'}, y_max={type='wall'}}"

func TestClosedFormsOfReactions(t *testing.T) {
	for _, c := range []struct {
		name      string
		overrides []string
		end       float64
		want      []float64
		tolerance float64 // relative
	}{
		{"very slow, at a short step", []string{"species.A={initial=1, source='-1e-6*A'}", "species.B.source=1 - A", "time.step=0.001"}, 2, []float64{math.Exp(-2e-6)}, 1e-9},
		{"SI sizes", []string{"species.A={initial=6e23, source='-1e-48*A^3'}"}, 1, []float64{6e23 / math.Sqrt(1+2*0.36)}, 1e-5},
		{"a trace that grows", []string{"species.A={initial='if(x < 9, 1e-12, 1)', source='A*(1 - A)'}"}, 25, []float64{1 / (1 + 1e12*math.Exp(-25))}, 1e-3},
		{"fast equilibrium", []string{"species={A={initial=1}, B={}}", "reactions=[{equation='A <-> B', k=3e12, k_reverse=1e12}]"}, 50, []float64{0.25, 0.75}, 1e-5},
		{"stiff, with time", []string{"species.A.source=-1e6*(A - sin(t))"}, 1, []float64{math.Sin(1)}, 1e-5},
		{"free rate law", []string{"species={S={initial=1}, P={}}", "reactions=[{equation='S -> 2 P', rate='S/(1 + S)'}]"}, 0.5 + math.Ln2, []float64{0.5, 1}, 1e-5},
		{"half order", []string{"species.A.initial=1", "reactions=[{equation='0.5 A ->', k=2}]"}, 1, []float64{0.25}, 1e-5},
		// Robertson's problem, as Hairer and Wanner tabulate it.
		{"Robertson", []string{"species={A={initial=1}, B={}, C={}}",
			"reactions=[{equation='A -> B', k=0.04}, {equation='2 B -> B + C', k=3e7}, {equation='B + C -> A + C', k=1e4}]"}, 40, []float64{0.7158271, 9.185535e-6, 0.2841637}, 1e-4},
		{"SBML", []string{"chemistry.sbml=../../input/sbml/testdata/features.xml", "parameters.start=4"}, 2, []float64{4 / math.E, 8 - 8/math.E, 8 - 4/math.E, 1, 2}, 1e-5},
		{"names that GLSL reserves", []string{"species={float={initial=1, source='-float'}, α={source='float'}}"}, 1, []float64{1 / math.E, 1 - 1/math.E}, 1e-5},
	} {
		t.Run(c.name, func(t *testing.T) {
			enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
				now := enginetest.Statistics(t, enginetest.Open(t, target, append(c.overrides, "domain.size=[1.6, 1.6]")...), c.end)
				for s, want := range c.want {
					enginetest.Near(t, fmt.Sprint("species ", s), now.Species[s].Mean, want, c.tolerance*want)
				}
			})
		})
	}
}

// In a chain of equal steps, the amounts follow Poisson's distribution.
func TestALongChainOfSpecies(t *testing.T) {
	const species = 33
	overrides, steps := []string{"domain.size=[1.6, 1.6]", "species.S0.initial=1"}, ""
	for s := 1; s < species; s++ {
		overrides, steps = append(overrides, fmt.Sprintf("species.S%d.diffusivity=0.01", s)), steps+fmt.Sprintf("{equation='S%d -> S%d', k=10},", s-1, s)
	}
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		now := enginetest.Statistics(t, enginetest.Open(t, target, append(overrides, "reactions=["+steps+"]", "chemistry.solver=stiff")...), 2)
		for s, c := range now.Species[:species-1] {
			enginetest.Near(t, fmt.Sprint("species ", s), c.Mean, math.Exp(-20)*math.Pow(20, float64(s))/math.Gamma(float64(s+1)), 1e-5)
		}
	})
}

// Without diffusion A would grow by e^20. The wave dies, so A ends as its mean alone would.
func TestTheStepFollowsAGrowingDiffusivity(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Open(t, target, "domain.size=[1.6, 1.6]", "time.end=20", "species.A={diffusivity='A^2/10', initial='1 + sin(pi*x/0.8)/2', source='A'}")
		now := enginetest.Statistics(t, s, 2.5)
		enginetest.Near(t, "the least A", now.Species[0].Min, math.Exp(2.5), 1e-3)
		enginetest.Near(t, "the largest A", now.Species[0].Max, math.Exp(2.5), 1e-3)
	})
}

func TestBlowUpsSayWhenAndWhat(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		for want, overrides := range map[string][]string{
			"species B blew up":       {"species={A={}, B={initial=1, source='B^2'}}"},
			"species A blew up":       {"species.A={source='sqrt(1 - t)'}", "chemistry.solver=explicit"},
			"blew up; try a smaller":  {"fluid.acceleration=['1e7*sin(x*y)*(t > 1)', 0]", "time.step=0.005"},
			"diffusivity of A is neg": {"species.A={diffusivity='1 - A', source=1}"},
			"it is no propensity":     {"species.A={}", "chemistry.molecules=9", "reactions=[{equation='-> A', rate='1 - t'}]"},
		} {
			if err := enginetest.Open(t, target, overrides...).AdvanceTo(3); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "at t = ") {
				t.Errorf("got %v, want %s", err, want)
			}
		}
	})
}

func TestFluxesAddTheirAmounts(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		for _, c := range []struct {
			overrides       []string
			area, tolerance float64
		}{
			{[]string{walls, "boundary.y_min.flux.C=t"}, 3.2, 1e-5},
			{[]string{walls, "boundary.y_min.flux.C=t", "fluid.kT=0.1"}, 3.2, 0.03},
			{[]string{"domain.size=[1.6, 1.6, 1.6]", walls, "boundary.y_max.flux.C=t", "boundary.z_min={type='wall', flux={C='t'}}", "boundary.z_max.type=wall"}, 5.12, 1e-5},
			{[]string{"solids=[{distance='hypot(x - 1.6, y - 1.6) - 1', flux={C='t'}}]"}, 2 * math.Pi, 0.03},
			{[]string{walls, "boundary.y_min.flux.C=t", "chemistry.molecules=1000"}, 3.2, 0.02},
		} {
			s := enginetest.Open(t, target, append(c.overrides, "species.C.diffusivity=0.3", "time.end=1")...)
			total := floats.Sum(enginetest.Frame(t, s, 1).Species[0]) * s.Model.Volume
			enginetest.Near(t, fmt.Sprint("the total with ", c.overrides), total, c.area/2, c.tolerance*c.area/2)
		}
	})
}

// Between a wall at 0 and one at 1, the steady profile is straight.
func TestFixedValuesHoldWithNoiseAndMolecules(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		for _, more := range [][]string{{"fluid.kT=0.025"}, {"chemistry.molecules=5000"}, {"domain.size=[1.6, 3.2, 1.6]"}} {
			s := enginetest.Open(t, target, append(more, walls, "boundary.y_min.value.C=0", "boundary.y_max.value.C=1", "species.C={diffusivity=3, initial=0.5}")...)
			f, squares := enginetest.Frame(t, s, 0.6), 0.0
			for i, x := range f.Position {
				miss := f.Species[0][i] - x[1]/3.2
				squares += miss * miss
			}
			enginetest.Near(t, fmt.Sprint("the rms error with ", more), math.Sqrt(squares/float64(len(f.Position))), 0, 0.015)
		}
	})
}

// With noise, particles cross back from the inlet, and must not bring its value to the outlet.
func TestSpeciesDoNotRecirculate(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Open(t, target, "domain.size=[8, 1.6]", "fluid.kT=0.1", "fluid.velocity=[-2, 0]", "species={A={initial=1}, B={initial=1}}",
			"boundary={x_max={type='inlet', value={A=3}}, x_min={type='outlet'}}")
		f := enginetest.Frame(t, s, 1.5)
		for i, x := range f.Position {
			if got := [2]float64{f.Species[0][i], f.Species[1][i]}; x[0] > 6.5 && got != [2]float64{3, 0} || x[0] < 3.5 && math.Abs(got[0]*got[1]-1) > 1e-5 {
				t.Fatalf("at x = %g the species are %v", x[0], got)
			}
		}
	})
}

func TestMoleculesStayWholeAndAreConserved(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Open(t, target, walls, "fluid.kT=0.5", "chemistry.molecules=3", "solids=[{distance='hypot(x, y - 1.6) - 0.8'}]",
			"species={A={diffusivity='1 + y', initial=1}, B={diffusivity=0.2}}", "reactions=[{equation='2 A <-> B', k=5, k_reverse=1}]")
		f, total := enginetest.Frame(t, s, 0.5), 0.0
		for k, species := range f.Species {
			for _, c := range species {
				if total += float64(k+1) * math.Round(3*c); c < 0 || math.Abs(3*c-math.Round(3*c)) > 1e-12 {
					t.Fatalf("a particle has %g molecules", 3*c)
				}
			}
		}
		if enginetest.Near(t, "the atoms", total, 3*float64(len(f.Position)), 0); slices.Max(f.Species[1]) == 0 {
			t.Error("nothing has reacted")
		}
	})
}

func TestAMaskIsSolidWhereItIsDark(t *testing.T) {
	mask := image.NewGray(image.Rect(0, 0, 64, 64))
	for i := range mask.Pix {
		if i%64 >= 32 || i/64 >= 24 { // all but the upper left corner
			mask.SetGray(i%64, i/64, color.Gray{255})
		}
	}
	var data bytes.Buffer
	path := filepath.Join(t.TempDir(), "a másk.png")
	enginetest.Check(t, png.Encode(&data, mask))
	enginetest.Check(t, os.WriteFile(path, data.Bytes(), 0o666))
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		f := enginetest.Frame(t, enginetest.Open(t, target, "solids=[{image='"+path+"'}]", "fluid.kT=1"), 0.5)
		enginetest.Near(t, "the fluid particles", float64(len(f.Position)), 256-8*6, 0)
		for _, x := range f.Position {
			if x[0] > 0.1 && x[0] < 1.5 && x[1] > 2.1 && x[1] < 3.1 {
				t.Errorf("a particle is at %v", x)
			}
		}
	})
}

func TestImpossibleModelsAreBadInput(t *testing.T) {
	for want, overrides := range map[string][]string{
		"time.step: 0.008 is unstable: the viscous":    {"fluid.kT=0.025", "time.step=0.008"},
		"time.step: 1 is unstable: the diffusive":      {"species.C.diffusivity=1", "time.step=1"},
		"time.species_every":                           {"species.C.diffusivity=9", "fluid.kT=0.025", "time.species_every=100"},
		"species.C.initial: is NaN at x = 1.1, y = 0.": {"species.C.initial=sqrt(1 - x)"},
		"species.C.source: is +Inf at the start":       {"species.C.source=1/C"},
		"species.C.diffusivity: must not be negative":  {"species.C.diffusivity=1 - x"},
		"solids[1]: is too thin":                       {"solids=[{distance='abs(x - 1.5) - 0.15'}]"},
		"solids[1]: holds no particle":                 {"solids=[{distance='abs(x - 1.6) - 0.05'}]"},
		"leave no fluid":                               {"solids=[{distance='-1'}]"},
		"is not a readable PNG":                        {"solids=[{image='open.go'}]"},
		"ill-posed":                                    {"species={A={diffusivity=1, cross_diffusivity={B=2}}, B={diffusivity=1, cross_diffusivity={A=2}}}"},
		"species.A.source: cannot be used":             {"species.A.source=1", "chemistry.molecules=5"},
		"cannot be split into firing events":           {"species.A={}", "reactions=[{equation='A <->', rate='A - 1'}]", "chemistry.molecules=5"},
	} {
		if _, _, err := (sim.Target{Backend: sim.CPU}).Prepare(enginetest.Case(t, enginetest.Box, overrides...)); !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
