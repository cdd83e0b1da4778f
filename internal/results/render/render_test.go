package render

import (
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/page"
)

func picture(t *testing.T, target sim.Target, overrides ...string) *image.RGBA {
	t.Helper()
	s := enginetest.Open(t, target, append([]string{"render={bare=true, size=[160, 160], range=[0, 1], colormap='gray'}"}, overrides...)...)
	p, err := New(s.Model, s.Engine)
	enginetest.Check(t, err)
	drawn, err := p.Draw(0, p.Ranges(enginetest.Statistics(t, s, 0)))
	enginetest.Check(t, err)
	return drawn
}

// lightness undoes the gray map, which is straight in CIE L*.
func lightness(c color.RGBA) float64 {
	linear := math.Pow((float64(c.G)/255+0.055)/1.055, 2.4)
	return (116*math.Cbrt(linear) - 16) / 100
}

func TestColoursAtKnownPlaces(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		ramp := picture(t, target, "species.C.initial=(x + 3*y)/12.8")
		slice := picture(t, target, "domain.size=[3.2, 3.2, 3.2]", "species.C.initial=(y + 3*z)/12.8", "render.slice=x")
		for _, p := range []image.Point{{40, 30}, {120, 30}, {80, 120}} {
			want := (float64(p.X) + 3*float64(160-p.Y)) / 640
			enginetest.Near(t, "the ramp", lightness(ramp.RGBAAt(p.X, p.Y)), want, 0.01)
			enginetest.Near(t, "the slice", lightness(slice.RGBAAt(p.X, p.Y)), want, 0.01)
		}
		if got := picture(t, target, "species.C.initial=y > 1.6", "render.colormap=viridis"); got.RGBAAt(80, 40) != (color.RGBA{0xfd, 0xe7, 0x25, 255}) {
			t.Errorf("the top of viridis is %v", got.RGBAAt(80, 40))
		}
		discs := picture(t, target, "species.C={}", "render.style=particles", "solids=[{distance='x - 1.6'}]")
		if got := [3]color.RGBA{discs.RGBAAt(40, 80), discs.RGBAAt(125, 85), discs.RGBAAt(120, 80)}; got != [3]color.RGBA{solidGray, {0, 0, 0, 255}, page.Paper} {
			t.Errorf("a solid, a particle and a gap are %v", got)
		}
	})
}

func TestAWaveIsSmoothAcrossEdgesAtAnyZoom(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		for zoom, setting := range map[float64]string{0.12: "0.12", 1: "1", 40: "40"} {
			got := picture(t, target, "domain.size=[12.8, 12.8]", "species.C.initial=0.6 + 0.3*sin(2*pi*x/12.8)", "render.center=[0, 0]", "render.zoom="+setting)
			for x := range 160 {
				want := 0.6 + 0.3*math.Sin(2*math.Pi*(float64(x)-79.5)/160/zoom)
				enginetest.Near(t, "the wave at zoom "+setting, lightness(got.RGBAAt(x, x)), want, 0.012)
			}
		}
	})
}

func TestSmallParticlesShowNoMoire(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		got := picture(t, target, "domain.size=[9.4, 9.4]", "species.C.initial=0.5", "render.style=particles")
		for x := range 160 {
			enginetest.Near(t, "a uniform field", lightness(got.RGBAAt(x, x/2)), 0.5, 0.01)
		}
	})
}

func TestScenesShowABallWhereItIs(t *testing.T) {
	for _, view := range []string{"isosurface", "volume"} {
		got := picture(t, enginetest.GPU(t), "domain.size=[3.2, 3.2, 3.2]", "species.C.initial=hypot(x - 2.4, y - 1.6, z - 2.4) < 0.6",
			"render.view="+view, "render.camera=[0, 0]", "render.colormap=viridis")
		if got.RGBAAt(105, 55) == page.Paper || got.RGBAAt(55, 55) != page.Paper || got.RGBAAt(105, 105) != page.Paper {
			t.Errorf("%s: the ball is not at the upper right alone", view)
		}
	}
}

func TestEveryColormapExists(t *testing.T) {
	for _, name := range casefile.Colormaps {
		if m, err := chart.NewColormap(name); err != nil || m[0] == m[255] {
			t.Errorf("%s: error %v", name, err)
		}
	}
}

// BenchmarkTuring1080p draws both species of the Turing box, and encodes the picture.
func BenchmarkTuring1080p(b *testing.B) {
	c, err := casefile.BuiltIn("turing", []string{"render.size=[1920, 1080]"})
	enginetest.Check(b, err)
	s := enginetest.Start(b, enginetest.GPU(b), c, nil)
	p, err := New(s.Model, s.Engine)
	enginetest.Check(b, err)
	ranges := p.Ranges(enginetest.Statistics(b, s, 20))
	for b.Loop() {
		drawn, err := p.Draw(0, ranges)
		enginetest.Check(b, err)
		enginetest.Check(b, (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(io.Discard, drawn))
	}
}

func TestAnInletIsNotDrawnAsAWall(t *testing.T) {
	s := enginetest.Open(t, sim.Target{Backend: sim.CPU}, "render.size=[300, 260]",
		"boundary={x_min={type='inlet', velocity=[1, 0]}, x_max.type='outlet', y_min.type='wall', y_max.type='wall'}")
	p, err := New(s.Model, s.Engine)
	enginetest.Check(t, err)
	drawn, err := p.Draw(0, p.Ranges(enginetest.Statistics(t, s, 0)))
	enginetest.Check(t, err)
	box := p.layout(1).panels[0]
	middle := box.Min.Add(box.Max).Div(2)
	got := [3]color.RGBA{drawn.RGBAAt(box.Min.X-2, middle.Y), drawn.RGBAAt(box.Max.X+1, middle.Y), drawn.RGBAAt(middle.X, box.Max.Y+1)}
	if got != [3]color.RGBA{page.Paper, page.Paper, page.Ink} {
		t.Errorf("beyond the inlet, the outlet and a wall are %v", got)
	}
}
