package measure

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
)

// A gauge's lanes, from its first. shaders/measure/gauge.glsl has the same numbers.
const (
	ImpulseLanes = 0 // that the surface has taken, along x, y and z
	TurnLanes    = 3 // the moment of that about the gauge's centre
	AmountLanes  = 6 // of each species, that has entered the fluid
)

// FaintContact is the sum of (1-q)^2 over a particle's pairs with surfaces at which it
// counts half towards the layer that touches them. So the layer has no sharp edge.
const FaintContact = 1e-3

// Gauge is a surface on which the engines tally what the fluid trades with it.
type Gauge struct {
	Surface        int // an index of Surfaces
	Forces, Fluxes bool
	OnBodies       bool // it is a kind of body, whose own step tallies the forces
	FirstLane      int
	// Centre and Half give a box round the surface. It may reach across a periodic edge.
	Centre, Half particle.Vector

	// Of a unit of uniform pressure.
	pressedForce, pressedTorque r3.Vec
}

// GaugeLanes is the number of each gauge's.
func (m *Model) GaugeLanes() int { return AmountLanes + len(m.Species) }

// Lanes is the number of all gauges'.
func (m *Model) Lanes() int { return len(m.Gauges) * m.GaugeLanes() }

// GaugeOn gives that of a surface, or nil.
func (m *Model) GaugeOn(surface int) *Gauge {
	if i := slices.IndexFunc(m.Gauges, func(g Gauge) bool { return g.Surface == surface }); i >= 0 {
		return &m.Gauges[i]
	}
	return nil
}

func (m *Model) addGauge(measure casefile.Measure) {
	if m.GaugeOn(measure.Surface) == nil {
		g := Gauge{Surface: measure.Surface, FirstLane: m.Lanes()}
		if g.OnBodies = g.Surface >= m.FirstBody(); g.OnBodies {
			m.encloseBodies(&g)
		} else if m.enclose(&g); m.unfeltPressure() != 0 {
			m.press(&g)
		}
		m.Gauges = append(m.Gauges, g)
	}
	g := m.GaugeOn(measure.Surface)
	g.Fluxes, g.Forces = g.Fluxes || measure.Kind == casefile.Flux, g.Forces || measure.Kind != casefile.Flux
}

// Arm runs from a gauge's centre to a position in the box, by the shortest way.
func (m *Model) Arm(g *Gauge, x particle.Vector) r3.Vec {
	for a, size := range m.Domain.Size[:m.Dim] {
		if x[a] -= g.Centre[a]; math.Abs(x[a]) > size/2 && !m.Walled(a) {
			x[a] -= size * math.Round(x[a]/size)
		}
	}
	return particle.Vec(x)
}

// solidIDs gives the range of a solid's particles.
func (m *Model) solidIDs(surface int) (first, end int) {
	ends := append([]int{m.Mobile}, m.Geometry.SolidEnd...)[surface-geometry.FirstSolid:]
	return ends[0], ends[1]
}

// encloseBodies takes the whole box, round the point of any torque. Each body counts where it is nearest to that.
func (m *Model) encloseBodies(g *Gauge) {
	g.Half = m.Domain.Size
	for _, measure := range m.Measures {
		if measure.Kind == casefile.Torque && measure.Surface == g.Surface {
			g.Centre = m.InBox(measure.Point)
		}
	}
}

// GaugesBodies reports whether the force on any kind of body is tallied.
func (m *Model) GaugesBodies() bool {
	return slices.ContainsFunc(m.Gauges, func(g Gauge) bool { return g.OnBodies && g.Forces })
}

func (m *Model) enclose(g *Gauge) {
	if g.Surface < geometry.FirstSolid {
		for a, size := range m.Domain.Size {
			if g.Centre[a], g.Half[a] = size/2, size/2; a == g.Surface/2 {
				g.Centre[a], g.Half[a] = float64(g.Surface%2)*size, 0
			}
		}
		return
	}
	for a := range m.Dim {
		held := make([]bool, m.Domain.Sites[a])
		for id, end := m.solidIDs(g.Surface); id < end; id++ {
			held[m.SiteCell(m.SiteOf(id))[a]] = true
		}
		first, end := extent(held, !m.Walled(a))
		g.Centre[a], g.Half[a] = float64(first+end)/2*m.Domain.Spacing, float64(end-first)/2*m.Domain.Spacing
	}
}

