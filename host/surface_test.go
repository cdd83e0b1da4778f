package host

import (
	"context"
	"image"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
)

// fading has S = x exp(-k t) on the lower wall, and a post of area 2 pi.
const fading = `
domain = { size = [4, 4], spacing = 0.2 }
parameters.k = 1
species = { A = { diffusivity = 1 }, S = { on = "y_min", initial = "x" }, R = { on = "post", initial = 2 } }
reactions = [{ equation = "S -> A", k = "k" }]
boundary = { y_min.type = "wall", y_max.type = "wall" }
solids = [{ name = "post", distance = "hypot(x - 2.03, y - 2.2) - 1" }]
measure = { R = { integral = "R" }, S = { profile = "S", along = "x", bins = 4, from = 1 } }
time.end = 1
output = { every = 0.5, series_every = 0.5 }
render = { fields = ["S"], bare = true, size = [80, 80], colormap = "gray", range = [0, 2] }
`

func column(t *testing.T, s *Series, name string) []float64 {
	t.Helper()
	values, err := s.Column(name)
	enginetest.Check(t, err)
	return values
}

func TestSurfaceSpeciesInAFolder(t *testing.T) {
	c, dir := caseOn(sim.Target{Backend: sim.CPU}, fading), t.TempDir()
	_, err := c.Run(context.Background(), RunOptions{Out: dir})
	enginetest.Check(t, err)
	folder, err := Open(dir, c.Options)
	enginetest.Check(t, err)
	series, err := folder.Series()
	enginetest.Check(t, err)
	enginetest.Near(t, "the mean of S", column(t, series, "mean_S")[2], 2/math.E, 1e-5)
	enginetest.Near(t, "the amount of R", column(t, series, "R")[2], 4*math.Pi, 0.02)
	profile, err := folder.Profile("S")
	enginetest.Check(t, err)
	enginetest.Near(t, "the profile's last bin", column(t, profile, "S")[3], 3.5/math.E, 1e-5)

	frame, err := folder.Frame(2)
	enginetest.Check(t, err)
	values, err := frame.Field("S")
	enginetest.Check(t, err)
	x, y := column(t, frame.Surface(), "x"), column(t, frame.Surface(), "y")
	for patch, value := range values {
		if y[patch] == 0 {
			enginetest.Near(t, "S", value, x[patch]/math.E, 1e-5)
		} else if !math.IsNaN(value) {
			t.Fatalf("S is %g on the post", value)
		}
	}
	grid, err := frame.Grid("S")
	enginetest.Check(t, err)
	if enginetest.Near(t, "S on the grid", grid.At(5, 0, 0), 1.1/math.E, 1e-5); !math.IsNaN(grid.At(5, 1, 0)) {
		t.Error("S shows away from its wall")
	}

	shade := func(picture image.Image, x, y int) float64 {
		red, _, _, _ := picture.At(x, y).RGBA()
		return float64(red) / 0xffff
	}
	first, err := folder.Draw(0)
	enginetest.Check(t, err)
	last, err := folder.Draw(2)
	enginetest.Check(t, err)
	enginetest.Near(t, "the first shade at x = 1.6", shade(first, 32, 78), 0.8, 0.05)
	enginetest.Near(t, "the last", shade(last, 32, 78), 0.8/math.E, 0.05)

	table := filepath.Join(dir, "frames", "000001.surface.csv")
	text, err := os.ReadFile(table)
	enginetest.Check(t, err)
	enginetest.Check(t, os.WriteFile(table, text[:len(text)/2], 0o666))
	if _, err := folder.Frame(1); err == nil {
		t.Error("half a table is read")
	}
}

func TestSurfaceSpeciesOutlastChanges(t *testing.T) {
	c := caseOn(sim.Target{Backend: sim.CPU}, fading)
	s, err := c.Start()
	enginetest.Check(t, err)
	defer func() { enginetest.Check(t, s.Close()) }()
	values, err := s.Field("S")
	enginetest.Check(t, err)
	if s.SetField("S", values[1:]) == nil {
		t.Error("too few values are taken")
	}
	enginetest.Check(t, s.SetField("S", slices.Repeat([]float64{3}, len(values))))
	enginetest.Check(t, s.AdvanceTo(0.5))
	enginetest.Check(t, s.SetParameter("k", 3))
	enginetest.Check(t, s.AdvanceTo(1))
	means := column(t, s.Series(), "mean_S")
	enginetest.Near(t, "the mean of S", means[len(means)-1], 3*math.Exp(-2), 1e-5)

	path := filepath.Join(t.TempDir(), "state")
	enginetest.Check(t, s.Save(path))
	next, err := caseOn(sim.Target{Backend: sim.CPU}, fading, "start.state="+path).Start()
	enginetest.Check(t, err)
	if got := column(t, next.Series(), "mean_S"); !reflect.DeepEqual(got, means[len(means)-1:]) {
		t.Errorf("a case from that state starts with %v", got)
	}
	enginetest.Check(t, next.Close())
	if _, err := caseOn(sim.Target{Backend: sim.CPU}, fading, "start.state="+path, "species.S.on=y_max").Start(); err == nil {
		t.Error("a state with S on another wall is taken")
	}
}
