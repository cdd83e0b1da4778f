//go:build !cgo || darwin || headless

package gpu

import (
	"errors"
	"runtime"
)

func hiddenWindow() (surface, error) {
	if runtime.GOOS == "darwin" {
		return surface{}, errors.New("macOS stops at OpenGL 4.1")
	}
	return surface{}, errors.New("this build has no window system, and without cgo no OpenGL at all")
}
