// Package reference is the CPU engine: the model in plain float64, written to
// read like the equations. It shares no arithmetic with the GPU engine, so that
// each can check the other.
package reference

import (
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/base/parallel"
	"sdpd/internal/input/formula"
	"sdpd/internal/model"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/kinetics"
	"sdpd/internal/model/particle"
)

// Engine runs a model on all cores. Arrays are by particle id, and every sum
// has one order, so the number of cores does not change the result.
type Engine struct {
	*model.Model
	state         *particle.State
	kernel        geometry.Kernel
	walls, bounds [3]bool // the axes that end for the fluid, and for the species
	workers       []*worker

	lattice    *lattice // nil unless the particles rest on their sites
	restVolume float64  // 1/d there
	grid       *grid    // on a lattice, nil until a picture needs it

	// Of the fluid, off a lattice.
	thermo         []thermo
	sums           []float64 // of the kernel
	force          []r3.Vec
	shifting       []shifting // nil unless the scheme is the shifted one
	drives         []drive    // nil unless it has surfaces too
	bodyForces     []r3.Vec   // nil unless they press the fluid on a surface
	mouths         []mouth    // nil unless an inlet has a velocity
	crossed        []uint8    // a bit for each inlet's axis crossed since the last refill
	outletPressure float64    // its p/d^2 in the running step
	forceTime      float64    // of the running force pass

	suspension *suspension // nil with no rigid bodies

	// Of a viscosity that varies.
	fluidities              []float64
	gapViscosity            float64
	fadingBase, fadingSlope float64

	// Of the species.
	slots             []int32 // by id
	blocks            []block
	stages            [2][]field
	resistances       []field // 1/D by species; nil where D is a number
	crossCoefficients []field // by term of cross-diffusion
	spared, kept      []float64
	keptTriggers      []particle.Triggers
	arrivals          []int32
	patchWork

	motion particle.Statistics // without the species, as last summed
	tally  tally

	faultLock sync.Mutex
	faultID   atomic.Int64 // of the particle that gave err, in the running pass
	err       error
}

// A worker holds what one goroutine needs for itself.
type worker struct {
	*Engine
	pairs   []pair
	links   []link
	image   image
	plain   image     // the fluid itself
	weights []float64 // by pair
	errors  []float64 // by species, of the steps of diffusion

	row            formula.Row
	rates, results []float64 // laid out like the row's species
	stretch        [maxStretch]float64
	folds          [][]float64

	acceleration                      *formula.Evaluator
	bound, assignments, gentleSources *formula.RowEvaluator
	coefficients                      *formula.RowEvaluator // the diffusivities, then those of cross-diffusion
	viscosity                         *formula.RowEvaluator // nil unless it varies
	surfaces                          []surfaceFormulas
	solver                            *kinetics.RowSolver
	predictedTriggers                 []particle.Triggers
	firer                             *kinetics.Firer
	neighbourhood                     neighbourhood
	exchange                          exchange
	gauging                           gauging
}

type surfaceFormulas struct {
	velocity, value, flux, fluxSlope, slip *formula.Evaluator
	hasFlux                                bool
	evenValues                             bool // they do not depend on the position
}

// newEngine makes an engine that has no state yet.
func newEngine(m *model.Model) *Engine {
	e := &Engine{Model: m, kernel: geometry.NewKernel(m.Dim, m.Domain.Cutoff), restVolume: m.Volume / m.Lattice.Density}
	for a := range m.Dim {
		e.walls[a], e.bounds[a] = m.Walled(a), m.Bounded(a)
	}
	for range max(1, min(parallel.Workers(), m.Particles/leastShare(m))) {
		e.workers = append(e.workers, e.newWorker())
	}
	return e
}

// leastShare is the fewest particles whose work in a pass is worth waking a core for.
func leastShare(m *model.Model) int {
	if m.Moving || m.Chemistry.Molecules > 0 || m.Kinetics != nil && !m.Gentle {
		return 512
	}
	return 100_000 / len(m.Lattice.Taps)
}

// takeUp works out all that follows from a state that has just been loaded.
func (e *Engine) takeUp() error {
	e.motion, e.tied = particle.Statistics{}, false
	switch {
	case !e.restsOnSites():
		e.leaveLattice()
	case e.lattice == nil:
		e.lattice, e.grid = newLattice(e.Model), nil
		e.layOut()
	}
	return e.err
}

