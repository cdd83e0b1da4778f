package reference

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model"
	"sdpd/internal/model/measure"
	"sdpd/internal/model/particle"
)

// moveAndTally is move. A surface that turns the particle back takes the impulse, and
// the two faces that it passes between an outlet and an inlet see its species go by.
func (w *worker) moveAndTally(i int, span model.Span) {
	s := w.state
	from, velocity, laps := s.Position[i], s.Velocity[i], s.Laps[i]
	if w.move(i, span); s.Velocity[i] == velocity && s.Laps[i] == laps {
		return
	}
	impulse := r3.Scale(w.Mass, r3.Sub(particle.Vec(velocity), particle.Vec(s.Velocity[i])))
	if w.Geometry != nil && s.Position[i] == from {
		w.tallyImpulse(w.nearestSolid(from), from, impulse)
		return
	}
	for a := range w.Dim {
		switch face, _, _ := w.face(i, a); {
		case s.Velocity[i][a] != velocity[a]:
			var across particle.Vector
			across[a] = particle.Array(impulse)[a]
			w.tallyImpulse(face, from, particle.Vec(across))
		case s.Laps[i][a] != laps[a]:
			w.tallyCarried(face, i, 1)
			w.tallyCarried(face^1, i, -1)
		}
	}
}

func (w *worker) nearestSolid(x particle.Vector) (surface int) {
	surface, nearest := -1, math.Inf(1)
	w.pairs = w.grid.around(x, w.walls, w.pairs)
	for _, p := range w.pairs {
		if int(p.j) >= w.Mobile && p.squared < nearest {
			surface, nearest = w.SurfaceOf(int(p.j)), p.squared
		}
	}
	return surface
}

func (w *worker) tallyImpulse(surface int, at particle.Vector, impulse r3.Vec) {
	if g := w.GaugeOn(surface); g != nil {
		lanes := w.emptyLanes()
		w.addImpulse(g, lanes, at, impulse)
		w.deposit(g, lanes)
	}
}

// tallyCarried counts a particle's species as entering through a surface, or for -1 as leaving.
func (w *worker) tallyCarried(surface, i int, sign float64) {
	if g := w.GaugeOn(surface); g != nil {
		lanes := w.emptyLanes()
		floats.ScaleTo(lanes[measure.AmountLanes:], sign*w.Volume, w.of(w.state.Species, i))
		w.deposit(g, lanes)
	}
}

// refilledAt is the face that gives a particle its new species: the inlet that it has
// come in by, or else the outlet.
func (e *Engine) refilledAt(i int) int {
	at := -1
	for a := range e.Dim {
		if face, _, _ := e.face(i, a); e.crossed[i]>>a&1 == 1 && (at < 0 || face%2 == e.InletEnd(a)) {
			at = face
		}
	}
	return at
}
