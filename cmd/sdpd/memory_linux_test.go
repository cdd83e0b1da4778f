package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestARunBeyondAUlimitIsRefusedPlainly(t *testing.T) {
	const gibibyte = "1048576"
	for _, c := range []struct{ limit, side, want string }{
		{"-v $((4*" + gibibyte + "))", "800", "ulimit -v leaves"},
		{"-d " + gibibyte, "400", "ulimit -d leaves"},
		{"-v " + gibibyte, "10", "ulimit -v allows 1024 MiB of memory"},
		{"-v $((8*" + gibibyte + "))", "10", "Done"},
	} {
		out := filepath.Join(t.TempDir(), "out")
		text, err := exec.Command("bash", "-c", "ulimit "+c.limit+`; GOMAXPROCS=2 exec "$@"`, "-",
			"sdpd", "run", "turing", "--backend", "cpu", "--out", out, "--set", "parameters.L="+c.side, "--set", "time.end=0.01").CombinedOutput()
		written, _ := filepath.Glob(out)
		if refused := statusOf(err) == 2 && written == nil && strings.Count(string(text), "\n") == 1; !strings.Contains(string(text), c.want) || refused == (c.want == "Done") {
			t.Errorf("ulimit %s gives %v: %.500s", c.limit, err, text)
		}
	}
}
