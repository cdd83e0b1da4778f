//go:build cgo && !darwin && !headless

package viewer

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/results/output"
	"sdpd/internal/results/render"
)

func (st *stage) togglePause() { st.paused = !st.paused }

func (st *stage) singleStep() {
	if st.paused = true; st.err == nil {
		st.step(1)
	}
}

func (st *stage) nextField() {
	names := st.simulation.Model.FieldNames()
	st.painter.Settings.Fields = []string{names[(slices.Index(names, st.painter.Settings.Fields[0])+1)%len(names)]}
}

func (st *stage) nextView() {
	views := []string{casefile.SliceView, casefile.IsosurfaceView, casefile.VolumeView}
	if _, canMarch := st.simulation.Engine.(model.Marcher); canMarch && st.simulation.Model.Dim == 3 {
		st.painter.Settings.View = views[(slices.Index(views, st.painter.Settings.View)+1)%len(views)]
	}
}

func (st *stage) toggleParticles() { st.painter.Settings.Particles = !st.painter.Settings.Particles }

// restart takes a new engine, since one that has failed stays so.
func (st *stage) restart() {
	old := st.simulation
	fresh, err := old.Target.Start(old.Model, st.start.Clone(), model.Clock{})
	if err != nil {
		st.fail(err)
		return
	}
	_ = old.Close() // its error has been shown
	settings := st.painter.Settings
	st.simulation, st.batch = fresh, 1
	st.painter, st.err = render.New(fresh.Model, fresh.Engine)
	st.painter.Settings = settings
}

func (st *stage) screenshot() {
	picture, err := st.draw()
	for n := 1; err == nil; n++ {
		path := fmt.Sprintf("%s-%03d.png", st.simulation.Model.Name, n)
		if _, missing := os.Lstat(path); missing != nil {
			if err = output.WritePNG(path, picture); err == nil {
				st.say("saved " + path)
				return
			}
		}
	}
	st.say(err.Error())
}

func (st *stage) resize(width, height int) {
	st.painter.Settings.Size = &[2]int{max(width, 64), max(height, 64)}
}

func (st *stage) resetView() {
	given := st.simulation.Model.Render
	st.painter.Settings.Zoom, st.painter.Settings.Center, st.painter.Settings.Camera = given.Zoom, given.Center, given.Camera
}

func (st *stage) zoom(factor float64) {
	st.painter.Settings.Zoom = max(0.1, min(1e4, st.painter.Settings.Zoom*factor))
}

// drag pans a slice, and turns a 3D view, by some pixels.
func (st *stage) drag(right, down float64) {
	s := &st.painter.Settings
	if s.View != casefile.SliceView {
		s.Camera = [2]float64{s.Camera[0] - right/3, max(-90, min(90, s.Camera[1]+down/3))}
		return
	}
	from, _ := st.painter.Locate(0, 0)
	to, _ := st.painter.Locate(right, down)
	centre := st.simulation.Model.Absolute(st.painter.Centre())
	for a := range centre {
		centre[a] -= to[a] - from[a]
	}
	s.Center = &centre
}

// stroke paints along the mouse's way. In a 3D view it turns the view.
func (st *stage) stroke(fromX, fromY, toX, toY float64) {
	const brushPixels = 12
	if st.painter.Settings.View != casefile.SliceView {
		st.drag(toX-fromX, toY-fromY)
		return
	}
	dabs := math.Ceil(math.Hypot(toX-fromX, toY-fromY)/brushPixels*2) + 1
	for n := 1.0; n <= dabs; n++ {
		x, pixel := st.painter.Locate(fromX+(toX-fromX)*n/dabs, fromY+(toY-fromY)*n/dabs)
		st.strokes, st.brush = append(st.strokes, x), max(brushPixels*pixel, 1.5*st.simulation.Model.Domain.Spacing)
	}
}

// applyStrokes sets the species on show, or else the first, to its largest value under the brush.
func (st *stage) applyStrokes() {
	m, strokes := st.simulation.Model, st.strokes
	if st.strokes = nil; len(strokes) == 0 || len(m.Species) == 0 || st.err != nil {
		return
	}
	species := max(0, slices.Index(m.SpeciesNames(), st.painter.Settings.Fields[0]))
	now, errStatistics := st.simulation.Statistics()
	state, errState := st.simulation.Engine.State()
	if st.fail(errors.Join(errStatistics, errState)); st.err != nil {
		return
	}
	value := max(now.Species[species].Max, m.Sizes[species])
	if now.Species[species].Min >= 0.9*value {
		value *= 2 // or nothing would show
	}
	if molecules := m.Chemistry.Molecules; molecules > 0 {
		value = math.Ceil(value*molecules-1e-3) / molecules
	}
	for id, x := range state.Position[:m.FluidParticles] {
		if slices.ContainsFunc(strokes, func(dab model.Vector) bool { return within(m, x, dab, st.brush) }) {
			state.Species[id*len(m.Species)+species], state.Residual[id*len(m.Species)+species] = value, 0
		}
	}
	st.fail(st.simulation.Load(state))
}

func within(m *model.Model, x, centre model.Vector, radius float64) bool {
	squared := 0.0
	for a, size := range m.Domain.Size[:m.Dim] {
		gap := x[a] - centre[a]
		if !m.Bounded(a) {
			gap -= size * math.Round(gap/size)
		}
		squared += gap * gap
	}
	return squared < radius*radius
}
