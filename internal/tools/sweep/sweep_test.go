package sweep

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sdpd/host"
	"sdpd/internal/engine/enginetest"
)

func small(t *testing.T) *Sweep {
	t.Helper()
	s := &Sweep{
		Case: "so3", Out: t.TempDir(), Engines: []host.Options{{Backend: "cpu"}}, Shards: 1,
		Overrides: []string{"domain.size=[2, 2]", "output.formats=[]"}, Report: func(string, error) {}, Warn: func(string, string) {},
	}
	enginetest.Check(t, s.Vary([]string{"time.end=1,2"}))
	return s
}

func expectRefusal(t *testing.T, s *Sweep, want string) {
	t.Helper()
	if err := s.Check(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestAUsersFilesAreNeitherReplacedNorRead(t *testing.T) {
	s := small(t)
	own := filepath.Join(s.Out, "results.csv")
	enginetest.Check(t, os.WriteFile(own, []byte("a,b\nsome,words\n"), 0o666))
	expectRefusal(t, s, "results.csv is in the way")

	notes := filepath.Join(s.dir(s.runs[0]), "profiles", "notes.csv")
	enginetest.Check(t, os.MkdirAll(filepath.Dir(notes), 0o777))
	enginetest.Check(t, os.Rename(own, notes))
	if failed := s.Run(t.Context()); failed > 0 {
		t.Fatalf("%d runs failed", failed)
	}
	enginetest.Check(t, s.Summarise(t.Context()))
	s.Resume = true
	enginetest.Check(t, s.Check(t.Context()))
}

func TestTimesLieWithinTheLongestRun(t *testing.T) {
	s := small(t)
	s.Times = []float64{2}
	enginetest.Check(t, s.Check(t.Context()))
	s.Times = []float64{3}
	expectRefusal(t, s, "from 0 to 2")
}
