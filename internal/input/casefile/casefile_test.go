package casefile

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"sdpd/cases"
	"sdpd/internal/input"
)

const clean = `title = "Café"
[domain]
size = [4.0, 3.0]
spacing = 0.2
[fluid]
viscosity = 3.0
background_pressure = -1
osmotic = true
[species.A]
source = "-0.5*A^2"
[[reactions]]
equation = "2 A -> A"
k = 1
[boundary.y_min]
type = "wall"
[boundary.y_max]
type = "wall"
[time]
end = 1
`

func read(t testing.TB, text string, overrides ...string) *Case {
	t.Helper()
	c, err := Parse("a.toml", []byte(text), overrides)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestVariantsMeanTheSame(t *testing.T) {
	variants := []string{"\ufeff" + clean}
	for _, e := range []encoding.Encoding{
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), charmap.Windows1252,
	} {
		text, err := e.NewEncoder().String(clean)
		if err != nil {
			t.Fatal(err)
		}
		variants = append(variants, text)
	}
	for _, swap := range [][2]string{
		{"\n", "\r\n"}, {"\n", "\r"}, {" ", "\t"}, {" ", "\u00a0"}, {"3.0", "3"}, {"0.2", `"0.2"`}, {"-", "−"}, {"*", "×"}, {"^", "**"},
		{"wall", "Wall"}, {"true", "True"}, {`"wall"`, "“wall”"}, {"->", "→"}, {"2 A", "A + A"},
	} {
		variants = append(variants, strings.ReplaceAll(clean, swap[0], swap[1]))
	}
	for _, text := range variants {
		if c := read(t, text); c.Title != "Café" || c.ChangedFrom(read(t, clean).Physics) != nil {
			t.Errorf("%q gives the title %q and changes %v", text, c.Title, c.ChangedFrom(read(t, clean).Physics))
		}
	}
}

func TestProblemsGiveFileLineKeyAndCause(t *testing.T) {
	for _, c := range [][3]string{
		{"viscosity =", "viscocity =", "a.toml:6: fluid.viscocity: unknown key; did you mean viscosity?"},
		{"3.0\nback", "3,5\nback", "a.toml:6: viscosity: \"3,5\" has a decimal comma"},
		{"[4.0, 3.0]", "[4,0, 3,0]", "a.toml:3: domain.size: must list two or three lengths, not 4; is one of its commas a decimal comma?"},
		{"viscosity = 3.0", "viscosity = nan", "a.toml:6: fluid.viscosity: \"nan\" is NaN"},
		{"viscosity = 3.0", "bulk_viscosity = 7", "fluid.bulk_viscosity: must be at most"},
		{"viscosity = 3.0", "kT = -1", "fluid.kT: must not be negative"},
		{"viscosity = 3.0", `kT = "x"`, "fluid.kT: this value cannot depend on x"},
		{"[4.0, 3.0]", "[4.1, 3]", "take 4 or 4.2"},
		{"[4.0, 3.0]", "[1, 3]", "less than 2 cutoffs"},
		{"[4.0, 3.0]", "[1e4, 1e4]", "too large"},
		{"A^2", "B^2", "a.toml:10: species.A.source: unknown name \"B\""},
		{"A^2", "z", "a 2D case has no z"},
		{"species.A", "species.density", "taken by an output column"},
		{"species.A", "species.exp", "built into formulas"},
		{"2 A -> A", "2 A = A", "a.toml:12: reactions[1].equation: \"2 A = A\" must have one arrow"},
		{"2 A -> A", "A -> Q", "unknown species \"Q\""},
		{"2 A -> A", "A <-> 2 A", "reactions[1].k_reverse: is missing"},
		{"[boundary.y_max]\ntype = \"wall\"\n", "", "boundary.y_min: the other end has no table [boundary.y_max]"},
		{"[time]", "value.A = 1\nflux.A = 2\n[time]", "boundary.y_max.flux.A: A has a value here too"},
		{"[time]", "value.Q = 1\n[time]", "boundary.y_max.value.Q: unknown species"},
		{"[time]", "velocity = [0, 1]\n[time]", "may only slide"},
		{"[time]", "[[solids]]\nimage = \"none.png\"\n[time]", "solids[1].image: none.png: cannot be read"},
		{"[time]", "[parameters]\na = \"b\"\nb = \"a\"\n[time]", "defined through itself"},
		{"end = 1", "", "time.end: is missing"},
		{"end = 1", "end = 1\nkT = 1", "did you mean fluid.kT?"},
		{"end = 1", "end = 1\noutput.every = 1", "time.output: unknown key"},
		{"end = 1", "end = 1\n[output]\nevery = 1e-9", "output.every: gives 1e+09 frames"},
		{"end = 1", "end = 1\n[render]\nsize = [1e6, 100]", "limit of 16384"},
		{"end = 1", "end = " + strings.Repeat("[", 100_000), "limit of 16"},
		{"end = 1", strings.Repeat("k", 500_000) + " = 1", "unknown key"},
	} {
		_, err := Parse("a.toml", []byte(strings.Replace(clean, c[0], c[1], 1)), nil)
		if !input.IsBad(err) || !strings.Contains(err.Error(), c[2]) || len(err.Error()) > 1000 {
			t.Errorf("%.40s: got %.300v, want %s", c[1], err, c[2])
		}
	}
}

