package reference

import (
	"sort"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/base/parallel"
	"sdpd/internal/model"
	"sdpd/internal/model/coating"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/kinetics"
	"sdpd/internal/model/measure"
	"sdpd/internal/model/particle"
)

// patchWork is the engine's part of the surface species.
type patchWork struct {
	coat, trialCoat, keptCoat *particle.Coat // a stage takes the first into the second
	ties                      [][]tie        // by patch
	tiesOfBlocks              [][]tie
	tied                      bool // the ties are those of the particles as they stand
	patchSolvers              []*kinetics.Solver
	patchPairs                [][]pair // by solver
}

// A tie joins a patch to a particle in front of it.
type tie struct {
	patch, i     int32
	share, depth float64
}

// LoadCoat replaces the surface species.
func (e *Engine) LoadCoat(c *particle.Coat) error {
	e.coat, e.trialCoat, e.keptCoat = c.Clone(), c.Clone(), c.Clone()
	for lane := range c.Lanes {
		e.coat.SetLane(lane, c.Lane(lane))
	}
	clear(e.trialCoat.Residual)
	clear(e.keptCoat.Residual)
	return e.err
}

// Coat copies the surface species.
func (e *Engine) Coat() (*particle.Coat, error) { return e.coat.Clone(), e.err }

func (e *Engine) keepCoat() {
	if e.coat != nil {
		copy(e.keptCoat.Values, e.coat.Values)
	}
}

func (e *Engine) revertCoat() {
	if e.coat != nil {
		copy(e.coat.Values, e.keptCoat.Values)
	}
}

// eachPatch shares them among the solvers, unless the run has failed.
func (e *Engine) eachPatch(body func(solver, patch int)) {
	const leastShare = 64
	n := len(e.Coating.Patches)
	for len(e.patchSolvers) < max(1, min(parallel.Workers(), n/leastShare)) {
		e.patchSolvers, e.patchPairs = append(e.patchSolvers, e.Coating.Kinetics.Solver()), append(e.patchPairs, nil)
	}
	if e.err != nil {
		return
	}
	e.faultID.Store(int64(n))
	parallel.InBlocks(len(e.patchSolvers), n, leastShare/4, func(solver, first, end int) {
		for patch := first; patch < end && !e.failedBefore(patch); patch++ {
			body(solver, patch)
		}
	})
}

func (e *Engine) tiePatches() {
	if e.grid == nil {
		e.sort()
	}
	if e.ties == nil {
		e.ties = make([][]tie, len(e.Coating.Patches))
	}
	e.eachPatch(func(solver, patch int) {
		ties := e.ties[patch][:0]
		e.patchPairs[solver] = e.grid.around(e.Coating.Patches[patch].Position, e.bounds, e.patchPairs[solver])
		for _, p := range e.patchPairs[solver] {
			if share, depth := e.Coating.Share(patch, particle.Array(r3.Scale(-1, p.r))); share > 0 && int(p.j) < e.FluidParticles {
				ties = append(ties, tie{int32(patch), p.j, share, depth})
			}
		}
		e.ties[patch] = ties
	})
	e.tiesOfBlocks = append(e.tiesOfBlocks, make([][]tie, max(0, len(e.blocks)-len(e.tiesOfBlocks)))...)
	for b := range e.tiesOfBlocks {
		e.tiesOfBlocks[b] = e.tiesOfBlocks[b][:0]
	}
	for _, ties := range e.ties {
		for _, t := range ties {
			b := e.blockOf(int(t.i))
			e.tiesOfBlocks[b] = append(e.tiesOfBlocks[b], t)
		}
	}
	e.tied = e.err == nil
}

// reactOnSurfaces takes the patches from the step's start through a stage, beside the fluid as c has it.
func (e *Engine) reactOnSurfaces(c []field, stage model.Span) {
	if !e.Coating.Reacts() {
		return
	}
	if !e.tied {
		e.tiePatches()
	}
	e.eachPatch(func(solver, patch int) {
		lanes := e.trialCoat.Of(patch)
		copy(lanes, e.coat.Of(patch))
		e.sense(patch, c, lanes)
		if lane, converged := e.patchSolvers[solver].Advance(e.Absolute(e.Coating.Patches[patch].Position), stage.Start, stage.Width, lanes); !converged {
			e.fault(patch, model.NoConvergence, coating.FirstCulprit+lane, stage.End())
		}
	})
}

// sense fills in what a patch sees of the fluid. Its mean leans to the nearest particles, where the profile is straightest.
func (e *Engine) sense(patch int, c []field, lanes []float64) {
	shares, weights, depths := 0.0, 0.0, 0.0
	for _, t := range e.ties[patch] {
		shares, weights, depths = shares+t.share, weights+t.share*t.share, depths+t.share*t.share*t.depth
	}
	wet := shares > coating.LeastShares
	if lanes[e.Coating.PerAmount] = 0; wet {
		lanes[e.Coating.PerAmount] = e.Coating.Patches[patch].Area / (shares * e.Volume)
	}
	for _, l := range e.Coating.Read {
		lanes[l.Near], lanes[l.Conductance] = 0, 0
		for k := 0; wet && k < len(e.ties[patch]); k++ {
			t := e.ties[patch][k]
			weight, slot := t.share*t.share, e.slots[t.i]
			lanes[l.Near] += weight / weights * c[l.Species][slot]
			lanes[l.Conductance] += weight * e.pairDiffusivity(l.Species, slot, slot) / 2 / max(depths, geometry.MinDepth*e.Domain.Spacing*weights)
		}
	}
	for _, l := range e.Coating.Changed {
		lanes[l.Given] = 0
	}
}

// addOffers gives a block's rates what the patches have given off over a stage.
func (e *Engine) addOffers(b *block, rates []float64, width float64) {
	if !e.tied {
		return
	}
	for _, t := range e.tiesOfBlocks[b.number] {
		lanes := e.trialCoat.Of(int(t.patch))
		for _, l := range e.Coating.Changed {
			rates[l.Species*(b.end-b.first)+int(t.i)-b.first] += t.share * lanes[e.Coating.PerAmount] * lanes[l.Given] / width
		}
	}
}

// endCoatStep keeps the last stage, and tallies what it has given off.
func (e *Engine) endCoatStep() {
	if !e.Coating.Reacts() {
		return
	}
	e.coat, e.trialCoat, e.tied = e.trialCoat, e.coat, e.tied && !e.Moving
	for k := range e.Gauges {
		g, sums := &e.Gauges[k], make([]float64, e.GaugeLanes())
		for patch, p := range e.Coating.Patches {
			for n := 0; g.Fluxes && p.Surface == g.Surface && n < len(e.Coating.Changed); n++ {
				l := e.Coating.Changed[n]
				sums[measure.AmountLanes+l.Species] += p.Area * e.coat.Of(patch)[l.Given]
			}
		}
		e.deposit(g, sums)
	}
}

func (e *Engine) blockOf(i int) int {
	return sort.Search(len(e.blocks), func(b int) bool { return e.blocks[b].end > i })
}
