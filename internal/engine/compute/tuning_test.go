package compute

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"sdpd/gpu"
)

// shortTrial has no time to try anything, and so keeps its guess.
func shortTrial(t *testing.T, moving bool) trial {
	t.Helper()
	if os.Getenv("SDPD_SKIP_GPU") == "1" {
		t.Skip("SDPD_SKIP_GPU is set")
	}
	devices, err := gpu.Devices()
	if err != nil {
		t.Fatal(err)
	}
	devices[0].Software = false // a card's guess compiles soonest
	return trial{device: devices[0], dim: 2, moving: moving, sites: 16}
}

func setCacheFolder(t *testing.T, path string) {
	t.Helper()
	for _, variable := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(variable, path)
	}
}

func TestATrialIsRememberedAndItsFileMayBeLost(t *testing.T) {
	short := shortTrial(t, true)
	expect := func(origin string, tile int) (path string) {
		t.Helper()
		got, said := short.readOrRun()
		if !strings.HasPrefix(said, origin) || got.Tile != tile || got.Invocations == 0 {
			t.Fatalf("got %+v, %s; want tile %d, %s", got, said, tile, origin)
		}
		_, path, _ = strings.Cut(said, "kept in ")
		return path
	}
	put := func(path, text string) {
		t.Helper()
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	setCacheFolder(t, t.TempDir())
	path := expect("by a trial, now", 1)
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	stored := strings.Replace(string(text), `"tile": 1`, `"tile": 4`, 1)
	put(path, stored)
	expect("by an earlier trial", 4)

	for _, damaged := range []string{
		"", "null", stored[:len(stored)/2], strings.Replace(stored, `"tile": 4`, `"tile": 0`, 1), strings.Replace(stored, "2D", "3D", 1),
	} {
		put(path, damaged)
		if _, ok := short.read(path); ok {
			t.Errorf("%q was taken", damaged)
		}
	}
	var jobs sync.WaitGroup
	for range 3 {
		jobs.Go(func() {
			if got, said := short.readOrRun(); got.Tile != 1 || strings.Contains(said, "failed") {
				t.Errorf("a job among others got %+v, %s", got, said)
			}
		})
	}
	jobs.Wait()
	expect("by an earlier trial", 1)

	setCacheFolder(t, filepath.Join(path, "below a file"))
	expect("by a trial that could not be kept", 1)
}

func TestATrialComparesTrueResults(t *testing.T) {
	for _, moving := range []bool{true, false} {
		c, err := shortTrial(t, moving).open()
		if err != nil {
			t.Fatal(err)
		}
		other := c.tuning
		other.Tile, other.Blocks, other.GroupSize, other.StencilGroupSize = 2, true, 64, 32
		before := c.readWords(c.species.buffer, 0, c.end*c.species.words)
		first, second := c.enter(c.tuning).result, c.enter(other).result
		if !slices.Equal(first, second) || slices.Equal(first, before) || slices.Max(first) == slices.Min(first) {
			t.Errorf("moving: %t: the results differ, or are trivial", moving)
		}
		if err := c.Close(); err != nil {
			t.Error(err)
		}
	}
}