// extent is the range of the layers that are held. If they lie across a periodic
// edge, it starts after the widest gap between them, and ends beyond the box.
func extent(held []bool, periodic bool) (first, end int) {
	n, gap, widest := len(held), 0, 0
	first = slices.Index(held, true)
	across := periodic && held[0] && held[n-1]
	for layer, isHeld := range held {
		switch {
		case !isHeld:
			gap++
			continue
		case across && gap > widest:
			first, end, widest = layer, n+layer-gap, gap
		case widest == 0:
			end = layer + 1
		}
		gap = 0
	}
	return first, end
}

// unfeltPressure is the part of the pressure in the output that no pair feels.
func (m *Model) unfeltPressure() float64 {
	if !m.Moving {
		return m.Fluid.BackgroundPressure
	}
	return m.Fluid.BackgroundPressure - m.FeltBackground()
}

// press sums over the sides that the surface shares with the fluid's sites.
func (m *Model) press(g *Gauge) {
	dx := m.Domain.Spacing
	add := func(site, side int) { // the side of a fluid site
		var push particle.Vector
		x, sign := m.SitePosition(site), float64(2*(side%2)-1)
		x[side/2], push[side/2] = x[side/2]+sign*dx/2, sign*m.Volume/dx
		g.pressedForce, g.pressedTorque = r3.Add(g.pressedForce, particle.Vec(push)), r3.Add(g.pressedTorque, r3.Cross(m.Arm(g, x), particle.Vec(push)))
	}
	beside := func(site, side int) (other int, inside bool) {
		cell := m.SiteCell(site)
		cell[side/2] += 2*(side%2) - 1
		return m.SiteAt(cell)
	}
	if g.Surface < geometry.FirstSolid {
		for id := range m.Mobile {
			if _, inside := beside(m.SiteOf(id), g.Surface); !inside {
				add(m.SiteOf(id), g.Surface)
			}
		}
		return
	}
	for id, end := m.solidIDs(g.Surface); id < end; id++ {
		for side := range 2 * m.Dim {
			if site, inside := beside(m.SiteOf(id), side); inside && m.Geometry.Depth[site] > 0 {
				add(site, side^1)
			}
		}
	}
}

// onSurface gives the columns of a force, a torque or a flux, from the rates of all lanes.
func (m *Model) onSurface(measure casefile.Measure, rates []float64) []float64 {
	g := m.GaugeOn(measure.Surface)
	lanes := rates[g.FirstLane:]
	if measure.Kind == casefile.Flux {
		return []float64{lanes[AmountLanes+measure.Species]}
	}
	force := r3.Add(particle.Vec(particle.Vector(lanes[ImpulseLanes:])), r3.Scale(m.unfeltPressure(), g.pressedForce))
	if measure.Kind == casefile.Force {
		return []float64{force.X, force.Y, force.Z}[:m.Dim]
	}
	torque := r3.Add(particle.Vec(particle.Vector(lanes[TurnLanes:])), r3.Scale(m.unfeltPressure(), g.pressedTorque))
	torque = r3.Add(torque, r3.Cross(m.centreFrom(g, measure.Point), force))
	return []float64{torque.X, torque.Y, torque.Z}[6-2*m.Dim:]
}

// centreFrom runs from a point to a gauge's centre. A solid that lies across a periodic
// edge counts as whole, on the side that is nearer.
func (m *Model) centreFrom(g *Gauge, point particle.Vector) r3.Vec {
	way := m.Absolute(g.Centre)
	for a, size := range m.Domain.Size[:m.Dim] {
		if way[a] -= point[a]; g.Centre[a]+g.Half[a] > size+m.Domain.Spacing/2 {
			way[a] = math.Remainder(way[a], size)
		}
	}
	return particle.Vec(way)
}
