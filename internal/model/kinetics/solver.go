package kinetics

import (
	"math"
	"slices"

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
	stages
	total  []float64
	placed bool
	last   problem
	// supply is a constant rate beside the sources, and unlawful what it adds beyond each law.
	supply, unlawful  []float64
	predicts, emptied bool
}

// A problem is a call of Advance that converged.
type problem struct {
	t, span       float64
	before, after []float64
}

// Solver makes a solver of the system.
func (s *System) Solver() *Solver {
	n := len(s.Sources)
	solver := &Solver{
		MaxAttempts: MaxAttempts,
		system:      s,
		sources:     formula.Compile(s.Sources...).Evaluator(),
		roundings:   formula.Compile(slices.Concat(s.Roundings(math.Inf(1)), s.Dampings())...).Evaluator(),
		stages:      newStages(n),
		total:       vector(n), supply: vector(n), unlawful: vector(n),
		placed: s.Placed(),
		last:   problem{before: vector(n), after: vector(n)},
	}
	if s.Stiff {
		solver.matrix = newMatrix(s)
	}
	return solver
}

// Advance integrates c over a span of time. If it cannot, it names the species
// with the largest error.
func (s *Solver) Advance(x [3]float64, t, span float64, c []float64) (culprit int, converged bool) {
	return s.AdvanceAlong(x, t, span, c, nil, false)
}

// AdvanceAlong is Advance with a constant supply of each species, as from diffusion.
// A prediction's supply is that of an earlier state, so a negative one ends where it
// has emptied its species.
func (s *Solver) AdvanceAlong(x [3]float64, t, span float64, c, supply []float64, predicts bool) (culprit int, converged bool) {
	same := s.last.t == t && s.last.span == span && s.predicts == predicts && slices.Equal(s.last.before, c)
	for i := range s.supply {
		rate := 0.0
		if supply != nil {
			rate = supply[i]
		}
		same, s.supply[i] = same && s.supply[i] == rate, rate
	}
	// Where the fluid is well mixed, one particle after another has the same problem.
	if same && !s.placed && s.Visit == nil {
		copy(c, s.last.after)
		return 0, true
	}
	s.predicts, s.emptied = predicts, false
	s.findUnlawful()
	s.last.span = math.NaN()
	copy(s.last.before, c)
	for start, width := range s.system.Pieces(t, span) {
		if culprit, converged = s.integrate(x, start, width, c); !converged {
			return culprit, false
		}
	}
	if !s.emptied {
		s.last.t, s.last.span = t, span
	}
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
		s.step(x, t+elapsed, h, c)
		size, culprit := s.errorSize(c, floors)
		if size > StallingError {
			s.discountRounding(x, t+elapsed, h, c)
			size, culprit = s.errorSize(c, floors)
		}
		if size <= 1 {
			s.accept(c, h)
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

func (s *Solver) step(x [3]float64, t, h float64, c []float64) {
	if s.matrix != nil {
		s.rosenbrockStep(x, t, h, c)
	} else {
		s.explicitStep(t, h, c, func(t float64, c, rates []float64) { s.rates(x, t, c, rates) })
	}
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
		scale := errorScale(c[i], s.change[i], floors[i])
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

func (s *Solver) accept(c []float64, h float64) {
	for _, law := range s.system.Laws {
		s.change[law.Species] = law.follow(s.change) + h*s.unlawful[law.Species]
	}
	for i := range c {
		if c[i] += s.change[i]; s.predicts && c[i] <= 0 && s.supply[i] < 0 && s.last.before[i] >= 0 {
			c[i], s.supply[i], s.emptied = 0, 0, true
			s.findUnlawful()
		}
	}
}

func (s *Solver) findUnlawful() {
	for _, law := range s.system.Laws {
		s.unlawful[law.Species] = s.supply[law.Species] - law.follow(s.supply)
	}
}

// rates writes the sources and the supply.
func (s *Solver) rates(x [3]float64, t float64, c, rates []float64) {
	for i, source := range s.sources.At(x, t, c) {
		rates[i] = source + s.supply[i]
	}
}

// errorScale is the size against which a species' error is held.
func errorScale(c, change, floor float64) float64 { return max(math.Abs(c), math.Abs(c+change), floor) }
