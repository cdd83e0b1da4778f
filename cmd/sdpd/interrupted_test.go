package main

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/results/output"
)

// endless is a run that saves no checkpoint unless it is stopped.
func endless(out, backend string) []string {
	return []string{"run", "testdata/everything.toml", "--backend", backend, "--out", out, "--set", "time.end=1000", "--set", "output.formats=[csv]"}
}

func awaitFrames(t *testing.T, out string, count int) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		if frames, _ := os.ReadDir(filepath.Join(out, "frames")); len(frames) >= count {
			return
		}
	}
	t.Fatalf("the run has not made %d frames", count)
}

func wantInterrupted(t *testing.T, out string, status int, signal syscall.Signal) {
	t.Helper()
	summary, err := output.ReadSummary(out)
	enginetest.Check(t, err)
	if _, err := os.Stat(filepath.Join(out, output.CheckpointFile)); err != nil || status != 128+int(signal) || summary.Status != output.Interrupted {
		t.Errorf("%v gives status %d and %q; %v", signal, status, summary.Status, err)
	}
}
