package compute_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sdpd/internal/engine/compute"
	"sdpd/internal/engine/enginetest"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/noise"
	"sdpd/internal/model/particle"
)

func TestMemoryIsPredicted(t *testing.T) {
	for _, overrides := range [][]string{
		{"fluid.kT=1", "species={A={}, B={}}"}, {"fluid.velocity=[1, 0]", "species.A={}"},
		{"domain.size=[2, 2, 2]", "species={A={}, B={}, C={}, D={}, E={source='-1e6*E'}}", `solids=[{distance="x - 0.8"}]`},
	} {
		s := enginetest.Open(t, enginetest.GPU(t), overrides...)
		enginetest.Check(t, s.Step(3))
		usage, err := s.Compute().Context().Usage()
		if enginetest.Check(t, err); usage.Bytes != s.Target.Bytes(s.Model) {
			t.Errorf("%d bytes are allocated, and %d predicted", usage.Bytes, s.Target.Bytes(s.Model))
		}
	}
}

// Positions lie on a grid of 1/32 spacings, so no distance is within rounding of the cutoff.
func TestTheCellListFindsTheSamePairsAsAllPairs(t *testing.T) {
	const cutoff = 3.99
	random := rand.New(rand.NewPCG(1, 2))
	for tile, size := range []string{"[8, 8]", "[37, 9]", "[8, 9, 11]", "[23, 41]"} {
		c := enginetest.Case(t, enginetest.Box, "domain.spacing=1", "domain.size="+size, fmt.Sprint("domain.cutoff=", cutoff), "fluid.kT=1")
		s := enginetest.Start(t, enginetest.GPU(t), c, func(s *particle.State) {
			for i := range s.Position {
				for a, length := range c.Domain.Size {
					share := []float64{random.Float64(), math.Mod(9+0.15*random.NormFloat64(), 1)}[i%3/2] // a third gather at a corner
					s.Position[i][a] = math.Floor(32*share*length) / 32
				}
			}
		})
		got, err := s.Compute().NeighbourSums(tile + 1)
		enginetest.Check(t, err)
		positions := enginetest.Frame(t, s, 0).Position
		for i, x := range positions {
			var want uint32
			for j, other := range positions {
				squared := 0.0
				for a, length := range c.Domain.Size[:c.Domain.Dim] {
					r := math.Remainder(x[a]-other[a], length)
					squared += r * r
				}
				if squared < cutoff*cutoff {
					want += noise.StepKeys(c.Time.Seed, 0, noise.Thermal).Particle(uint32(j))
				}
			}
			if got[i] != want {
				t.Fatalf("box %s: particle %d has other neighbours", size, i)
			}
		}
	}
}

func TestTooLargeACaseIsRefusedBeforeItIsBuilt(t *testing.T) {
	target := enginetest.GPU(t)
	target.Device.MaxBufferBytes = 1 << 27
	_, _, err := target.Prepare(enginetest.Case(t, enginetest.Box, "domain.size=[4000, 4000]"))
	if !input.IsBad(err) || !strings.Contains(err.Error(), "domain.size") {
		t.Errorf("got %v", err)
	}
}

