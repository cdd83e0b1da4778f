//go:build cgo && !darwin && !headless

package viewer

import (
	"errors"
	"fmt"
	"image"
	"slices"
	"time"

	"sdpd/host"
	"sdpd/internal/input/casefile"
)

// A stage runs the simulation and draws it, on a goroutine of its own, so that
// the window answers however slow a step is.
type stage struct {
	origin     host.Case
	settings   *casefile.Case
	simulation *host.Simulation
	view       casefile.Render
	warned     []string
	say        func(message string)

	paused  bool
	batch   int // steps between pictures
	rate    float64
	strokes [][3]float64 // of the brush, not yet applied
	brush   float64
	err     error // stops the steps, but not the window

	commands chan func(*stage)
	scenes   chan scene
}

// A scene is a picture, and what the window says of it.
type scene struct {
	picture image.Image
	status  string
}

// newStage finds any bad input, and starts no engine.
func newStage(c host.Case, say func(string)) (*stage, error) {
	source, err := casefile.NewSource(c.Path, c.Text)
	if err != nil {
		return nil, err
	}
	c.Text = source.Text() // a restart then shows the same case, whatever has become of its file
	settings, err := source.Read(c.Set)
	if err == nil {
		_, err = c.Check()
	}
	if err != nil {
		return nil, err
	}
	st := &stage{
		origin: c, settings: settings, view: settings.Render, say: say, batch: 1,
		commands: make(chan func(*stage), 4096), scenes: make(chan scene, 1),
	}
	st.view.Fields = st.view.Fields[:1]
	return st, nil
}

// open starts the simulation, and refuses a view that its engine cannot draw.
func (st *stage) open() (err error) {
	if st.simulation, err = st.origin.Start(); err != nil {
		return err
	}
	st.say(fmt.Sprintf("Running %s on %s", st.settings.Name, st.simulation.Engine()))
	if err = st.tryView(st.view.View); err != nil {
		return errors.Join(err, st.simulation.Close())
	}
	return nil
}

// tryView draws a picture too small to cost anything.
func (st *stage) tryView(kind string) error {
	view := st.view
	view.View, view.Size = kind, &[2]int{16, 16}
	_, err := st.simulation.Draw(st.overridesOf(view)...)
	return err
}

// overridesOf gives the keys of [render] that the window controls.
func (st *stage) overridesOf(view casefile.Render) (overrides []string) {
	set := func(key, format string, args ...any) {
		overrides = append(overrides, "render."+key+"="+fmt.Sprintf(format, args...))
	}
	set("fields", "[%q]", view.Fields[0])
	set("bare", "false")
	if view.View != casefile.SliceView {
		view.Flow = casefile.NoFlow
	}
	set("flow", "%s", view.Flow)
	set("style", "%s", map[bool]string{false: "smooth", true: "particles"}[view.Particles])
	set("size", "[%d, %d]", view.Size[0], view.Size[1])
	set("zoom", "%v", view.Zoom)
	if c := view.Center; c != nil && st.settings.Domain.Dim == 2 {
		set("center", "[%v, %v]", c[0], c[1])
	} else if c != nil {
		set("center", "[%v, %v, %v]", c[0], c[1], c[2])
	}
	if st.settings.Domain.Dim == 3 {
		set("view", "%s", view.View)
		set("camera", "[%v, %v]", view.Camera[0], view.Camera[1])
	}
	return overrides
}

// run ends at a nil command.
func (st *stage) run() {
	defer close(st.scenes)
	for {
		st.applyStrokes()
		st.publish()
		if !st.obey(st.paused || st.err != nil) {
			return
		}
		if !st.paused && st.err == nil {
			st.step(st.batch)
		}
	}
}

// obey carries out the waiting commands, and reports false after the last.
func (st *stage) obey(waitForOne bool) bool {
	for ; waitForOne || len(st.commands) > 0; waitForOne = false {
		command := <-st.commands
		if command == nil {
			return false
		}
		command(st)
	}
	return true
}

func (st *stage) fail(err error) {
	if err != nil && st.err == nil {
		st.err = err
		st.say(err.Error())
	}
}

func (st *stage) step(n int) {
	const betweenPictures = 0.08 // seconds
	began := time.Now()
	st.fail(st.simulation.Step(n))
	st.rate = float64(n) / max(time.Since(began).Seconds(), 1e-6)
	st.batch = max(1, min(2*st.batch, int(st.rate*betweenPictures)))
}

func (st *stage) draw() (image.Image, error) { return st.simulation.Draw(st.overridesOf(st.view)...) }

func (st *stage) sayWarnings() {
	for _, text := range st.simulation.Warnings() {
		if !slices.Contains(st.warned, text) {
			st.warned = append(st.warned, text)
			st.say("warning: " + text)
		}
	}
}

// publish replaces any scene that the window has not taken.
func (st *stage) publish() {
	picture, err := st.draw()
	st.fail(err)
	st.sayWarnings()
	state := fmt.Sprintf("%.0f steps/s", st.rate)
	if st.err != nil {
		state = "stopped: " + st.err.Error()
	} else if st.paused {
		state = "paused"
	}
	select {
	case <-st.scenes:
	default:
	}
	st.scenes <- scene{picture, fmt.Sprintf("%s, t = %.6g, step %d, %s", st.view.Fields[0], st.simulation.Time(), st.simulation.Steps(), state)}
}
