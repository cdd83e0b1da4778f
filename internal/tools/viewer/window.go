//go:build cgo && !darwin && !headless

package viewer

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"math"
	"os"
	"time"
	"unicode"

	"github.com/go-gl/gl/v4.3-core/gl"
	"github.com/go-gl/glfw/v3.3/glfw"

	"sdpd/host"
	"sdpd/internal/base/desktop"
	"sdpd/internal/results/page"
	"sdpd/internal/results/render"
)

// A window only copies pictures to the screen and passes input on, all on the
// desktop's thread. The simulation has its own context, on its own thread.
type window struct {
	*glfw.Window
	stage    *stage
	scene    scene
	texture  uint32
	showKeys bool
	stale    bool // the screen is behind
	closing  bool
	x, y     float64 // the mouse, in pixels
}

// Show checks a case, opens a window for it, and returns when the user closes the window.
func Show(ctx context.Context, c host.Case, say func(string)) (err error) {
	st, err := newStage(c, say)
	if err != nil {
		return err
	}
	w := &window{stage: st, showKeys: true}
	if err := desktop.Do(w.open); errors.Is(err, desktop.ErrNoDisplay) {
		return fmt.Errorf("%w (DISPLAY=%q); %s", err, os.Getenv("DISPLAY"), useRun)
	} else if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, desktop.Destroy(w.Window)) }()
	if err := st.open(); err != nil {
		return err
	}
	err = desktop.Do(func() error {
		w.fit()(st)
		w.listen()
		return nil
	})
	go st.run()
	for err == nil && !w.closing && ctx.Err() == nil {
		time.Sleep(15 * time.Millisecond)
		err = desktop.Do(w.update)
	}
	err = errors.Join(err, desktop.Do(w.hide))
	st.commands <- nil
	for range st.scenes { // until the stage has ended
	}
	return errors.Join(err, context.Cause(ctx), st.simulation.Close())
}

func (w *window) open() (err error) {
	if w.Window, err = desktop.NewWindow(900, 820, map[glfw.Hint]int{glfw.ContextVersionMajor: 3}); err != nil {
		return err
	}
	w.MakeContextCurrent()
	if err := gl.InitWithProcAddrFunc(glfw.GetProcAddress); err != nil {
		w.Destroy()
		return fmt.Errorf("the window's OpenGL lacks %w", err)
	}
	var framebuffer uint32
	gl.GenTextures(1, &w.texture)
	gl.GenFramebuffers(1, &framebuffer)
	gl.BindTexture(gl.TEXTURE_2D, w.texture)
	gl.BindFramebuffer(gl.READ_FRAMEBUFFER, framebuffer)
	return nil
}

func (w *window) hide() error {
	w.Hide()
	return nil
}

func (w *window) update() error {
	w.closing = w.ShouldClose()
	select {
	case next := <-w.stage.scenes:
		if w.scene.status, w.stale = next.status, true; next.picture != nil {
			w.scene.picture = next.picture
		}
		w.SetTitle("sdpd: " + next.status)
	default:
	}
	if w.stale && w.scene.picture != nil {
		w.stale = false
		w.present()
	}
	return nil
}

// caption is the band below the picture.
func (w *window) caption(width int) *page.Page {
	if w.showKeys {
		return render.Caption(Keys, w.scene.status, width)
	}
	return render.Caption(nil, w.scene.status+"      H: keys", width)
}

// fit gives the picture the room that the caption leaves.
func (w *window) fit() func(*stage) {
	width, height := w.GetFramebufferSize()
	height -= w.caption(width).Size.Y
	return func(st *stage) { st.resize(width, height) }
}

