package compare

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sdpd/host"
	"sdpd/internal/engine/enginetest"
	"sdpd/internal/model/particle"
)

const (
	wall = `domain = { size = [4, 3.2], spacing = 0.2 }
species.C.diffusivity = 1
boundary = { x_min = { type = "wall", value = { C = 1 } }, x_max.type = "wall" }
time.end = 2
`
	droplet = `domain = { size = [4, 4], spacing = 0.25 }
fluid = { kT = 0.2, viscosity = 3, sound_speed = 20 }
species.C = { diffusivity = 1, initial = "hypot(x - 2, y - 2) < 1" }
time.end = 0.5
`
	sensor = `domain = { size = [4, 3.2], spacing = 0.2 }
boundary = { y_min.type = "wall", y_max.type = "wall" }
species = { A = { diffusivity = 1, initial = 1 }, bound = { on = "y_min", initial = "1 + sin(pi*x/2)" } }
reactions = [{ equation = "bound ->", k = 1 }]
time.end = 1
`
	speckled = `domain = { size = [4, 3.2], spacing = 0.2 }
boundary = { y_min.type = "wall", y_max.type = "wall" }
species.bound = { on = "y_min", initial = "random()" }
time.end = 1
`
	beads = `domain = { size = [8, 8], spacing = 0.25 }
species.C = { diffusivity = 1, initial = 1 }
bodies = [{ distance = "hypot(x, y) - 1", count = 2 }]
time.end = 0.01
`
	hot = `domain = { size = [2.4, 2.4], spacing = 0.2 }
fluid.kT = 1
species.C = { diffusivity = 1, initial = "x < 1" }
time.end = 0.5
`
	// Its totals differ by chance, which nothing shows once it has mixed.
	mixing = `domain = { size = [4, 4], spacing = 0.25 }
species = { A = { initial = "random()", diffusivity = 1 }, B = { diffusivity = 1 } }
reactions = [{ equation = "A -> B", k = 0.3 }]
time.end = 8
`
	molecules = `domain = { size = [4, 4], spacing = 0.25 }
chemistry.molecules = 100
species.A = { initial = 1, diffusivity = 0.05 }
reactions = [{ equation = "-> A", k = 1 }, { equation = "A ->", k = 1 }]
time.end = 5
`
	// Each site is a Lorenz system of its own.
	chaos = `domain = { size = [1.8, 1.8], spacing = 0.2 }
species.X = { initial = "1 + x", source = "10*(Y - X)" }
species.Y = { initial = "1 + y", source = "X*(28 - Z) - Y" }
species.Z = { initial = 20, source = "X*Y - 8/3*Z" }
time.end = 30
`
)

func caseOf(t *testing.T, text string, set ...string) host.Case {
	t.Helper()
	path := filepath.Join(t.TempDir(), "case.toml")
	enginetest.Check(t, os.WriteFile(path, []byte(text), 0o666))
	return host.Case{Path: path, Options: host.Options{Backend: "cpu", Set: set}}
}

func saved(t *testing.T, text string, set ...string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "run")
	_, err := caseOf(t, text, append(set, `output.formats=["vtk"]`)...).Run(t.Context(), host.RunOptions{Out: dir})
	enginetest.Check(t, err)
	return dir
}

// expect wants a failure of the given name or, for none, no failure at all.
func expect(t *testing.T, c *Comparison, failure, cause string) {
	t.Helper()
	if got := c.Failures(); failure == "" && got != nil || failure != "" && !slices.Contains(got, failure) {
		t.Errorf("%s; want the failure %q\n%+v\n%+v", c.Conclusion(), failure, c.Fields, c.Statistics)
	}
	if !strings.Contains(c.Cause, cause) || cause == "" && c.Parted != nil {
		t.Errorf("the runs part since %q, want %q", c.Cause, cause)
	}
}

