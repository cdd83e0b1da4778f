package geometry

import (
	"encoding/binary"
	"hash/crc32"
	"iter"
	"sort"

	"sdpd/internal/model/particle"
)

// A run is where consecutive ids begin to lie on consecutive sites. There are about
// as many as sites on the solids' surfaces.
type run struct{ id, site int32 }

func (m *Model) runOf(id int) int {
	return sort.Search(len(m.runs), func(i int) bool { return int(m.runs[i].id) > id }) - 1
}

// SiteOf gives the site on which a particle starts.
func (m *Model) SiteOf(id int) int {
	if m.runs == nil {
		return id
	}
	r := m.runs[m.runOf(id)]
	return int(r.site) + id - int(r.id)
}

// SiteRuns divides ids into ranges that start on consecutive sites, and yields each with its first site.
func (m *Model) SiteRuns(ids particle.Range) iter.Seq2[particle.Range, int] {
	return func(yield func(particle.Range, int) bool) {
		for rest := ids; rest.Count > 0; {
			part := rest
			if m.runs != nil {
				if next := m.runOf(rest.First) + 1; next < len(m.runs) {
					part = rest.Below(int(m.runs[next].id))
				}
			}
			if !yield(part, m.SiteOf(part.First)) {
				return
			}
			rest = particle.Range{First: part.End(), Count: rest.Count - part.Count}
		}
	}
}

// PutOnSites fills in where the particles from an id on start.
func (m *Model) PutOnSites(first int, positions []particle.Vector) {
	for ids, site := range m.SiteRuns(particle.Range{First: first, Count: len(positions)}) {
		x, column := m.SitePosition(site), m.SiteCell(site)[0]
		for i := range ids.Count {
			if column == m.Domain.Sites[0] {
				x, column = m.SitePosition(site+i), 0
			}
			x[0] = (float64(column) + 0.5) * m.Domain.Spacing
			positions[ids.First-first+i] = x
			column++
		}
	}
}

// FluidSites is a checksum of the sites that the solids and bodies leave to the fluid, and 0 with none.
func (m *Model) FluidSites() (sum uint32) {
	if m.runs == nil {
		return 0
	}
	var words []byte
	for ids, site := range m.SiteRuns(particle.Range{Count: m.FluidParticles}) {
		words = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(words[:0], uint32(site)), uint32(ids.Count))
		sum = crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), words)
	}
	return m.withBodies(sum)
}
