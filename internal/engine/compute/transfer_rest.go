package compute

import (
	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/model/particle"
)

// At rest only the species, their residuals and any triggers have to cross. The fluid's ids rise with
// their sites, so a range of ids is a range of each rank's arrays, with any solids'
// sites in between.

// sitesOf gives the part of the sites of some fluid ids that a rank owns.
func (e *Engine) sitesOf(ids particle.Range, rank int) stretch {
	layerStart := func(rank int) int { return rank * e.cells[e.Dim-1] / e.world.Size() * e.layerCells() }
	first := max(e.SiteOf(ids.First), layerStart(rank))
	return stretch{first, max(first, min(e.SiteOf(ids.End()-1)+1, layerStart(rank+1)))}
}

// placesOf gives where this rank keeps its part of some fluid ids.
func (e *Engine) placesOf(ids particle.Range) stretch {
	sites, shift := e.sitesOf(ids, e.world.Rank()), e.first-e.lattice.siteAt(e.first)
	if sites.first == sites.end {
		return stretch{}
	}
	return stretch{sites.first + shift, sites.end + shift}
}

// loadAtRest ignores any positions.
func (e *Engine) loadAtRest(source particle.Source) error {
	next := 0
	e.deal(source, func(s *particle.State) {
		if ids := (particle.Range{First: next, Count: particle.ChunkSize}).Below(e.FluidParticles); ids.Count > 0 {
			e.writeSites(s, ids, filling{e.species, e.packSpecies})
			e.writeSites(s, ids, filling{e.residuals, e.packResiduals})
			if e.triggerWords > 0 {
				e.writeSites(s, ids, filling{e.triggers, packTriggers})
			}
		}
		next += particle.ChunkSize
	})
	return e.Wait()
}

// writeSites stores the fluid's part of a chunk, which only rank 0 has.
func (e *Engine) writeSites(s *particle.State, ids particle.Range, f filling) {
	data := cluster.Scatter(e.world, func(rank int) []uint32 {
		sites := e.sitesOf(ids, rank)
		data := make([]uint32, (sites.end-sites.first)*f.words)
		for run, first := range e.SiteRuns(ids) {
			for site := max(first, sites.first); site < min(first+run.Count, sites.end); site++ {
				f.fill(s, run.First-ids.First+site-first, data[(site-sites.first)*f.words:][:f.words])
			}
		}
		return data
	})
	gpu.Write(f.buffer, e.placesOf(ids).first*f.words, data)
}

// exportAtRest gives parcels of some arrays, for the ids below end.
func (e *Engine) exportAtRest(end int, give func(parcel), exported ...array) {
	_ = e.Wait() // the engine keeps the error
	words := 0
	for _, a := range exported {
		words += a.words
	}
	for r := range particle.Chunks(end) {
		var reads []func() ([]uint32, error)
		fluid := r.Below(e.FluidParticles)
		if fluid.Count > 0 && e.err == nil {
			places := e.placesOf(fluid)
			for _, a := range exported {
				reads = append(reads, e.collectLater(a.buffer, places.first*a.words, places.end*a.words))
			}
		}
		if e.err != nil {
			give(failedParcel(e.err))
			return
		}
		give(parcel{r, words * max(r.Count, e.spanOf(fluid)), func() ([][]uint32, error) {
			var arrays [][]uint32
			for _, a := range exported {
				arrays = append(arrays, make([]uint32, r.Count*a.words))
			}
			for k, read := range reads {
				bySite, err := read()
				if err != nil {
					return nil, err
				}
				words := exported[k].words
				for run, site := range e.SiteRuns(fluid) {
					copy(arrays[k][(run.First-r.First)*words:], bySite[(site-e.SiteOf(r.First))*words:][:run.Count*words])
				}
			}
			return arrays, nil
		}})
	}
}

// spanOf counts the sites from the first of some fluid ids to the last.
func (e *Engine) spanOf(ids particle.Range) int {
	if ids.Count == 0 {
		return 0
	}
	return e.SiteOf(ids.End()-1) + 1 - e.SiteOf(ids.First)
}

// collectLater is collect, but does not wait unless there are other ranks.
func (e *Engine) collectLater(buffer *gpu.Buffer, first, end int) func() ([]uint32, error) {
	if e.world.Size() == 1 {
		return gpu.ReadLater(buffer, first, end-first).Words
	}
	words := e.collect(buffer, first, end)
	return func() ([]uint32, error) { return words, nil }
}
