package main

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"sdpd/cases"
	"sdpd/internal/engine/enginetest"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"sdpd": main})
}

// TestScripts runs the commands as a user would. In a script, `status N ARGS` runs
// sdpd and wants that exit status.
func TestScripts(t *testing.T) {
	enginetest.GPU(t)
	testdata, err := filepath.Abs("testdata")
	enginetest.Check(t, err)
	cache, err := os.UserCacheDir()
	enginetest.Check(t, err)
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, "SDPD_GL_DEBUG=1", "TESTDATA="+testdata, "XDG_CACHE_HOME="+cache)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": func(ts *testscript.TestScript, _ bool, args []string) {
				if got := statusOf(ts.Exec("sdpd", args[1:]...)); strconv.Itoa(got) != args[0] {
					ts.Fatalf("the status is %d, want %s", got, args[0])
				}
			},
		},
	})
}

func statusOf(err error) int {
	if exit := new(*exec.ExitError); errors.As(err, exit) {
		return (*exit).ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

func mustRun(t *testing.T, command ...string) string {
	t.Helper()
	out, err := exec.Command(command[0], command[1:]...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", command, err, out)
	}
	return string(out)
}

// sameResults compares two folders, but for what tells of wall time.
func sameResults(t *testing.T, want, got string) {
	t.Helper()
	for _, dirs := range [][2]string{{want, got}, {got, want}} {
		enginetest.Check(t, fs.WalkDir(os.DirFS(dirs[0]), ".", func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || name == "run.json" || name == "checkpoint" || name == "case.toml" {
				return err
			}
			a, errA := os.ReadFile(filepath.Join(dirs[0], name))
			b, errB := os.ReadFile(filepath.Join(dirs[1], name))
			if !bytes.Equal(a, b) {
				t.Errorf("%s differs", name)
			}
			return errors.Join(errA, errB)
		}))
	}
}

func TestBuiltInCasesPassTheirCheck(t *testing.T) {
	for _, name := range cases.Names() {
		if out := mustRun(t, "sdpd", "check", name, "--backend", "cpu"); strings.Contains(out, "warning") {
			t.Error(out)
		}
	}
}

// Every block of TOML in the docs that has a domain is a whole case.
func TestTheDocsCasesRun(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	enginetest.Check(t, err)
	found := 0
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		enginetest.Check(t, err)
		for _, block := range strings.Split(string(text), "```toml\n")[1:] {
			if block, _, _ = strings.Cut(block, "```"); strings.Contains(block, "[domain]") {
				path := filepath.Join(t.TempDir(), "example.toml")
				enginetest.Check(t, os.WriteFile(path, []byte(block), 0o666))
				mustRun(t, "sdpd", "run", path, "--out", path+".out", "--backend", "cpu",
					"--set", "time.end=0.1", "--set", "output.every=0.1", "--set", "output.series_every=0.05")
				found++
			}
		}
	}
	if found < 3 {
		t.Errorf("the docs have %d cases", found)
	}
}
