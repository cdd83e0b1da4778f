//go:build cgo && !darwin && !headless

package viewer

import (
	"fmt"
	"image"
	"time"

	"sdpd/internal/engine/sim"
	"sdpd/internal/model"
	"sdpd/internal/results/render"
)

// A stage runs the simulation and draws it, on a goroutine of its own, so that
// the window answers however slow a step is.
type stage struct {
	simulation *sim.Simulation
	start      *model.State
	painter    *render.Painter
	say        func(message string)

	paused  bool
	batch   int64 // steps between pictures
	rate    float64
	strokes []model.Vector // of the brush, not yet applied
	brush   float64
	err     error // stops the steps, but not the window

	commands chan func(*stage)
	scenes   chan scene
}

// A scene is a picture, and what the window says of it.
type scene struct {
	picture *image.RGBA
	status  string
}

func newStage(s *sim.Simulation, say func(string)) (*stage, error) {
	painter, err := render.New(s.Model, s.Engine)
	if err != nil {
		return nil, err
	}
	start, err := s.Engine.State()
	painter.Settings.Fields, painter.Settings.Bare = painter.Settings.Fields[:1], false
	return &stage{
		simulation: s, start: start, painter: painter, say: say, batch: 1,
		commands: make(chan func(*stage), 4096), scenes: make(chan scene, 1),
	}, err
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

func (st *stage) step(n int64) {
	const betweenPictures = 0.08 // seconds
	began := time.Now()
	st.fail(st.simulation.Step(n))
	st.rate = float64(n) / max(time.Since(began).Seconds(), 1e-6)
	st.batch = max(1, min(2*st.batch, int64(st.rate*betweenPictures)))
}

func (st *stage) draw() (*image.RGBA, error) {
	now, err := st.simulation.Statistics()
	if err != nil {
		return nil, err
	}
	return st.painter.Draw(st.simulation.Clock.Time, st.painter.Ranges(now))
}

// publish replaces any scene that the window has not taken.
func (st *stage) publish() {
	picture, err := st.draw()
	st.fail(err)
	clock, state := st.simulation.Clock, fmt.Sprintf("%.0f steps/s", st.rate)
	if st.err != nil {
		state = "stopped: " + st.err.Error()
	} else if st.paused {
		state = "paused"
	}
	select {
	case <-st.scenes:
	default:
	}
	st.scenes <- scene{picture, fmt.Sprintf("%s, t = %.6g, step %d, %s", st.painter.Settings.Fields[0], clock.Time, clock.Step, state)}
}