func TestSeveralProblemsComeAtOnce(t *testing.T) {
	_, err := Parse("a.toml", []byte(clean), []string{"fluid.kt=1", "time.end=-1", "species.A.initial=q"})
	if err == nil || strings.Count(err.Error(), "--set: ") != 3 {
		t.Errorf("got %v", err)
	}
}

func TestOverrides(t *testing.T) {
	c := read(t, clean, "parameters.α=2", "domain.size[2]=2*α", "reactions.1.k=α", "output.formats=[csv,PNG]", "fluid.velocity=[min(α, 1), 0]")
	if c.Domain.Size[1] != 4 || !c.Reactions[0].K.Is(2) || !slices.Equal(c.Output.Formats, []string{"csv", "png"}) || !c.Fluid.Velocity[0].Is(1) {
		t.Errorf("got %s", c.Text())
	}
	for _, bad := range []string{"fluid", "reactions.0.k=1", "time.end.x=1", "parameters.unused=1"} {
		if _, err := Parse("a.toml", []byte(clean), []string{bad}); !input.IsBad(err) {
			t.Errorf("%s: got %v", bad, err)
		}
	}
}

func checkReadsBack(t interface{ Errorf(string, ...any) }, c *Case) {
	again, err := Parse("case.toml", []byte(c.Text()), nil)
	if err != nil {
		t.Errorf("%v in\n%s", err, c.Text())
	} else if changed := again.ChangedFrom(c.Physics); changed != nil || again.Title != c.Title || again.Time != c.Time || again.Output.SeriesEvery != c.Output.SeriesEvery {
		t.Errorf("%v changed in\n%s", changed, c.Text())
	}
}

func TestWrittenCaseReadsBack(t *testing.T) {
	t.Setenv("RAPID_SEED", "1")
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.SampledFrom([]string{"B", "float", "main", "αβ", "O₂", "true", "In", "_1"}).Draw(t, "name")
		number := rapid.Float64Range(1e-9, 1e9)
		c, err := Parse("a.toml", []byte(clean), []string{
			"title=" + quote(rapid.String().Draw(t, "title")), fmt.Sprint("fluid.viscosity=", number.Draw(t, "viscosity")),
			fmt.Sprint("time.end=", number.Draw(t, "end")), fmt.Sprintf("species.%s.source=%g*%[1]s", name, number.Draw(t, "k")),
			fmt.Sprintf("boundary.y_min.flux={%s = %g}", name, number.Draw(t, "flux")),
		})
		if err != nil {
			t.Fatal(err)
		}
		checkReadsBack(t, c)
	})
}

func FuzzCase(f *testing.F) {
	f.Add(clean, "fluid.kT=1")
	f.Add(clean, "title=caf\xe9")
	for _, name := range cases.Names() {
		text, _ := cases.Text(name)
		f.Add(string(text), "title=a")
	}
	f.Fuzz(func(t *testing.T, text, override string) {
		noFiles := disk{
			func(string, int64) ([]byte, error) { return nil, input.Errorf("no files") },
			func(string) ([]string, error) { return nil, nil },
			func(string) *io.SectionReader { return nil },
		}
		if c, err := parse("a.toml", []byte(text), []string{override}, noFiles); err == nil {
			checkReadsBack(t, c)
		} else if !input.IsBad(err) || len(err.Error()) > 30_000 {
			t.Errorf("got %v", err)
		}
	})
}

func FuzzEquation(f *testing.F) {
	f.Add("2 A + 0.5B <-> A")
	f.Fuzz(func(t *testing.T, text string) {
		r, err := parseEquation(text, []string{"A", "B"})
		terms := slices.Concat(r.Reactants, r.Products)
		if err == nil && (len(terms) == 0 || slices.ContainsFunc(terms, func(t Term) bool { return t.Species < 0 || !(t.Count > 0) })) {
			t.Errorf("got %+v", r)
		}
	})
}

func TestSchemeSoundSpeedAndTolerance(t *testing.T) {
	earlier := read(t, clean, "fluid.sound_speed=8").Physics
	earlier = slices.DeleteFunc(earlier, func(s Setting) bool { return s.Key == "time.tolerance" }) // as version 1 has it
	if c := read(t, clean, "fluid.sound_speed=' Auto'", "fluid.scheme=SHIFTED"); !c.Fluid.AutoSoundSpeed || c.Fluid.Scheme != ShiftedScheme || len(c.ChangedFrom(earlier)) > 0 {
		t.Errorf("got %+v, and the changes %v", c.Fluid, c.ChangedFrom(earlier))
	}
	if keys := read(t, clean, "time.tolerance=1e-4", "fluid.sound_speed=9").ChangedFrom(read(t, clean, "fluid.sound_speed=auto").Physics); len(keys) != 2 {
		t.Errorf("the changes are %v", keys)
	}
	for want, overrides := range map[string][]string{
		"is for kT = 0": {"fluid.scheme=shifted", "fluid.kT=1"}, "auto, sdpd, shifted": {"fluid.scheme=sph"},
		"between 1e-6 and 0.1": {"time.tolerance=1"}, "fluid.sound_speed": {"fluid.sound_speed=automatic"},
	} {
		if _, err := Parse("a.toml", []byte(clean), overrides); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestDecimalPointsAreNoKeys(t *testing.T) {
	if _, err := tidy("positions = [" + strings.Repeat("[1.5, 2.5], ", maxEntries-2) + "]"); err != nil {
		t.Error(err)
	}
	if _, err := tidy(strings.Repeat("1.", 3*maxEntries) + "1 = 1"); err == nil {
		t.Error("a key of any depth passes")
	}
}
