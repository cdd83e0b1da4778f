package host

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
)

// A wall feeds 3 per area, so the total of A is 6 t.
const fed = `
domain = { size = [2, 2], spacing = 0.2 }
species.A.diffusivity = 1
boundary = { y_min = { type = "wall", flux.A = 3 }, y_max.type = "wall" }
measure = { fed = { flux = "A", through = "y_min" }, mean = { profile = "A", along = "x", bins = 2, from = 0.6 } }
time = { end = 1, step = 0.01 }
output = { every = 0.5, series_every = 0.2, formats = [] }
`

func TestMeasuresAreTheSameInAFolderAndAfterARestore(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		c, out, state := caseOn(target, fed), t.TempDir(), filepath.Join(t.TempDir(), "state")
		_, err := c.Run(t.Context(), RunOptions{Out: out})
		enginetest.Check(t, err)
		folder, err := Open(out, c.Options)
		enginetest.Check(t, err)
		want, err := folder.Profile("mean")
		enginetest.Check(t, err)
		enginetest.Near(t, "the mean over t = 0.6, 0.8 and 1", want.table.Column("mean")[1], 6*0.8/4, 1e-6)

		s, err := c.Start()
		enginetest.Check(t, err)
		t.Cleanup(func() { enginetest.Check(t, s.Close()) })
		enginetest.Check(t, s.Advance(context.Background(), 0.7, nil))
		enginetest.Check(t, errors.Join(s.Save(state), s.Step(5), s.Restore(state), s.Advance(context.Background(), 1, nil)))
		got, err := s.Profile("mean")
		if enginetest.Check(t, err); !reflect.DeepEqual(got.Names(), []string{"x", "mean"}) || !reflect.DeepEqual(got.table.Column("x"), []float64{0.5, 1.5}) {
			t.Errorf("got %v, want %v", got, want)
		}
		enginetest.Near(t, "the restored profile", got.table.Column("mean")[1], want.table.Column("mean")[1], 1e-6)
		for _, flux := range s.Series().table.Column("fed") {
			enginetest.Near(t, "the flux", flux, 6, 1e-5)
		}
		if _, err := s.Profile("fed"); err == nil {
			t.Error("a flux passes for a profile")
		}
	})
}

func TestOnlyARunsOwnProfilesAreReplaced(t *testing.T) {
	out := t.TempDir()
	run := func(set ...string) error {
		_, err := caseOn(sim.Target{Backend: sim.CPU}, fed, set...).Run(t.Context(), RunOptions{Out: out, Overwrite: true})
		return err
	}
	enginetest.Check(t, errors.Join(run(), run("measure={}")))
	path := filepath.Join(out, "profiles", "mean.csv")
	if _, err := os.Stat(path); err == nil {
		t.Error("an earlier run's profile is left")
	}
	if enginetest.Check(t, os.WriteFile(path, []byte("mine"), 0o666)); run() == nil {
		t.Error("a user's file is replaced")
	}
}
