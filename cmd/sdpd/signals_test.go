//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/results/output"
)

func startWithOutput(t *testing.T, file *os.File, command ...string) *exec.Cmd {
	t.Helper()
	process := exec.Command(command[0], command[1:]...)
	process.Stdout, process.Stderr = file, file
	enginetest.Check(t, process.Start())
	t.Cleanup(func() { _ = process.Process.Kill() })
	return process
}

// Nobody reads the run's output, as when its terminal or its pager has gone.
func TestWarningSignalsSaveACheckpoint(t *testing.T) {
	reader, gone, err := os.Pipe()
	enginetest.Check(t, err)
	enginetest.Check(t, reader.Close())
	for _, signal := range []syscall.Signal{syscall.SIGHUP, syscall.SIGUSR1, syscall.SIGUSR2, syscall.SIGXCPU, syscall.SIGALRM} {
		out := t.TempDir()
		// The tests themselves may run under nohup.
		process := startWithOutput(t, gone, slices.Concat([]string{"env", "--default-signal=HUP", "sdpd"}, endless(out, "cpu"))...)
		awaitFrames(t, out, 2)
		enginetest.Check(t, process.Process.Signal(signal))
		wantInterrupted(t, out, statusOf(process.Wait()), signal)
	}
	enginetest.Check(t, gone.Close())
}

func TestNohupOutlivesItsTerminal(t *testing.T) {
	out := t.TempDir()
	process := start(t, append([]string{"nohup", "sdpd"}, endless(out, "cpu")...)...)
	awaitFrames(t, out, 2)
	enginetest.Check(t, process.Process.Signal(syscall.SIGHUP))
	frames, err := os.ReadDir(filepath.Join(out, "frames"))
	enginetest.Check(t, err)
	awaitFrames(t, out, len(frames)+3)
	if summary, err := output.ReadSummary(out); err != nil || summary.Status != output.Running {
		t.Errorf("the run is %q: %v", summary.Status, err)
	}
	enginetest.Check(t, process.Process.Signal(syscall.SIGTERM))
	wantInterrupted(t, out, statusOf(process.Wait()), syscall.SIGTERM)
}
