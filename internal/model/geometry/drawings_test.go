package geometry_test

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

	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/modeltest"
)

func write(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
}

// draw saves a picture of a square box, with so many pixels a unit of length.
func draw(t *testing.T, path string, side, pixels int, shade func(x, y float64) uint8) {
	t.Helper()
	n := side * pixels
	picture := image.NewGray(image.Rect(0, 0, n, n))
	for i := range n * n {
		picture.SetGray(i%n, n-1-i/n, color.Gray{shade((float64(i%n)+0.5)/float64(pixels), (float64(i/n)+0.5)/float64(pixels))})
	}
	var data bytes.Buffer
	if err := png.Encode(&data, picture); err != nil {
		t.Fatal(err)
	}
	write(t, path, data.Bytes())
}

func either(first bool, a, b uint8) uint8 {
	if first {
		return a
	}
	return b
}

const cube = "domain.size=[4, 4, 4]"

func layOut(overrides ...string) (*geometry.Model, error) {
	c, err := casefile.Parse("test.toml", []byte("domain = { size = [8, 8], spacing = 0.2 }\ntime.end = 1\n"), overrides)
	if err != nil {
		return nil, err
	}
	m, err := geometry.New(c, 0)
	return &m, err
}

func mustLayOut(t *testing.T, overrides ...string) *geometry.Model {
	t.Helper()
	m, err := layOut(overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// checkLike holds a solid against a formula, in every site's depth, in spacings.
func checkLike(t *testing.T, solid, distance string, within float64, warning string, overrides ...string) {
	t.Helper()
	got := mustLayOut(t, slices.Concat(overrides, []string{"solids=[{" + solid + "}]"})...)
	want := mustLayOut(t, slices.Concat(overrides, []string{"solids=[{distance='" + distance + "'}]"})...)
	for site, depth := range want.Geometry.Depth {
		if math.Abs(float64(depth)) < 2 && !(math.Abs(float64(got.Geometry.Depth[site]-depth)) <= within) {
			t.Errorf("%s has the depth %g at %s, want %g", solid, got.Geometry.Depth[site], got.Describe(got.SitePosition(site)), depth)
			break
		}
	}
	if all := strings.Join(got.Warnings, "\n"); len(got.Warnings) != min(len(warning), 1) || !strings.Contains(all, warning) {
		t.Errorf("%s warns %q, want %q", solid, all, warning)
	}
}

func TestMasksAndTheirWarnings(t *testing.T) {
	t.Chdir(t.TempDir())
	const left, right = "hypot(x - 2.3, y - 5) - 1.5", "hypot(x - 6, y - 2) - 1.2"
	disc := func(x, y float64) uint8 { return either(math.Hypot(x-2.3, y-5) < 1.5, 0, 255) }
	for name, shade := range map[string]func(x, y float64) uint8{
		"disc":     disc,
		"negative": func(x, y float64) uint8 { return 255 - disc(x, y) },
		"paper":    func(x, y float64) uint8 { return max(40, min(210, disc(x, y))) },
		"faint":    func(x, y float64) uint8 { return either(math.Hypot(x-6, y-2) < 1.2, 200, disc(x, y)) },
		"hair":     func(x, y float64) uint8 { return either(math.Abs(y-1.1) < 0.03, 0, disc(x, y)) },
		"crack":    func(x, y float64) uint8 { return either(math.Abs(y-5.1) < 0.03, 255, disc(x, y)) },
	} {
		draw(t, name+".png", 8, 40, shade)
	}
	checkLike(t, "image='disc.png'", left, 0.25, "")
	checkLike(t, "image='negative.png', invert=true", left, 0.25, "")
	checkLike(t, "image='paper.png'", left, 0.25, "")
	checkLike(t, "image='faint.png'", left, 0.25, "is too light to be solid")
	checkLike(t, "image='faint.png', threshold=0.5", left, 0.25, "")
	checkLike(t, "image='faint.png', threshold=220", "min("+left+", "+right+")", 0.25, "")
	checkLike(t, "image='hair.png'", left, 0.25, "a part at x = 0.1, y = 1.1 is too thin")
	checkLike(t, "image='crack.png'", left, 0.5, "y = 5.1 is too thin for the spacing, and vanishes into the solid")
	checkLike(t, "image='disc.png'", "hypot(x/1.5 - 2.3, y - 5) - 1.5", 0.25, "stretched 1.5 times along x", "domain.size=[12, 8]")
}

func TestSlicesStackAlongZInTheOrderOfTheirNumbers(t *testing.T) {
	t.Chdir(t.TempDir())
	for i := range 80 {
		draw(t, fmt.Sprintf("a [1]/s%d.PNG", i+1), 4, 20, func(x, y float64) uint8 {
			return either(math.Hypot(math.Hypot(x-2, y-2.2), (float64(i)+0.5)/20-1.7) < 1.3, 0, 1)
		})
	}
	write(t, "a [1]/._s1.PNG", nil)
	write(t, "a [1]/Thumbs.db", nil)
	const ball = "hypot(x - 2, y - 2.2, z - 1.7) - 1.3"
	checkLike(t, "image='a [1]'", ball, 0.4, "", cube)
	checkLike(t, `image='a [1]\s*.png'`, ball, 0.4, "", cube)

	m := mustLayOut(t, cube, "solids=[{image='a [1]'}]")
	for _, a := range m.Attachments {
		write(t, "out/"+a.Path, a.Data)
	}
	if again, err := casefile.Parse("out/case.toml", []byte(m.Text()), nil); err != nil || again.ChangedFrom(m.Physics) != nil {
		t.Errorf("a saved copy gives %v", err)
	}
	if err := os.Remove("a [1]/s79.PNG"); err != nil {
		t.Fatal(err)
	}
	checkLike(t, "image='a [1]'", ball, 1, "s80.PNG follows s78.PNG", cube)
}

func TestASpeciesStartsFromAPicture(t *testing.T) {
	t.Chdir(t.TempDir())
	draw(t, "ramp.png", 8, 10, func(x, y float64) uint8 { return uint8(math.Round(20*x + 10*y - 1.5)) })
	m, state := modeltest.Build(t, "species={A={image='ramp.png'}, a={image='ramp.png', initial='5*image + x', invert=true}, B={image='ramp.png', threshold=100}}")
	ramp := func(x, y float64) float64 { return (20*x + 10*y - 1.5) / 255 }
	for id := range m.Particles {
		x, got := m.SitePosition(id), state.SpeciesOf(id)
		modeltest.Close(t, "A", got[0], ramp(x[0], x[1]), 1e-9)
		modeltest.Close(t, "a", got[1], 5*(1-ramp(x[0], x[1]))+x[0], 1e-9)
		if beyond := 255*ramp(x[0], x[1]) - 100; math.Abs(beyond) > 2 && got[2] != float64(either(beyond > 0, 1, 0)) {
			t.Fatalf("B is %g at %v", got[2], x)
		}
	}
	if strings.EqualFold(m.Attachments[0].Path, m.Attachments[1].Path) {
		t.Errorf("two pictures are kept as %s", m.Attachments[0].Path)
	}
}

func TestEveryPixelOfAStartCountsByItsArea(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, pixels := range []int{2, 5, 7, 101} { // a unit of length has 5 sites
		side := 1 / float64(pixels)
		draw(t, "spot.png", 8, pixels, func(x, y float64) uint8 { return either(x > 2 && x < 2+side && y < side, 255, 0) })
		m, state := modeltest.Build(t, "species.A.image=spot.png")
		overlap := func(site, from float64) float64 { return max(0, min(site+0.1, from+side)-max(site-0.1, from)) / 0.2 }
		for id := range m.Particles {
			x, got := m.SitePosition(id), state.SpeciesOf(id)[0]
			if want := overlap(x[0], 2) * overlap(x[1], 0); math.Abs(got-want) > 1e-6 || want < 1e-9 && got != 0 {
				t.Fatalf("with %d pixels a unit, A is %g at %v, want %g", pixels, got, x, want)
			}
		}
	}
}

// surface is an STL of quadrilaterals, over the unit square of u and v.
func surface(across, along int, at func(u, v float64) [3]float64) string {
	var text strings.Builder
	for i := range across * along {
		for _, corners := range [][3][2]int{{{0, 0}, {1, 0}, {1, 1}}, {{0, 0}, {1, 1}, {0, 1}}} {
			text.WriteString("facet normal 0 0 0\nouter loop\n")
			for _, c := range corners {
				p := at(float64(i%across+c[0])/float64(across), float64(i/across+c[1])/float64(along))
				fmt.Fprintf(&text, "vertex %g %g %g\n", p[0], p[1], p[2])
			}
			text.WriteString("endloop\nendfacet\n")
		}
	}
	return "solid\n" + text.String() + "endsolid\n"
}

// ball has 4 by 2 facets as an octahedron. A negative radius turns it inside out.
func ball(across int, x, y, z, radius float64) string {
	return surface(across, across/2, func(u, v float64) [3]float64 {
		ring := radius * math.Sin(math.Pi*v)
		return [3]float64{x + ring*math.Cos(2*math.Pi*u), y + ring*math.Sin(2*math.Pi*u), z + radius*math.Cos(math.Pi*v)}
	})
}

func TestMeshesGiveTheSolidsOfTheirFormulas(t *testing.T) {
	t.Chdir(t.TempDir())
	const one = "hypot(x - 2, y - 2.1, z - 1.9) - 1.3"
	for name, text := range map[string]string{
		"ball": ball(48, 2, 2.1, 1.9, 1.3), "millimetres": ball(48, 0, 0, 0, -1300), "diamond": ball(4, 10.5, 10.5, 10.5, 7.5),
		"pair": ball(48, 1.5, 2, 2, 1) + ball(48, 2.5, 2, 2, 1), "hollow": ball(48, 2, 2, 2, 1.8) + ball(48, 2, 2, 2, -0.7),
		"speck": ball(48, 2, 2.1, 1.9, 1.3) + ball(8, 0.4, 0.4, 0.4, 0.05), "corner": ball(48, 0, 2, 2, 1.3),
	} {
		write(t, name+".stl", []byte(text))
	}
	checkLike(t, "stl='ball.stl'", one, 0.05, "", cube)
	checkLike(t, "stl='ball.stl'", one, 0.05, "", cube, "domain.origin=[0.3, -0.1, 0.2]")
	checkLike(t, "stl='ball.stl', invert=true", "-("+one+")", 0.05, "", cube)
	checkLike(t, "stl='millimetres.stl', scale=0.001, offset=[2, 2.1, 1.9]", one, 0.05, "", cube)
	checkLike(t, "stl='pair.stl'", "hypot(abs(x - 2) - 0.5, y - 2, z - 2) - 1", 0.35, "", cube)
	checkLike(t, "stl='hollow.stl'", "abs(hypot(x - 2, y - 2, z - 2) - 1.25) - 0.55", 0.05, "", cube)
	checkLike(t, "stl='speck.stl'", one, 0.05, "is too thin for the spacing", cube)
	checkLike(t, "stl='corner.stl'", "hypot(x, y - 2, z - 2) - 1.3", 0.05, "lies outside the box", cube, "boundary={x_min={type='wall'}, x_max={type='wall'}}")

	// Rows of sites run exactly through this one's edges and corners. It holds the 575 whole points with |x| + |y| + |z| < 7.5.
	if m := mustLayOut(t, "domain={size=[21, 21, 21], spacing=1}", "solids=[{stl='diamond.stl'}]"); m.Particles-m.FluidParticles != 575 {
		t.Errorf("the octahedron has %d sites", m.Particles-m.FluidParticles)
	}
}

func TestBadFilesAndKeysNameTheCause(t *testing.T) {
	t.Chdir(t.TempDir())
	draw(t, "white.png", 8, 1, func(_, _ float64) uint8 { return 255 })
	draw(t, "spark.png", 8, 20, func(x, y float64) uint8 { return either(x+y < 0.06, 255, either(x < 4, 0, 20)) })
	write(t, "far.stl", []byte(ball(8, 100, 0, 0, 10)))
	write(t, "open.stl", []byte(surface(2, 2, func(u, v float64) [3]float64 { return [3]float64{u, v, 0} })))
	for want, overrides := range map[string][]string{
		"solids[1].image: white.png has only one shade":  {"solids=[{image='white.png'}]"},
		"pixels run from 0 to 255, and the keys thresh":  {"solids=[{image='spark.png'}]"},
		"solids[1].threshold: the pixel value 300":       {"solids=[{image='spark.png', threshold=300}]"},
		"has 2 slices or pages, and a 2D case takes one": {"solids=[{image=['white.png', 'white.png']}]"},
		"there is no picture at *.tif":                   {"solids=[{image='*.tif'}]"},
		"must name a file":                               {"solids=[{image=[]}]"},
		"names it with the key stl":                      {cube, "solids=[{image='far.stl'}]"},
		"is for a 3D case":                               {"solids=[{stl='far.stl'}]"},
		"solids[1].stl: open.stl is not closed":          {cube, "solids=[{stl='open.stl'}]"},
		"far.stl spans (90, -10, -10) to (110, 10, 10)":  {cube, "solids=[{stl='far.stl'}]"},
		"leaves the picture unused":                      {"species.A={image='white.png', initial=1}"},
		"named with the key image":                       {"species.A.initial=white.png"},
	} {
		if _, err := layOut(overrides...); !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
