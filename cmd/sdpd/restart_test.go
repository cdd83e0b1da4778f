//go:build unix

package main

import (
	"flag"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/results/output"
)

var kills = flag.Int("kills", 6, "the number of runs that TestKilledRunsEndWithTheSameBytes kills, on each engine")

func everything(target sim.Target, out string, more ...string) []string {
	return append([]string{"sdpd", "run", "testdata/everything.toml", "--quiet", "--backend", target.Backend, "--out", out,
		"--set", "solids.1.name=post", "--set", measures}, more...)
}

// measures has one of each kind, for testdata/everything.toml.
const measures = "measure={a.mean='A*speed', b={max='pressure', where='y > 3'}, c={probe='β', at=[1, 2.4]}, d={profile='vx', along='y', bins=7, from=0.1}, " +
	"e.force='post', f={torque='y_max', about=[0, 0]}, g={flux='A', through='post'}, h={flux='A', through='x_min'}, i={flux='A', through='y_min'}}"

func start(t *testing.T, command ...string) *exec.Cmd {
	t.Helper()
	process := exec.Command(command[0], command[1:]...)
	enginetest.Check(t, process.Start())
	t.Cleanup(func() { _ = process.Process.Kill() })
	return process
}

func waitFor(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("still waiting for ", what)
		}
	}
}

func waitForFile(t *testing.T, path string) {
	t.Helper()
	waitFor(t, path, func() bool {
		_, err := os.Stat(path)
		return err == nil
	})
}

func TestKilledRunsEndWithTheSameBytes(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		unbroken, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
		mustRun(t, everything(target, t.TempDir())...) // fills the shader cache
		began := time.Now()
		mustRun(t, everything(target, unbroken)...)
		length, runs := time.Since(began), 0
		for killed := 0; killed < *kills; runs++ {
			command := everything(target, t.TempDir(), "--resume", "--set", "output.checkpoint_seconds=0.02")
			for done := false; !done; {
				process := start(t, command...)
				timer := time.AfterFunc(time.Duration(0.8*random.Float64()*float64(length)), func() { _ = process.Process.Kill() })
				if killed >= *kills {
					timer.Stop()
				}
				switch status := statusOf(process.Wait()); status {
				case 0:
					done = true
				case -1:
					killed++
				default:
					t.Fatalf("a resumed run ends with status %d", status)
				}
			}
			sameResults(t, unbroken, command[7])
		}
		t.Logf("%d kills in %d runs", *kills, runs)
	})
}

func TestSignalsSaveACheckpointAndTheFolderIsLocked(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		out := t.TempDir()
		command := everything(sim.Target{Backend: sim.CPU}, out, "--set", "time.end=1000", "--resume")
		process := start(t, command...)
		waitForFile(t, filepath.Join(out, "frames/000001.csv"))
		if text, err := exec.Command(command[0], command[1:]...).CombinedOutput(); statusOf(err) != 2 || !strings.Contains(string(text), "in use") {
			t.Errorf("a second run gives %v: %s", err, text)
		}
		enginetest.Check(t, process.Process.Signal(signal))
		status := statusOf(process.Wait())
		summary, err := output.ReadSummary(out)
		enginetest.Check(t, err)
		if _, err := os.Stat(filepath.Join(out, "checkpoint")); err != nil || status != 128+int(signal) || summary.Status != output.Interrupted {
			t.Errorf("%v gives status %d and %q; %v", signal, status, summary.Status, err)
		}
	}
}

// A limit on the size of files makes writes fail as a full disk does.
func TestAFailedWriteLeavesTheRunResumable(t *testing.T) {
	cpu, unbroken, out := sim.Target{Backend: sim.CPU}, t.TempDir(), t.TempDir()
	mustRun(t, everything(cpu, unbroken)...)
	limited := append([]string{"-c", `ulimit -f 250; exec "$@"`, "-"}, everything(cpu, out, "--set", "output.checkpoint_seconds=0.001")...)
	if text, err := exec.Command("bash", limited...).CombinedOutput(); statusOf(err) != 1 || !strings.Contains(string(text), "cannot write") {
		t.Fatalf("got %v: %s", err, text)
	}
	mustRun(t, everything(cpu, out, "--resume")...)
	sameResults(t, unbroken, out)
}

// These folders are what releases wrote, and must never be made anew. In each, A = 1/(1 + t).
func TestStoredFoldersStillOpen(t *testing.T) {
	for name, want := range map[string]struct {
		scheme     string
		soundSpeed float64 // or 0 for one that rises
		overrides  []string
	}{
		"version1":      {"sdpd", 50, nil},
		"version1-flow": {"sdpd", 8, []string{"--set", "fluid.sound_speed=auto"}},
		"version2":      {"shifted", 0, nil},
	} {
		t.Run(name, func(t *testing.T) {
			enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
				dir := filepath.Join(t.TempDir(), "run")
				enginetest.Check(t, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", name))))
				mustRun(t, "sdpd", "render", dir, "--backend", target.Backend, "--make", "png,series,pattern")
				for _, end := range []string{"time.end=0.15", "time.end=0.2"} {
					mustRun(t, append([]string{"sdpd", "run", filepath.Join(dir, "case.toml"), "--out", dir, "--resume", "--set", end, "--backend", target.Backend}, want.overrides...)...)
				}
				summary, err := output.ReadSummary(dir)
				if enginetest.Check(t, err); summary.Scheme != want.scheme || want.soundSpeed > 0 && summary.SoundSpeed != want.soundSpeed {
					t.Errorf("it goes on with the %s scheme, and a sound speed of %g", summary.Scheme, summary.SoundSpeed)
				}
				series, err := output.ReadSeries(dir)
				enginetest.Check(t, err)
				if len(series.Column("time")) != 5 {
					t.Fatalf("the times are %v", series.Column("time"))
				}
				for row, time := range series.Column("time") {
					enginetest.Near(t, "the time", time, 0.05*float64(row), 1e-12)
					enginetest.Near(t, "the mean of A", series.Column("mean_A")[row], 1/(1+time), 1e-5)
				}
			})
		})
	}
}
