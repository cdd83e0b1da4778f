package safefile

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestHeldFilesAreWaitedFor(t *testing.T) {
	replace := func(path string) error { return WriteBytes(path, []byte("new")) }
	for name, c := range map[string]struct {
		held   string
		change func(path string) error
		want   string
	}{
		"replacing":                {"file", replace, "new"},
		"an earlier, partial file": {"file" + Partial, replace, "new"},
		"removing":                 {"file", Remove, ""},
	} {
		t.Run(name, func(t *testing.T) {
			dir, err := os.MkdirTemp("", "held") // t.TempDir would fail, since Wine 8 cannot do RemoveAll
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = os.RemoveAll(dir) }()
			holder, err := os.Create(filepath.Join(dir, c.held))
			if err != nil {
				t.Fatal(err)
			}
			if os.Remove(holder.Name()) == nil {
				t.Fatal("an open file is not held")
			}
			time.AfterFunc(200*time.Millisecond, func() { _ = holder.Close() })
			if err := c.change(filepath.Join(dir, "file")); err != nil {
				t.Fatal(err)
			}
			if got, err := os.ReadFile(filepath.Join(dir, "file")); string(got) != c.want || (err != nil) != (c.want == "") {
				t.Errorf("got %q, %v", got, err)
			}
		})
	}
}