func (w *window) present() {
	shown := w.scene.picture
	size := shown.Bounds().Size()
	caption := w.caption(size.X).Picture()
	picture := image.NewRGBA(image.Rect(0, 0, size.X, size.Y+caption.Rect.Dy()))
	draw.Draw(picture, shown.Bounds(), shown, image.Point{}, draw.Src)
	draw.Draw(picture, caption.Rect.Add(image.Pt(0, size.Y)), caption, image.Point{}, draw.Src)
	width, height := int32(picture.Rect.Dx()), int32(picture.Rect.Dy())
	screenWidth, screenHeight := w.GetFramebufferSize()
	gl.TexImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, width, height, 0, gl.RGBA, gl.UNSIGNED_BYTE, gl.Ptr(picture.Pix))
	gl.FramebufferTexture2D(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, w.texture, 0)
	gl.BlitFramebuffer(0, 0, width, height, 0, int32(screenHeight), int32(screenWidth), 0, gl.COLOR_BUFFER_BIT, gl.NEAREST)
	w.SwapBuffers()
}

// send drops a command if thousands wait already.
func (w *window) send(command func(*stage)) {
	if len(w.stage.commands) < cap(w.stage.commands)-1 {
		w.stage.commands <- command
	}
}

func dragging(right, down float64) func(*stage) { return func(st *stage) { st.drag(right, down) } }
func zooming(clicks float64) func(*stage)       { return func(st *stage) { st.zoom(math.Pow(1.25, clicks)) } }

// Letters go by what they type, so they are the same on every keyboard.
var (
	byLetter = map[rune]func(*stage){
		' ': (*stage).togglePause, '.': (*stage).singleStep, 's': (*stage).singleStep, 'r': (*stage).restart,
		'f': (*stage).nextField, 'v': (*stage).nextView, 'd': (*stage).toggleParticles, 'l': (*stage).nextFlow, 'p': (*stage).screenshot,
		'+': zooming(1), '=': zooming(1), '-': zooming(-1), '0': (*stage).resetView,
	}
	byKey = map[glfw.Key]func(*stage){
		glfw.KeyTab: (*stage).nextField, glfw.KeyLeft: dragging(40, 0), glfw.KeyRight: dragging(-40, 0),
		glfw.KeyUp: dragging(0, 40), glfw.KeyDown: dragging(0, -40),
	}
)

func (w *window) listen() {
	w.SetCharCallback(func(_ *glfw.Window, letter rune) {
		switch letter = unicode.ToLower(letter); {
		case letter == 'q':
			w.SetShouldClose(true)
		case letter == 'h' || letter == '?':
			w.showKeys = !w.showKeys
			w.send(w.fit())
		case byLetter[letter] != nil:
			w.send(byLetter[letter])
		}
	})
	w.SetKeyCallback(func(_ *glfw.Window, key glfw.Key, _ int, action glfw.Action, _ glfw.ModifierKey) {
		if key == glfw.KeyEscape {
			w.SetShouldClose(true)
		} else if action != glfw.Release && byKey[key] != nil {
			w.send(byKey[key])
		}
	})
	w.SetRefreshCallback(func(*glfw.Window) { w.stale = true })
	w.SetScrollCallback(func(_ *glfw.Window, _, up float64) { w.send(zooming(up)) })
	w.SetFramebufferSizeCallback(func(*glfw.Window, int, int) { w.send(w.fit()) })
	w.SetCursorPosCallback(func(_ *glfw.Window, x, y float64) { w.moveMouse(x, y) })
	w.SetMouseButtonCallback(func(*glfw.Window, glfw.MouseButton, glfw.Action, glfw.ModifierKey) { w.useButtons(w.x, w.y) })
}

func (w *window) moveMouse(x, y float64) {
	pixels, _ := w.GetFramebufferSize()
	points, _ := w.GetSize()
	scale := float64(pixels) / float64(max(points, 1))
	w.useButtons(x*scale, y*scale)
}

func (w *window) useButtons(x, y float64) {
	fromX, fromY := w.x, w.y
	if w.x, w.y = x, y; w.GetMouseButton(glfw.MouseButtonLeft) == glfw.Press {
		w.send(func(st *stage) { st.stroke(fromX, fromY, x, y) })
	} else if w.GetMouseButton(glfw.MouseButtonRight) == glfw.Press {
		w.send(dragging(x-fromX, y-fromY))
	}
}
