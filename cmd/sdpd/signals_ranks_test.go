//go:build ranks

package main

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"sdpd/internal/engine/enginetest"
)

func TestRanksSaveWhenMpirunIsWarned(t *testing.T) {
	out := t.TempDir()
	mpirun := start(t, onRanks(t, "2", endless(out, "gpu")...)...)
	awaitFrames(t, out, 2)
	enginetest.Check(t, mpirun.Process.Signal(syscall.SIGUSR1))
	wantInterrupted(t, out, statusOf(mpirun.Wait()), syscall.SIGUSR1)
}

// A batch system signals each rank itself. UCX, which Open MPI loads, would keep SIGHUP.
func TestRanksSaveWhenEachIsSignalled(t *testing.T) {
	out, ids := t.TempDir(), filepath.Join(t.TempDir(), "ids")
	command := onRanks(t, "2", endless(out, "gpu")...)
	program := slices.Index(command, os.Getenv("SDPD_MPI"))
	mpirun := start(t, slices.Insert(command, program, "sh", "-c", `echo $$ >>"$0"; exec env --default-signal=HUP "$@"`, ids)...)
	awaitFrames(t, out, 2)
	text, err := os.ReadFile(ids)
	enginetest.Check(t, err)
	for word := range strings.FieldsSeq(string(text)) {
		id, err := strconv.Atoi(word)
		enginetest.Check(t, err)
		enginetest.Check(t, syscall.Kill(id, syscall.SIGHUP))
	}
	wantInterrupted(t, out, statusOf(mpirun.Wait()), syscall.SIGHUP)
}
