package main

import (
	"os"
	"syscall"
	"testing"

	"golang.org/x/sys/windows"

	"sdpd/internal/engine/enginetest"
)

// Windows tells a program that its console is closing by running CtrlRoutine on a
// new thread. It ends the program when that returns.
func TestAClosedConsoleSavesACheckpoint(t *testing.T) {
	routine := windows.NewLazySystemDLL("kernel32.dll").NewProc("CtrlRoutine")
	enginetest.Check(t, routine.Find())
	out, err := os.MkdirTemp("", "console") // t.TempDir would fail, since Wine 8 cannot do RemoveAll
	enginetest.Check(t, err)
	defer func() { _ = os.RemoveAll(out) }()
	status := make(chan int)
	go func() { status <- run(endless(out, "cpu")) }()
	awaitFrames(t, out, 2)
	go func() {
		_, _, _ = routine.Call(windows.CTRL_CLOSE_EVENT)
		status <- -1
	}()
	wantInterrupted(t, out, <-status, syscall.SIGTERM)
}
