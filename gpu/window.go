//go:build cgo && !darwin && !headless

package gpu

import (
	"fmt"

	"github.com/go-gl/glfw/v3.3/glfw"

	"sdpd/internal/base/desktop"
)

func hiddenWindow() (surface, error) { return surface{makeCurrent: makeWindowCurrent}, nil }

// makeWindowCurrent takes only the context. The window stays with the desktop's thread.
func makeWindowCurrent(debug bool) (release func(), err error) {
	var window *glfw.Window
	if err := desktop.Do(func() error {
		window, err = newHiddenWindow(debug)
		return err
	}); err != nil {
		return nil, fmt.Errorf("a hidden window gives no OpenGL 4.3 context: %w", err)
	}
	window.MakeContextCurrent()
	release = func() {
		glfw.DetachCurrentContext()
		_ = desktop.Destroy(window) // nothing depends on it any more
	}
	if err := loadFunctions(glfw.GetProcAddress); err != nil {
		release()
		return nil, err
	}
	return release, nil
}

// GLFW asks for robust access along with word of resets. A driver may know the request and still refuse it.
func newHiddenWindow(debug bool) (window *glfw.Window, err error) {
	hints := map[glfw.Hint]int{
		glfw.Visible: glfw.False, glfw.ContextVersionMajor: 4, glfw.ContextVersionMinor: 3, glfw.OpenGLProfile: glfw.OpenGLCoreProfile,
	}
	if debug {
		hints[glfw.OpenGLDebugContext] = glfw.True
	}
	for _, hints[glfw.ContextRobustness] = range []int{glfw.LoseContextOnReset, glfw.NoRobustness} {
		if window, err = desktop.NewWindow(1, 1, hints); err == nil {
			break
		}
	}
	return window, err
}
