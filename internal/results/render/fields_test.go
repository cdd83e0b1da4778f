package render

import (
	"image"
	"math"
	"strings"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/results/page"
)

func painter(t *testing.T, target sim.Target, overrides ...string) *Painter {
	t.Helper()
	s := enginetest.Open(t, target, overrides...)
	p, err := New(s.Model, s.Engine)
	enginetest.Check(t, err)
	return p
}

func TestTheVorticityOfAShearHoldsUpToTheWalls(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		walls := "boundary={x_min.type='wall', x_max.type='wall', y_min.type='wall', y_max.type='wall'}"
		flat := painter(t, target, walls, "fluid.velocity=[0.3*y + 0.2*x, -0.4*x]", "render.fields=vorticity")
		deep := painter(t, target, "domain.size=[2, 2, 2]", walls, "boundary.z_min.type=wall", "boundary.z_max.type=wall",
			"fluid.velocity=[0.2*z, 0.6*x, 0.3*y]", "render.fields=vorticity_x,vorticity_y,vorticity_z,vorticity")
		for p, wants := range map[*Painter][]float64{flat: {-0.7}, deep: {0.3, 0.2, 0.6, 0.7}} {
			for i, want := range wants {
				got, err := p.explore(i, 0)
				enginetest.Check(t, err)
				enginetest.Near(t, "the least "+p.Settings.Fields[i], got.Least, want, 2e-3)
				enginetest.Near(t, "the largest "+p.Settings.Fields[i], got.Most, want, 2e-3)
			}
		}
	})
}

func TestFormulasAndLogarithmicScales(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		product := picture(t, target, "parameters.k=0.5", "species.C.initial=x/3.2", "render.fields=k*C*y/1.6")
		decades := picture(t, target, "species.C.initial=10^(x/3.2 - 1)", "render.log=true", "render.range=[0.1, 1]")
		own := picture(t, target, "species.vorticity.initial=0.5", "render.fields=vorticity")
		for _, x := range []int{60, 90, 130} {
			enginetest.Near(t, "the formula", lightness(product.RGBAAt(x, 40)), float64(x)/160*0.75, 0.012)
			enginetest.Near(t, "the logarithm", lightness(decades.RGBAAt(x, 40)), float64(x)/160, 0.012)
			enginetest.Near(t, "a species named vorticity", lightness(own.RGBAAt(x, 40)), 0.5, 0.01)
		}
	})
}

func TestAnIsosurfaceOfAFormulaStatesItsLevel(t *testing.T) {
	scene := []string{"domain.size=[3.2, 3.2, 3.2]", "render.fields='1/hypot(x - 2.4, y - 1.6, z - 2.4)'", "render.view=isosurface", "render.log=true", "render.range=[1, 4]"}
	got := picture(t, enginetest.GPU(t), append(scene, "render.camera=[0, 0]", "render.colormap=viridis")...)
	// The ball has the radius 0.5, and a unit of length takes 31.4 pixels.
	if got.RGBAAt(105, 55) == page.Paper || got.RGBAAt(118, 55) == page.Paper || got.RGBAAt(123, 55) != page.Paper {
		t.Error("the surface is not where the formula is 2")
	}
	if name := (Panel{Painter: painter(t, enginetest.GPU(t), scene...)}).name(); !strings.HasSuffix(name, "surface at 2") {
		t.Errorf("the panel is named %s", name)
	}
}

func TestStreamlinesAndArrowsFollowARotation(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		p := painter(t, target, "fluid.velocity=[1.6 - y, x - 1.6]")
		cur, err := p.current(p.viewport(image.Rect(0, 0, 320, 320)))
		enginetest.Check(t, err)
		radius := func(at page.Point) float64 { return math.Hypot(at.X-160, at.Y-160) }
		circles := 0
		for _, line := range cur.streamlines(20, 1e-3) {
			if first, last := line[0], line[len(line)-1]; radius(first) < 115 {
				circles++
				enginetest.Near(t, "a streamline's radius", radius(line[len(line)/2]), radius(first), 0.5)
				enginetest.Near(t, "the gap in its loop", math.Hypot(last.X-first.X, last.Y-first.Y), 0, 8)
				if (first.X-160)*(line[1].Y-first.Y) > (first.Y-160)*(line[1].X-first.X) {
					t.Error("it runs clockwise")
				}
			}
		}
		enginetest.Near(t, "the number of circles", float64(circles), 5.5, 0.5)
		shafts, _ := cur.arrows(40, 2)
		below := shafts[5*8+4] // at x = 1.8, y = 1
		enginetest.Near(t, "an arrow's length to the right", below[1].X-below[0].X, 0.6*20, 0.1)
		enginetest.Near(t, "and upward", below[0].Y-below[1].Y, 0.2*20, 0.1)
	})
}

func TestSheetsKeepOneScaleAndStayReadable(t *testing.T) {
	cpu := sim.Target{Backend: sim.CPU}
	small, large, thin := painter(t, cpu), painter(t, cpu, "domain.size=[9.6, 6.4]"), painter(t, cpu, "domain.size=[320, 1.6]")
	ranges := Ranges{Fields: []Range{{0, 1}}}
	tiles := small.NewSheet([]Row{small.Row("a", 4), large.Row("b", 4)}, ranges).tiles
	enginetest.Near(t, "the ratio of the widths", float64(tiles[1][0].Dx())/float64(tiles[0][0].Dx()), 3, 0.03)
	enginetest.Near(t, "that of the heights", float64(tiles[1][0].Dy())/float64(tiles[0][0].Dy()), 2, 0.02)
	sheet := thin.NewSheet([]Row{thin.Row("", 4)}, ranges)
	if first := sheet.tiles[0][0]; first.Dy() < 38 || sheet.tiles[0][1].Min.Y < first.Max.Y || sheet.Page.Size.X > 1300 {
		t.Errorf("a thin box has the tiles %v on a page of %v", sheet.tiles, sheet.Page.Size)
	}
}
