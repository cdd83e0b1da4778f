// Package reference is the CPU engine: the model in plain float64, written to
// read like the equations. It shares no arithmetic with the GPU engine, so that
// each can check the other.
package reference

import (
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
	grid          grid
	known         [][]int32 // each particle's neighbours, once found
	bonds         [][]bond  // or nil, if the case cannot use them
	bonded        bool      // they are up to date
	walls, bounds [3]bool   // the axes that end for the fluid, and for the species
	thermo        []thermo
	sums          []float64 // of the kernel
	force         []r3.Vec
	shifting      []shifting // nil unless the scheme is the shifted one
	drives        []drive    // nil unless it has surfaces too
	crossed       []uint8    // a bit for each inlet's axis crossed since the last refill
	stages        [2][]float64
	kept          []float64
	tallies       []int32
	workers       []*worker
	forceTime     float64 // of the running force pass

	faultLock sync.Mutex
	faultID   atomic.Int64 // of the particle that gave err, in the running pass
	err       error
}

// A worker holds what one goroutine needs for itself.
type worker struct {
	*Engine
	pairs  []pair
	links  []link
	image  image
	errors []float64 // by species, of the steps of diffusion

	acceleration, bound, assignments *formula.Evaluator
	gentleSources                    *formula.Evaluator // 0 unless the model is Gentle
	diffusivity, cross               *formula.Evaluator
	surfaces                         []surfaceFormulas
	solver                           *kinetics.Solver
	firer                            *kinetics.Firer
	exchange                         exchange
}

type surfaceFormulas struct {
	velocity, value, flux, fluxSlope *formula.Evaluator
}

const maxKnownPairs = 100_000_000

// newEngine makes an engine that has no state yet.
func newEngine(m *model.Model) *Engine {
	e := &Engine{
		Model: m, kernel: geometry.NewKernel(m.Dim, m.Domain.Cutoff), grid: newGrid(m),
		thermo: make([]thermo, m.Particles), crossed: make([]uint8, m.Particles),
		sums: make([]float64, m.Particles), force: make([]r3.Vec, m.Particles),
	}
	for a := range m.Dim {
		e.walls[a], e.bounds[a] = m.Walled(a), m.Bounded(a)
	}
	if m.Shifted {
		e.shifting = make([]shifting, m.Particles)
	}
	if m.Shifted && m.HasSurfaces() {
		e.drives = make([]drive, m.Particles)
	}
	if m.Particles*len(m.Lattice.Taps) <= maxKnownPairs {
		e.known = make([][]int32, m.Particles)
		if !m.Moving && constantDiffusivities(m) && len(m.Cross) == 0 {
			e.bonds = make([][]bond, m.FluidParticles)
		}
	}
	for range parallel.Workers() {
		e.workers = append(e.workers, e.newWorker())
	}
	return e
}

// takeUp works out all that follows from a state that has just been loaded.
func (e *Engine) takeUp() error {
	e.sort()
	e.density(0, 0)
	return e.err
}

// densityOf is a particle's mass density.
func (e *Engine) densityOf(i int) float64 { return e.Mass / e.thermo[i].volume }

func (e *Engine) newWorker() *worker {
	evaluator := func(nodes ...*formula.Node) *formula.Evaluator { return formula.Compile(nodes...).Evaluator() }
	w := &worker{
		Engine: e, acceleration: evaluator(e.Fluid.Acceleration[:]...), bound: evaluator(e.DiffusivityBound),
		assignments: evaluator(e.Assignments()...), diffusivity: evaluator(e.Diffusivities()...),
		cross: evaluator(e.CrossCoefficients()...), exchange: newExchange(e.Model), errors: parallel.Scratch[float64](len(e.Species)),
	}
	w.gentleSources = evaluator(e.GentleSources()...)
	for _, s := range e.Surfaces {
		w.surfaces = append(w.surfaces, surfaceFormulas{evaluator(s.Velocity[:]...), evaluator(s.Value...), evaluator(s.Flux...), evaluator(s.FluxSlope...)})
	}
	if e.Kinetics != nil {
		w.solver = e.Kinetics.Solver()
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

func vec(v particle.Vector) r3.Vec   { return r3.Vec{X: v[0], Y: v[1], Z: v[2]} }
func array(v r3.Vec) particle.Vector { return particle.Vector{v.X, v.Y, v.Z} }

// Wait returns the first fault.
func (e *Engine) Wait() error { return e.err }

// Look is Wait, since no work is ever queued.
func (e *Engine) Look() error { return e.err }

// Close has nothing to free.
func (e *Engine) Close() error { return nil }

// Statistics sums over the fluid particles.
func (e *Engine) Statistics(time float64) (particle.Statistics, error) {
	s := particle.Statistics{Species: make([]particle.Moments, len(e.Species))}
	for i := range e.FluidParticles {
		squared, c := 0.0, e.of(e.state.Species, i)
		for a := range e.Dim {
			moved := e.state.Position[i][a] - e.state.Start[i][a] + float64(e.state.Laps[i][a])*e.Domain.Size[a]
			squared += moved * moved
		}
		s.AddParticle(e.state.Velocity[i], e.Mass/e.thermo[i].volume)
		s.SquaredDisplacement.Add(squared)
		s.DiffusivityBound.Add(e.workers[0].bound.At(e.place(i), time, c)[0])
		for k := range c {
			s.Species[k].Add(c[k])
		}
	}
	return s, e.err
}
