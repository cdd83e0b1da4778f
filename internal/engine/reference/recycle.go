package reference

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
)

// A mouth is what one site of the inlet or the outlet sees.
type mouth struct {
	front       int     // the first fluid particle in line with it, or -1
	gap         float64 // before the first of any kind, in spacings
	velocity    particle.Vector
	compression float64 // which, with velocity, a particle that enters gets
	gives       offer   // its front
	takes       offer   // a particle into its gap
}

// An offer is a rank, and 0 for none.
type offer = int

const (
	levels = 4 * geometry.GapLevels
	due    = 2 * levels // from here on, an offer must be met
)

// recycle takes particles from where they leave to the widest gaps where the fluid enters.
func (e *Engine) recycle(time float64) {
	e.each(len(e.mouths), func(w *worker, k int) { e.mouths[k] = w.lookFrom(k, time) })
	if e.err != nil {
		return
	}
	givers, dueToGive := e.ranked(func(m *mouth) offer { return m.gives })
	takers, dueToTake := e.ranked(func(m *mouth) offer { return m.takes })
	count := min(max(dueToGive, dueToTake), len(givers), len(takers))
	slices.Sort(givers[:count])
	slices.Sort(takers[:count])
	for k := range count {
		e.workers[0].pass(givers[k], takers[k])
	}
}

func (e *Engine) ranked(of func(*mouth) offer) (mouths []int, dueOnes int) {
	for k := range e.mouths {
		if o := of(&e.mouths[k]); o > 0 {
			if mouths = append(mouths, k); o >= due {
				dueOnes++
			}
		}
	}
	slices.SortStableFunc(mouths, func(a, b int) int { return cmp.Compare(of(&e.mouths[b]), of(&e.mouths[a])) })
	return mouths, dueOnes
}

func (w *worker) lookFrom(k int, time float64) mouth {
	end, site := w.MouthSite(k)
	axis, dx, centre := w.Inflow.Axis, w.Domain.Spacing, w.SitePosition(site)
	reach, nearest := w.Domain.Cutoff/dx, math.Inf(1)
	m, ahead := mouth{front: -1, gap: reach}, reach
	w.pairs = w.grid.around(centre, w.walls, w.pairs)
	for _, p := range w.pairs {
		j := int(p.j)
		_, _, distance := w.face(j, axis)
		if w.inLine(j, site) {
			m.gap = min(m.gap, distance/dx)
			if j < w.FluidParticles && (distance/dx < ahead || distance/dx == ahead && j < m.front) {
				m.front, ahead = j, distance/dx
			}
		}
		if j < w.FluidParticles && p.squared < nearest {
			if nearest, m.velocity = p.squared, w.state.Velocity[j]; w.Shifted {
				m.compression = w.state.Compression[j]
			}
		}
	}
	inlet := end == w.InletEnd(axis)
	if inlet {
		m.velocity = w.inletVelocity(centre, time)
	}
	level := func(gap float64) int { return min(levels-1, int(gap*geometry.GapLevels+geometry.GapOffset)) }
	enters := m.velocity[axis]*float64(1-2*end) > 0
	switch {
	case m.front < 0:
	case ahead == 0:
		m.gives = due
	case !w.Shifted && !inlet:
		m.gives = levels - level(ahead)
	}
	switch {
	case !w.IsFluid(site):
	case w.Shifted && enters:
		m.takes = levels + level(m.gap)
	case w.Shifted || !inlet:
		m.takes = max(1, level(m.gap))
	case enters && m.gap >= 1+geometry.LeastEntry:
		m.takes = due + level(m.gap)
	}
	return m
}

func (e *Engine) inLine(j, site int) bool {
	for a, cell := range e.SiteCell(site) {
		if a != e.Inflow.Axis && min(int(e.state.Position[j][a]/e.Domain.Spacing), e.Domain.Sites[a]-1) != cell {
			return false
		}
	}
	return true
}

// pass puts a particle one spacing behind the first in line.
func (w *worker) pass(giver, taker int) {
	s, axis, i, m := w.state, w.Inflow.Axis, w.mouths[giver].front, &w.mouths[taker]
	from, _ := w.MouthSite(giver)
	end, site := w.MouthSite(taker)
	x := w.Inside(end, w.SitePosition(site), min(0.5, max(geometry.LeastEntry, m.gap-1))*w.Domain.Spacing)
	if w.Gauges != nil {
		w.tallyCarried(2*axis+from, i, -1)
		w.tallyCarried(2*axis+end, i, 1)
	}
	s.Position[i], s.Velocity[i], s.Acceleration[i] = x, m.velocity, particle.Vector{}
	if w.crossed[i] |= 1 << axis; w.Shifted {
		s.Compression[i], s.Shift[i], w.shifting[i].stray = m.compression, particle.Vector{}, r3.Vec{}
	}
	if w.Geometry != nil {
		w.noteDepth(i, w.DepthAt(x))
	}
}
