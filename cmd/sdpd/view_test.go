//go:build linux && cgo && !headless

package main

import (
	"bufio"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"sdpd/internal/engine/enginetest"
)

func startDisplay(t *testing.T) {
	t.Helper()
	// A server that resets when xdotool leaves would turn sdpd away meanwhile.
	server := exec.Command("Xvfb", "-displayfd", "1", "-screen", "0", "1024x900x24", "-nolisten", "tcp", "-noreset")
	out, err := server.StdoutPipe()
	enginetest.Check(t, err)
	enginetest.Check(t, server.Start())
	t.Cleanup(func() { _, _ = server.Process.Signal(syscall.SIGTERM), server.Wait() })
	number, err := bufio.NewReader(out).ReadString('\n')
	enginetest.Check(t, err)
	t.Setenv("DISPLAY", ":"+strings.TrimSpace(number))
}

func TestTheWindowObeysKeysAndMouse(t *testing.T) {
	enginetest.GPU(t)
	startDisplay(t)
	t.Chdir(t.TempDir())
	enginetest.Check(t, os.WriteFile("box.toml", []byte(enginetest.Box+"species.C.diffusivity = 0.01\nfluid.kT = 0.01\n"), 0o666))
	process := start(t, "sdpd", "view", "box.toml")
	xdotool := func(args string) string {
		out, _ := exec.Command("xdotool", strings.Fields(args)...).Output() // it fails until there is a window
		return string(out)
	}
	expect := func(actions, title string) {
		t.Helper()
		xdotool(actions)
		waitFor(t, title, func() bool { return strings.Contains(xdotool("search --name ^sdpd: getwindowname"), title) })
	}
	expect("mousemove 400 400", "steps/s")
	expect("mousemove 410 410 key space", "paused")
	expect("key r", "C, t = 0, step 0, paused")
	expect("key period period", "step 2, paused")
	xdotool("key plus Left 0 mousemove 200 200 mousedown 1 mousemove 300 200 mouseup 1")
	expect("key s", "step 3, paused")
	xdotool("key p")
	waitForFile(t, "box-001.png")
	expect("key Tab", "vx, ")
	xdotool("key q")
	enginetest.Check(t, process.Wait())

	file, err := os.Open("box-001.png")
	enginetest.Check(t, err)
	picture, err := png.Decode(file)
	enginetest.Check(t, err)
	enginetest.Check(t, file.Close())
	_, painted, _, _ := picture.At(250, 200).RGBA()
	_, clean, _, _ := picture.At(500, 600).RGBA()
	if painted < 0xa000 || clean > 0x1000 {
		t.Errorf("the green under the brush is %x, and elsewhere %x", painted, clean)
	}
}

// With no EGL driver, the engine takes a hidden window; with no display either, there is no GL.
func TestWithoutEGL(t *testing.T) {
	enginetest.GPU(t)
	t.Setenv("__EGL_VENDOR_LIBRARY_FILENAMES", filepath.Join(t.TempDir(), "none.json"))
	t.Setenv("DISPLAY", "")
	if out, err := exec.Command("sdpd", "check", "so3", "--backend", "gpu").CombinedOutput(); err == nil || !strings.Contains(string(out), "apt-get install") {
		t.Errorf("got %v: %s", err, out)
	}
	if out := mustRun(t, "sdpd", "check", "so3"); !strings.Contains(out, "the CPU engine") {
		t.Error(out)
	}
	startDisplay(t)
	mustRun(t, "sdpd", "compare", "so3")
}
