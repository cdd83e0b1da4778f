package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sdpd/internal/base/gltrace"
	"sdpd/internal/engine/enginetest"
)

func TestTheDoctorsStatusTellsOfAFailure(t *testing.T) {
	enginetest.GPU(t)
	report, err := os.Create(filepath.Join(t.TempDir(), "report"))
	enginetest.Check(t, err)
	defer func(before *os.File) { os.Stdout = before }(os.Stdout)
	os.Stdout = report

	sound := run([]string{"doctor", "stiff"})
	trace := gltrace.Start(func(c gltrace.Call) bool { return c.Kind == gltrace.Dispatch })
	broken := run([]string{"doctor", "stiff"})
	trace.Stop()

	enginetest.Check(t, report.Close())
	text, err := os.ReadFile(report.Name())
	enginetest.Check(t, err)
	_, second, _ := strings.Cut(string(text), "Verdict: passed")
	if sound != 0 || broken != statusFailed || !strings.Contains(second, "context was lost") || !strings.Contains(second, "Verdict: FAILED (stiff)") {
		t.Errorf("the statuses are %d and %d, with\n%s", sound, broken, text)
	}
}