// leaveLattice makes ready for particles that may be anywhere.
func (e *Engine) leaveLattice() {
	if e.lattice != nil || e.thermo == nil {
		n := e.Particles
		e.lattice, e.thermo, e.sums, e.force, e.crossed = nil, make([]thermo, n), make([]float64, n), make([]r3.Vec, n), make([]uint8, n)
		if e.Shifted {
			e.shifting = make([]shifting, n)
		}
		if e.Shifted && e.HasSurfaces() {
			e.drives = make([]drive, n)
		}
		if e.Inflow != nil {
			e.mouths = make([]mouth, e.Mouths())
		}
		if e.Pressed {
			e.bodyForces = make([]r3.Vec, e.Mobile)
		}
		e.layOut()
	}
	if e.Geometry != nil {
		e.each(e.Particles, func(_ *worker, i int) { e.noteDepth(i, e.DepthAt(e.state.Position[i])) })
	}
	e.sort()
	e.takeUpBodies()
	e.density(0, 0)
}

// spare is room for a value of each species in each particle.
func (e *Engine) spare() []float64 {
	if e.spared == nil {
		e.spared = make([]float64, e.FluidParticles*len(e.Species))
	}
	return e.spared
}

func (e *Engine) newWorker() *worker {
	evaluator := func(nodes ...*formula.Node) *formula.Evaluator { return formula.Compile(nodes...).Evaluator() }
	forRows := func(nodes ...*formula.Node) *formula.RowEvaluator { return formula.Compile(nodes...).RowEvaluator() }
	rows := func(n int) []float64 { return make([]float64, n*formula.RowLength) }
	n := len(e.Species)
	w := &worker{
		Engine: e, plain: image{flip: r3.Vec{X: 1, Y: 1, Z: 1}, parity: 1}, errors: parallel.Scratch[float64](n), exchange: newExchange(e.Model),
		row: formula.Row{Origin: e.Domain.Origin, Species: rows(n)}, rates: rows(n), results: rows(max(1, n+len(e.Cross))),
		acceleration: evaluator(e.Fluid.Acceleration[:]...), bound: forRows(e.DiffusivityBound), assignments: forRows(e.Assignments()...),
		coefficients: forRows(slices.Concat(e.Diffusivities(), e.CrossCoefficients())...), gentleSources: forRows(e.GentleSources()...),
	}
	placed := func(n *formula.Node) bool { return n.Uses(formula.X) || n.Uses(formula.Y) || n.Uses(formula.Z) }
	for _, s := range e.Surfaces {
		w.surfaces = append(w.surfaces, surfaceFormulas{
			velocity: evaluator(s.Velocity[:]...), value: evaluator(s.Value...), flux: evaluator(s.Flux...), fluxSlope: evaluator(s.FluxSlope...),
			slip:    evaluator(s.Slip...),
			hasFlux: s.HasFlux(), evenValues: !slices.ContainsFunc(s.Value, placed),
		})
	}
	if e.ViscosityVaries() {
		w.viscosity = forRows(e.Fluid.ViscosityFormula)
	}
	if e.HasFlux() {
		w.neighbourhood.area = parallel.Scratch[float64](len(e.Surfaces))
	}
	if e.Kinetics != nil {
		w.solver = e.Kinetics.RowSolver()
	}
	if e.Network != nil {
		w.firer = e.Network.Firer()
	}
	return w
}

// each calls body for the ids below n, unless the run has failed.
func (e *Engine) each(n int, body func(w *worker, i int)) {
	if e.err != nil {
		return
	}
	e.faultID.Store(int64(n))
	parallel.For(len(e.workers), n, func(worker, first, end int) {
		for i := first; i < end && !e.failedBefore(i); i++ {
			body(e.workers[worker], i)
		}
	})
}

// failedBefore lets a pass end early, without changing which fault it reports.
func (e *Engine) failedBefore(i int) bool { return e.faultID.Load() < int64(i) }

// fault keeps the fault of the lowest id.
func (e *Engine) fault(id int, kind model.FaultKind, index int, time float64) {
	e.faultLock.Lock()
	defer e.faultLock.Unlock()
	if int64(id) < e.faultID.Load() {
		e.faultID.Store(int64(id))
		e.err = e.Fault(kind, index, time)
	}
}

func (e *Engine) of(species []float64, i int) []float64 {
	return species[i*len(e.Species) : (i+1)*len(e.Species)]
}

func (e *Engine) place(i int) particle.Vector { return e.Absolute(e.state.Position[i]) }

// Wait returns the first fault.
func (e *Engine) Wait() error { return e.err }

// Look is Wait, since no work is ever queued.
func (e *Engine) Look() error { return e.err }

// Close has nothing to free.
func (e *Engine) Close() error { return nil }
