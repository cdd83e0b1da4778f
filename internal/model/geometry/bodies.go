package geometry

import (
	"encoding/binary"
	"hash/crc32"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model/bodies"
	"sdpd/internal/model/particle"
)

// placeBodies takes the bodies' particles from among the fluid's. seed places those that have no positions.
func (m *Model) placeBodies(seed uint64) (err error) {
	if m.Mobile = m.FluidParticles; len(m.Bodies) == 0 {
		return nil
	}
	var solids bodies.Solids
	if m.Geometry != nil {
		solids = m
	}
	if m.Rigid, err = bodies.New(m.Case, [3]bool{m.Walled(0), m.Walled(1), m.Walled(2)}, solids, seed); err != nil {
		return err
	}
	m.atStart = m.Rigid.NewFinder(m.Rigid.Start)
	taken := make([]bool, m.Particles)
	for _, member := range m.Rigid.Members {
		taken[member.Site] = true
	}
	var runs []run
	id, last := 0, -2
	number := func(site int) {
		if site != last+1 {
			runs = append(runs, run{int32(id), int32(site)})
		}
		id, last = id+1, site
	}
	for earlier := range m.Mobile {
		if site := m.SiteOf(earlier); !taken[site] {
			number(site)
		}
	}
	if m.FluidParticles = id; id == 0 {
		return m.Problem("bodies", "the bodies leave no fluid")
	}
	for _, member := range m.Rigid.Members {
		number(member.Site)
	}
	for id < m.Particles {
		number(m.SiteOf(id))
	}
	m.runs = runs
	return nil
}

// FirstBody is the index in Surfaces of the first kind of body.
func (m *Model) FirstBody() int { return FirstSolid + len(m.Solids) }

// SurfaceOfBody gives the index in Surfaces of a body's kind.
func (m *Model) SurfaceOfBody(body int) int { return m.FirstBody() + m.Rigid.KindIndex(body) }

// Buoyed reports whether a pressure may hold the fluid's weight along an axis.
func (m *Model) Buoyed(axis int) bool { return m.Walled(axis) || m.Geometry != nil }

// nearBody is NearSurface for a kind of body, whose formulas are in its own frame. Where
// none is near, it gives some point of the surface.
func (m *Model) nearBody(surface int, x particle.Vector) (particle.Vector, bool) {
	k := &m.Rigid.Kinds[surface-m.FirstBody()]
	body, depth := m.atStart.Nearest(x, bodies.None)
	near := body != bodies.None && m.SurfaceOfBody(body) == surface && depth < m.Domain.Spacing
	_, share := math.Modf((x[0] + 37*x[1] + 101*x[2]) / m.Domain.Spacing * math.Phi)
	own := r3.Add(k.Points[int(math.Abs(share)*float64(len(k.Points)))], k.Pivot)
	if near {
		own = particle.Vec(m.atStart.Foot(body, x))
	}
	return particle.Array(r3.Sub(own, particle.Vec(m.Domain.Origin))), near
}

// withBodies adds to a checksum what makes a state of the bodies mean the same in two cases.
func (m *Model) withBodies(sum uint32) uint32 {
	for body := 0; m.Rigid != nil && body < len(m.Rigid.Start); body++ {
		b, dx := &m.Rigid.Start[body], m.Domain.Spacing
		var words []byte
		for _, value := range append(b.Orientation[:], b.Position[0]/dx, b.Position[1]/dx, b.Position[2]/dx) {
			words = binary.LittleEndian.AppendUint32(words, uint32(int32(math.Round(997*value))))
		}
		sum = crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), words)
	}
	return sum
}

// BodyFinder searches a state of the bodies. It is nil for none.
func (m *Model) BodyFinder(state []particle.Body) *bodies.Finder {
	if state == nil {
		return nil
	}
	return m.Rigid.NewFinder(state)
}

// BodyCount is the number of bodies, of all kinds.
func (m *Model) BodyCount() int { return len(m.BodiesAtStart()) }

// BodiesAtStart is nil with none.
func (m *Model) BodiesAtStart() []particle.Body {
	if m.Rigid == nil {
		return nil
	}
	return m.Rigid.Start
}

// BodySeed is the one that has placed the bodies, or 0 with none.
func (m *Model) BodySeed() uint64 {
	if m.Rigid == nil {
		return 0
	}
	return m.Rigid.Seed
}