func TestSavedRuns(t *testing.T) {
	const other = "random numbers"
	first := map[string]string{}
	for _, text := range []string{wall, sensor, droplet, mixing, molecules} {
		first[text] = saved(t, text)
	}
	for _, test := range []struct {
		name, text, set, failure, cause string
		Options
	}{
		{name: "two spacings", text: wall, set: "domain.spacing=0.4"},
		{name: "two spacings, held to a tolerance", text: wall, set: "domain.spacing=0.4", failure: "C", Options: Options{Tolerance: 0.01}},
		{name: "two spacings and two diffusivities", text: wall, set: "domain.spacing=0.16 species.C.diffusivity=1.2", failure: "C"},
		{name: "two steps", text: wall, set: "time.step=0.001"},
		{name: "a wall changed by 1%", text: wall, set: "boundary.x_min.value.C=1.01", failure: "C"},
		{name: "a surface at two spacings", text: sensor, set: "domain.spacing=0.16"},
		{name: "a changed surface", text: sensor, set: "species.bound.initial=1+sin(pi*x/2+0.1)", failure: "bound"},
		{name: "two seeds", text: droplet, set: "time.seed=2", cause: other},
		{name: "two seeds and two spacings", text: droplet, set: "time.seed=2 domain.spacing=0.2", cause: other},
		{name: "two seeds and two diffusivities", text: droplet, set: "time.seed=2 species.C.diffusivity=2", failure: "the variance of C", cause: other},
		{name: "two seeds and two temperatures", text: droplet, set: "time.seed=2 fluid.kT=0.3", failure: "the variance of velocity", cause: other},
		{name: "two random starts", text: mixing, set: "time.seed=2", cause: other},
		{name: "two seeds of molecules", text: molecules, set: "time.seed=2", cause: other},
		{name: "more molecules", text: molecules, set: "time.seed=2 chemistry.molecules=200", failure: "the variance of A", cause: other},
	} {
		t.Run(test.name, func(t *testing.T) {
			c, err := Folders(t.Context(), first[test.text], saved(t, test.text, strings.Fields(test.set)...), test.Options)
			enginetest.Check(t, err)
			expect(t, c, test.failure, test.cause)
		})
	}
}

func TestEveryRandomStartPartsTwoSeeds(t *testing.T) {
	for _, text := range []string{speckled, beads} {
		c, err := Folders(t.Context(), saved(t, text), saved(t, text, "time.seed=2"), Options{})
		if enginetest.Check(t, err); !strings.Contains(c.Cause, "random numbers") {
			t.Errorf("the runs part since %q:\n%s", c.Cause, text)
		}
	}
}

func TestEngines(t *testing.T) {
	enginetest.GPU(t)
	for _, test := range []struct{ name, text, set, failure, cause string }{
		{name: "noise", text: hot, cause: "fluctuating"},
		{name: "chaos", text: chaos, cause: "unstable"},
		{name: "a changed diffusivity", text: hot, set: "species.C.diffusivity=1.02", failure: "C", cause: "fluctuating"},
	} {
		t.Run(test.name, func(t *testing.T) {
			c, err := Engines{Case: caseOf(t, test.text), CPUSet: strings.Fields(test.set)}.Compare(t.Context(), Options{})
			enginetest.Check(t, err)
			expect(t, c, test.failure, test.cause)
		})
	}
}

// The mean of n samples of 16 blocks, each off by a unit normal, has the error 1/sqrt(16 n), or 1/4 if they are frozen.
func TestStandardErrorCountsIndependentSamples(t *testing.T) {
	const n, trials = 25, 100
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() sample {
		a, b := make([]particle.Moments, 16), make([]particle.Moments, 16)
		for k := range a {
			a[k].Add(0)
			b[k].Add(random.NormFloat64())
		}
		return sample{contrast: contrastOf(a, b), bound: math.Inf(1)}
	}
	frozen, fresh := 0.0, 0.0
	for range trials {
		samples := make([]sample, n)
		for i := range samples {
			samples[i] = draw()
		}
		fresh, frozen = fresh+standardError(samples)/trials, frozen+standardError(slices.Repeat(samples[:1], n))/trials
	}
	enginetest.Near(t, "the error of a frozen difference", frozen, 0.25, 0.015)
	// So few samples cannot rule out that a part is frozen, and the estimate errs on the safe side.
	if least := 0.25 / math.Sqrt(n); fresh < least || fresh > 0.6*frozen {
		t.Errorf("the error of fresh noise is %g, want at least %g, and well under %g", fresh, least, frozen)
	}
}
