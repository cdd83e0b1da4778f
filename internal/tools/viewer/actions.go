//go:build cgo && !darwin && !headless

package viewer

import (
	"fmt"
	"os"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/results/page"
)

func (st *stage) togglePause() { st.paused = !st.paused }

func (st *stage) singleStep() {
	if st.paused = true; st.err == nil {
		st.step(1)
	}
}

func (st *stage) nextField() {
	names := st.settings.FieldNames()
	st.view.Fields = []string{names[(slices.Index(names, st.view.Fields[0])+1)%len(names)]}
}

func (st *stage) nextView() {
	views := []string{casefile.SliceView, casefile.IsosurfaceView, casefile.VolumeView}
	if next := views[(slices.Index(views, st.view.View)+1)%len(views)]; st.settings.Domain.Dim == 3 && st.tryView(next) == nil {
		st.view.View = next
	}
}

func (st *stage) nextFlow() {
	kinds := []string{casefile.NoFlow, casefile.Streamlines, casefile.Arrows}
	st.view.Flow = kinds[(slices.Index(kinds, st.view.Flow)+1)%len(kinds)]
}

func (st *stage) toggleParticles() { st.view.Particles = !st.view.Particles }

// restart takes a new engine, since one that has failed stays so.
func (st *stage) restart() {
	fresh, err := st.origin.Start()
	if err != nil {
		st.fail(err)
		return
	}
	_ = st.simulation.Close() // its error has been shown
	st.simulation, st.batch, st.err = fresh, 1, nil
}

func (st *stage) screenshot() {
	st.applyStrokes()
	picture, err := st.draw()
	for n := 1; err == nil; n++ {
		path := fmt.Sprintf("%s-%03d.png", st.settings.Name, n)
		if _, missing := os.Lstat(path); missing != nil {
			if err = page.WritePNG(path, picture); err == nil {
				st.say("saved " + path)
				return
			}
		}
	}
	st.say(err.Error())
}

func (st *stage) resize(width, height int) {
	st.view.Size = &[2]int{max(width, 64), max(height, 64)}
}

func (st *stage) resetView() {
	given := st.settings.Render
	st.view.Zoom, st.view.Center, st.view.Camera = given.Zoom, given.Center, given.Camera
}

func (st *stage) zoom(factor float64) {
	st.view.Zoom = max(0.1, min(1e4, st.view.Zoom*factor))
}

// locate gives the position that a pixel of the slice shows.
func (st *stage) locate(x, y float64) [3]float64 {
	position, err := st.simulation.Locate(x, y, st.overridesOf(st.view)...)
	st.fail(err)
	return position
}

// drag pans a slice, and turns a 3D view, by some pixels.
func (st *stage) drag(right, down float64) {
	v, box := &st.view, st.settings.Domain
	if v.View != casefile.SliceView {
		v.Camera = [2]float64{v.Camera[0] - right/3, max(-90, min(90, v.Camera[1]+down/3))}
		return
	}
	from, to := st.locate(0, 0), st.locate(right, down)
	var centre [3]float64
	for a := range centre {
		if centre[a] = box.Origin[a] + box.Size[a]/2; v.Center != nil {
			centre[a] = v.Center[a]
		}
		centre[a] -= to[a] - from[a]
	}
	v.Center = &centre
}