func TestEveryShaderPassesGlslang(t *testing.T) {
	everything := []string{
		"fluid.kT=1", "fluid.osmotic=true", "boundary.x_min={type='inlet', value={A=1}}", "boundary.x_max.type=outlet",
		"boundary.y_min={type='wall', flux={A='-A*t'}}", "boundary.y_max.type=wall", `solids=[{distance="hypot(x - 2, y - 2) - 0.8", value={A=1}}]`,
		"species={A={diffusivity='1 + A'}, B={}, C={}, D={}, E={}}", "reactions=[{equation='A + B -> E', k=1}]",
	}
	dir := t.TempDir()
	args, force := []string{}, []string{"[1, 1]", "[1, 1, 0]"}
	inflow := []string{"boundary.x_min.velocity=['y*sin(t)', 0]", "boundary.x_min.velocity=['y*sin(t)', 0, 0]"}
	for d, size := range []string{"domain.size=[4, 4]", "domain.size=[4, 4, 2]"} {
		for v, overrides := range [][]string{
			{}, {"species.A={diffusivity=1, source='-A'}"}, {"fluid.kT=1", "species={A={source='-A'}, B={}}"},
			append(slices.Clone(everything), "chemistry.solver=stiff", "fluid.bulk_viscosity=0", "species.B.cross_diffusivity.A=B",
				"events=[{at=1, set.A='A + x'}, {when='A > t or B == 1', priority='E', set={A=0, E=1}}]"),
			append(slices.Clone(everything), "chemistry.molecules=10"),
			{"boundary={y_min={type='wall'}, y_max={type='wall'}}", "fluid.acceleration=" + force[d], "species.A.initial=x"},
			slices.Concat(everything[2:7], []string{"species={A={diffusivity=1}, B={cross_diffusivity.A=0.1}}"}), append(slices.Clone(everything[2:]), "chemistry.molecules=10"),
			append(slices.Clone(everything), "boundary.y_min={type='wall'}", "species.S={on='y_min', source='A - S'}", "reactions.1.equation=A + S -> E"),
			{"bodies=[{distance='hypot(hypot(x, y), " + []string{"0", "z"}[d] + ") - 0.7', count=1, value={A=1}, slip={A=1}}]", "species.A.diffusivity=1", "fluid.kT=" + fmt.Sprint(d), "fluid.viscosity=1 + A", "measure.a.force='body1'"},
			{"species.A.diffusivity=x", "fluid.viscosity=1 + A"}, {"fluid.velocity=" + force[d]}, append(slices.Clone(everything[2:]), "fluid.acceleration="+force[d], "fluid.bulk_viscosity=0"),
			append(slices.Clone(everything[2:]), inflow[d], "fluid.viscosity=1 + A*t + x"), append(slices.Clone(everything), inflow[d]),
		} {
			if slices.Contains(overrides, everything[2]) {
				overrides = append(overrides, "measure={a.max='A*speed', b={probe='A', at="+force[d]+"}, c={profile='pressure', along='y'}, d.force='y_min', e={flux='A', through='x_min'}}")
			}
			c := enginetest.Case(t, enginetest.Box, append(overrides, size)...)
			m, _, err := enginetest.GPU(t).Prepare(c)
			enginetest.Check(t, err)
			sources, err := compute.Sources(m, compute.Tuning{GroupSize: 64, Tile: 1 + v%3, StencilTile: 2, StencilGroupSize: 64})
			enginetest.Check(t, err)
			for name, source := range sources {
				args = append(args, filepath.Join(dir, fmt.Sprintf("%d-%d-%s", d+2, v, name)))
				enginetest.Check(t, os.WriteFile(args[len(args)-1], []byte(source), 0o666))
			}
		}
	}
	passes, err := filepath.Glob("../../../shaders/*/*.comp")
	enginetest.Check(t, err)
	for _, pass := range passes {
		if !strings.Contains(strings.Join(args, " "), "-"+strings.TrimSuffix(filepath.Base(pass), "comp")) {
			t.Errorf("no variant of %s is checked", pass)
		}
	}
	if out, err := exec.Command("glslangValidator", append(args, "--quiet", "../../../gpu/testdata/add.comp")...).CombinedOutput(); err != nil {
		t.Errorf("%v\n%.3000s", err, regexp.MustCompile(`(?m)^.*\n(ERROR.*\n)+`).FindAll(out, -1))
	}
}

var arguments = regexp.MustCompile(`\b[ab]\b`)

// smooth draws formulas that are well conditioned, for x and y from 0 to 3.2.
func smooth(depth int) *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		if depth == 0 {
			return rapid.SampledFrom([]string{"(x - 1.55)", "(y - 1.05)", "(x*y/4)", "0.3", "(-1.25)"}).Draw(t, "leaf")
		}
		form := rapid.SampledFrom([]string{
			"(a + b)", "(a - b)", "tanh(a*b)", "(a/(1 + b^2))", "(-a)", "tanh(a^3)", "pow(1 + abs(a), tanh(b))", "pow(a - 99, floor(x))/1e6",
			"min(a, b)", "max(a, b)", "clamp(a, -0.5, b^2)", "sqrt(1 + a^2)", "exp(-a^2)", "log(0.9 + a^2)", "log10(2 + abs(a))", "sin(3*a)", "cos(3*a)",
			"tan(tanh(a))", "atan2(a^2 + 0.5, b)", "atan2(-1 - a^2, b)", "hypot(a, b)", "erf(a)", "mod(x, -0.77)*a", "sign(y - 2)*a", "ceil(y)/4",
			"if(x < 1 or y >= 2 and not x > 2, a, b)", "(1e-30*a*1e-30*1e60)",
		}).Draw(t, "form")
		return arguments.ReplaceAllStringFunc(form, func(string) string { return "(" + smooth(depth-1).Draw(t, "argument") + ")" })
	})
}

// Each formula is one species' source, so after a unit of time it is that species' value.
func TestRandomFormulasAgreeBetweenGoAndGLSL(t *testing.T) {
	var overrides []string
	for s := range casefile.MaxSpecies {
		text := smooth(1 + s%3).Example(s)
		overrides = append(overrides, fmt.Sprintf("species.S%d={source='%s'}", s, text))
	}
	s := enginetest.Open(t, enginetest.GPU(t), append(overrides, "time.step=1")...)
	f := enginetest.Frame(t, s, 1)
	for k, species := range s.Model.Species {
		evaluator, worst := formula.Compile(species.Source).Evaluator(), 0.0
		for i, x := range f.Position {
			want := evaluator.At(x, 0, nil)[0]
			worst = max(worst, math.Abs(f.Species[k][i]-want)/max(1, math.Abs(want)))
		}
		enginetest.Near(t, "the error of "+overrides[k], worst, 0, 2e-5)
	}
}
