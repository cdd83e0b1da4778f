//go:build cgo && linux

package gpu

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-gl/gl/v4.3-core/gl"
)

func TestContextsAreRobust(t *testing.T) {
	const robustAccess = 4 // CONTEXT_FLAG_ROBUST_ACCESS_BIT
	c := open(t)
	var flags, strategy int32
	if err := c.await(func(*driver) {
		gl.GetIntegerv(gl.CONTEXT_FLAGS, &flags)
		gl.GetIntegerv(gl.RESET_NOTIFICATION_STRATEGY, &strategy)
	}); err != nil || c.Close() != nil || flags&robustAccess == 0 || strategy != gl.LOSE_CONTEXT_ON_RESET {
		t.Errorf("the flags are %#x and the strategy %#x; %v", flags, strategy, err)
	}
}

// A driver may move a buffer to the host only if the host has a right to read it.
func TestWorkingBuffersAreImmutableAndCannotBeMapped(t *testing.T) {
	c := open(t)
	b := c.NewBuffer("a", 8)
	var immutable, flags int32
	if err := c.await(func(d *driver) {
		d.bindForTransfer(b)
		gl.GetBufferParameteriv(gl.COPY_WRITE_BUFFER, gl.BUFFER_IMMUTABLE_STORAGE, &immutable)
		gl.GetBufferParameteriv(gl.COPY_WRITE_BUFFER, gl.BUFFER_STORAGE_FLAGS, &flags)
	}); err != nil || c.Close() != nil || immutable != gl.TRUE || flags != gl.DYNAMIC_STORAGE_BIT {
		t.Errorf("immutable is %d, and the flags are %#x; %v", immutable, flags, err)
	}
}

// The test starts itself with testdata/cards.c as its libEGL.
func TestOnlyAllottedCardsAreOpened(t *testing.T) {
	if os.Getenv("CUDA_ORDINALS") != "" {
		devices, err := Devices()
		fmt.Print("gives")
		for _, d := range devices {
			fmt.Print(" ", d.Name)
		}
		fmt.Println(";", err)
		return
	}
	if err := open(t).Close(); err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	realEGL, _ := exec.Command("gcc", "-print-file-name=libEGL.so.1").Output() // or else the next call fails
	if out, err := exec.Command("gcc", "-shared", "-fPIC", fmt.Sprintf("-DREAL_EGL=%q", strings.TrimSpace(string(realEGL))),
		"-o", filepath.Join(dir, "libEGL.so.1"), "testdata/cards.c", "-ldl").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	clean := slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.Contains(variable, "_VISIBLE_DEVICES=") })
	for variables, want := range map[string]string{
		"CUDA_ORDINALS=012":                          "card0 card1 card2 llvmpipe gives card0 card1 card2 llvmpipe;",
		"CUDA_ORDINALS=1-0 CUDA_VISIBLE_DEVICES=1,2": "card2 card0 llvmpipe gives card2 card0 llvmpipe;",
		"CUDA_ORDINALS=--- CUDA_VISIBLE_DEVICES=":    "llvmpipe gives llvmpipe;",
		"CUDA_ORDINALS=--- CUDA_VISIBLE_DEVICES=1":   `gives; CUDA_VISIBLE_DEVICES="1" names none of the 3 cards`,

		"CUDA_ORDINALS=--- CUDA_VISIBLE_DEVICES=GPU-10111213-1415-1617-1819-1a1b1c1d1e1f": "card1 llvmpipe gives card1 llvmpipe;",
	} {
		self := exec.Command(os.Args[0], "-test.run", t.Name())
		self.Env = slices.Concat(clean, strings.Fields(variables), []string{"LD_LIBRARY_PATH=" + dir})
		if out, err := self.CombinedOutput(); err != nil || !strings.HasPrefix(string(out), want) {
			t.Errorf("%s: got %v: %s", variables, err, out)
		}
	}
}
