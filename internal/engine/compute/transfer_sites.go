package compute

import (
	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
)

// At rest the fluid's ids rise with their sites, so a range of ids is a range of each
// rank's arrays, with any solids' sites in between.

// sitesOf gives the part of the sites of a range of fluid ids that a rank owns.
func (e *Engine) sitesOf(ids stretch, rank int) stretch {
	layerStart := func(rank int) int { return rank * e.cells[e.Dim-1] / e.world.Size() * e.layerCells() }
	first := max(e.SiteOf(ids.first), layerStart(rank))
	return stretch{first, max(first, min(e.SiteOf(ids.end-1)+1, layerStart(rank+1)))}
}

// placesOf gives where this rank keeps its part of a range of fluid ids.
func (e *Engine) placesOf(ids stretch) stretch {
	sites, shift := e.sitesOf(ids, e.world.Rank()), e.first-e.lattice.siteAt(e.first)
	if sites.first == sites.end {
		return stretch{}
	}
	return stretch{sites.first + shift, sites.end + shift}
}

// writeSites stores the words that rank 0 fills in for a range of fluid ids.
func (e *Engine) writeSites(a array, ids stretch, fill func(id int, words []uint32)) {
	data := cluster.Scatter(e.world, func(rank int) []uint32 {
		sites := e.sitesOf(ids, rank)
		data := make([]uint32, (sites.end-sites.first)*a.words)
		for id := ids.first; id < ids.end; id++ {
			if site := e.SiteOf(id); site >= sites.first && site < sites.end {
				fill(id, data[(site-sites.first)*a.words:][:a.words])
			}
		}
		return data
	})
	gpu.Write(a.buffer, e.placesOf(ids).first*a.words, data)
}

// eachSite hands over each particle's words, from those of all ranks' places for a range of ids.
func (e *Engine) eachSite(data []uint32, words int, ids stretch, take func(id int, words []uint32)) {
	for id := ids.first; id < ids.end && len(data) > 0; id++ {
		take(id, data[(e.SiteOf(id)-e.SiteOf(ids.first))*words:][:words])
	}
}
