package kinetics

import (
	"math"
	"slices"

	"sdpd/internal/base/parallel"
	"sdpd/internal/input/formula"
)

// MaxAttempts bounds the steps or events of one particle in one span.
const MaxAttempts = 1_000_000

// Solver integrates a System with error control. It serves one goroutine.
type Solver struct {
	// MaxAttempts bounds the steps between two landmarks, rejected ones included.
	MaxAttempts int
	// Visit, if set, sees the state after each step.
	Visit func(time float64, c []float64)

	system             *System
	sources, roundings *formula.Evaluator
	matrix             *matrix // nil for the explicit method
	k                  [4][]float64
	y, change, error   []float64
	placed             bool
	last               problem
}

// A problem is a call of Advance that converged.
type problem struct {
	t, span       float64
	before, after []float64
}

// Solver makes a solver of the system.
func (s *System) Solver() *Solver {
	vector := func() []float64 { return parallel.Scratch[float64](len(s.Sources)) }
	solver := &Solver{
		MaxAttempts: MaxAttempts,
		system:      s,
		sources:     formula.Compile(s.Sources...).Evaluator(),
		roundings:   formula.Compile(slices.Concat(s.Roundings(math.Inf(1)), s.Dampings())...).Evaluator(),
		k:           [4][]float64{vector(), vector(), vector(), vector()},
		y:           vector(), change: vector(), error: vector(),
		placed: s.Placed(),
		last:   problem{before: vector(), after: vector()},
	}
	if s.Stiff {
		solver.matrix = newMatrix(s)
	}
	return solver
}

// Advance integrates c over a span of time. If it cannot, it names the species
// with the largest error.
func (s *Solver) Advance(x [3]float64, t, span float64, c []float64) (culprit int, converged bool) {
	// Where the fluid is well mixed, one particle after another has the same problem.
	if s.last.t == t && s.last.span == span && slices.Equal(s.last.before, c) && !s.placed && s.Visit == nil {
		copy(c, s.last.after)
		return 0, true
	}
	s.last.span = math.NaN()
	copy(s.last.before, c)
	for start, width := range s.system.Pieces(t, span) {
		if culprit, converged = s.integrate(x, start, width, c); !converged {
			return culprit, false
		}
	}
	s.last.t, s.last.span = t, span
	copy(s.last.after, c)
	return 0, true
}

func (s *Solver) integrate(x [3]float64, t, span float64, c []float64) (culprit int, converged bool) {
	elapsed, h := 0.0, span
	for range s.MaxAttempts {
		// No step is short enough for a jump in the source of a species that is still
		// at nothing. So the shortest is held only to each species' peak.
		floors, shortest := s.system.Floors, max(1e-30*span, 1e-15*elapsed)
		if h <= shortest {
			floors, h = s.system.Peaks, shortest
		}
		last := h >= span-elapsed
		if last {
			h = max(span-elapsed, shortest)
		}
		if s.matrix != nil {
			s.rosenbrockStep(x, t+elapsed, h, c)
		} else {
			s.explicitStep(x, t+elapsed, h, c)
		}
		size, culprit := s.errorSize(c, floors)
		if size > StallingError {
			s.discountRounding(x, t+elapsed, h, c)
			size, culprit = s.errorSize(c, floors)
		}
		if size <= 1 {
			s.accept(c)
			if elapsed += h; s.Visit != nil {
				s.Visit(t+elapsed, c)
			}
			if last {
				return 0, true
			}
		} else if h <= shortest {
			return culprit, false
		}
		// Both error estimates are of third order in h.
		h *= max(0.1, min(5, 0.9/math.Cbrt(size)))
	}
	_, culprit = s.errorSize(c, s.system.Floors)
	return culprit, false
}

// StallingError is the share of the tolerance from which a step hardly grows.
// Only then is it worth working out how much of the error is rounding.
const StallingError = 0.8

// discountRounding takes from each error what the rounding of the source
// explains, since no shorter step would do better.
func (s *Solver) discountRounding(x [3]float64, t, h float64, c []float64) {
	const precision = 0x1p-52
	values := s.roundings.At(x, t, c)
	for i, e := range s.error {
		rounding, damping := usable(values[i]), usable(values[len(c)+i])
		s.error[i] = max(0, math.Abs(e)-precision*rounding*h/(1+h*damping))
	}
}

// errorSize is the largest error over its tolerance; infinite if one is no number.
func (s *Solver) errorSize(c, floors []float64) (size float64, culprit int) {
	for i, e := range s.error {
		scale := max(math.Abs(c[i]), math.Abs(c[i]+s.change[i]), floors[i])
		ratio := math.Abs(e) / (s.system.Tolerance * scale)
		if math.IsNaN(ratio) || math.IsInf(scale, 0) {
			return math.Inf(1), i
		}
		if ratio > size {
			size, culprit = ratio, i
		}
	}
	return size, culprit
}

func (s *Solver) accept(c []float64) {
	for _, law := range s.system.Laws {
		s.change[law.Species] = 0
		for _, term := range law.From {
			s.change[law.Species] += term.Count * s.change[term.Species]
		}
	}
	for i := range c {
		c[i] += s.change[i]
	}
}
