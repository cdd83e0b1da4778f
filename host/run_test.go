package host

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
)

func TestAFolderHoldsWhatASimulationGives(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		c := caseOn(target, decay, "fluid.kT=0.01", "species.A.initial=x", "time.end=0.1", "output.every=0.05", "output.series_every=0.02", "render.size=[90, 70]")
		ctx, cancel := context.WithCancel(t.Context())
		o := RunOptions{Out: t.TempDir(), Resume: true, Progress: func(Progress) { cancel() }}
		if summary, err := c.Run(ctx, o); !errors.Is(err, context.Canceled) || summary.Status != "interrupted" {
			t.Fatalf("a stopped run is %s: %v", summary.Status, err)
		}
		s := start(t, c)
		enginetest.Check(t, s.Restore(o.Out))
		advance(t, s, 0.1)
		restored := read(t, s.Field, "vx")
		summary, err := c.Run(t.Context(), o)
		enginetest.Check(t, err)

		folder, err := Open(summary.Out, Options{Backend: target.Backend})
		enginetest.Check(t, err)
		if stored, err := folder.Summary(); err != nil || !reflect.DeepEqual(stored, summary) || stored.SoundSpeed != 50 || stored.Scheme != "sdpd" {
			t.Errorf("run.json has %+v, and Run gave %+v; %v", stored, summary, err)
		}
		s = start(t, c)
		advance(t, s, 0.1)
		if series, err := folder.Series(); err != nil || !reflect.DeepEqual(series, s.Series()) {
			t.Errorf("series.csv has %v, and the simulation %v; %v", series, s.Series(), err)
		}
		last, err := folder.Frame(2)
		enginetest.Check(t, err)
		for _, name := range append(s.Fields(), "speed", "pressure") {
			if !slices.Equal(read(t, last.Field, name), read(t, s.Field, name)) {
				t.Errorf("%s differs", name)
			}
		}
		if !slices.Equal(restored, read(t, last.Field, "vx")) || !slices.Equal(folder.Times(), []float64{0, 0.05, 0.1}) {
			t.Errorf("the restored simulation differs, or the times %v", folder.Times())
		}
		saved, errSaved := folder.Draw(2)
		live, errLive := s.Draw()
		if enginetest.Check(t, errors.Join(errSaved, errLive)); !reflect.DeepEqual(saved, live) {
			t.Error("the pictures differ")
		}
		_, err = folder.Frame(3)
		refused(t, err, "no frame 3")
		_, err = c.Run(t.Context(), RunOptions{Out: o.Out})
		refused(t, err, "holds a run")
	})
}

func TestWarningsReachEveryCaller(t *testing.T) {
	c := caseOn(sim.Target{Backend: sim.CPU}, decay, "parameters.u=20", "fluid.velocity=[u, 0]", "time.end=0.01")
	want, err := c.Check()
	if enginetest.Check(t, err); len(want) == 0 {
		t.Fatal("a flow at Mach 0.4 gives no warning")
	}
	var heard []string
	o := RunOptions{Out: filepath.Join(t.TempDir(), "out"), DryRun: true, Warn: func(text string) { heard = append(heard, text) }}
	_, err = c.Run(t.Context(), o)
	if _, missing := os.Stat(o.Out); err != nil || missing == nil {
		t.Fatalf("a dry run fails, or writes: %v", err)
	}
	o.DryRun = false
	summary, err := c.Run(t.Context(), o)
	enginetest.Check(t, err)
	s := start(t, c)
	enginetest.Check(t, s.SetParameter("k", 2))
	for who, got := range map[string][]string{"Warn": heard, "the summary": summary.Warnings, "a simulation": s.Warnings()} {
		if !slices.Equal(got, want) {
			t.Errorf("%s has %q, want %q", who, got, want)
		}
	}
	c.Set[0] = "parameters.u=0"
	s = start(t, c)
	if fill(t, s, "vx", 20); !slices.Equal(s.Warnings(), want) {
		t.Errorf("written velocities give %q, want %q", s.Warnings(), want)
	}
}

// A sudden start against a wall raises the sound speed, and each frame keeps the pressure that it had.
func TestSavedPressuresHaveTheSoundSpeedOfTheirTime(t *testing.T) {
	c := caseOn(sim.Target{Backend: sim.CPU}, decay, "fluid={viscosity=0.01, sound_speed='auto', velocity=[0, 1]}",
		"boundary={y_min={type='wall'}, y_max={type='wall'}}", "time.end=0.4", "output={every=0.05, formats=['csv']}")
	summary, err := c.Run(t.Context(), RunOptions{Out: t.TempDir()})
	enginetest.Check(t, err)
	folder, err := Open(summary.Out, Options{})
	enginetest.Check(t, err)
	s := start(t, c)
	for i, time := range folder.Times() {
		advance(t, s, time)
		saved, err := folder.Frame(i)
		if enginetest.Check(t, err); !slices.Equal(read(t, saved.Field, "pressure"), read(t, s.Field, "pressure")) {
			t.Errorf("the pressure differs at t = %g", time)
		}
	}
	if summary.SoundSpeed <= 10 {
		t.Errorf("the sound speed is still %g", summary.SoundSpeed)
	}
}
