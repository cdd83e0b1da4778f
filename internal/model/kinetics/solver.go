package kinetics

import (
	"math"
	"slices"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// MaxAttempts bounds the steps or events of one particle in one span.
const MaxAttempts = 1_000_000

// Solver integrates a System with error control. It serves one goroutine.
type Solver struct {
	// MaxAttempts bounds the steps between two landmarks, rejected ones included.
	MaxAttempts int
	// Visit, if set, sees the state after each step.
	Visit func(time float64, c []float64)
	// Triggers is the particle's memory of any events, which Advance brings up to date.
	Triggers particle.Triggers

	system             *System
	sources, roundings *formula.Evaluator
	matrix             *matrix // nil for the explicit method
	watch              *watch  // nil with no events
	stages
	total     []float64
	placed    bool
	last      problem
	stretches []Stretch
	cutSpan   [2]float64 // their start and width
	// supply is a constant rate beside the sources, and unlawful what it adds beyond each law.
	supply, unlawful  []float64
	predicts, emptied bool
}

// A problem is a call of Advance that converged.
type problem struct {
	t, span       float64
	before, after []float64
	triggers      [2]particle.Triggers // before and after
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
		last:   problem{span: math.NaN(), before: vector(n), after: vector(n)},
	}
	if s.Stiff {
		solver.matrix = newMatrix(s)
	}
	if s.Events != nil {
		solver.watch = s.Events.watch()
	}
	return solver
}

// Advance integrates c over a span of time. If it cannot, it names the species
// with the largest error or, counting on from the last species, an event that fires without end.
func (s *Solver) Advance(x [3]float64, t, span float64, c []float64) (culprit int, converged bool) {
	return s.advanceAlong(x, t, span, c, nil, false)
}

// advanceAlong is Advance with a constant supply of each species, as from diffusion.
// A prediction's supply is that of an earlier state, so a negative one ends where it
// has emptied its species.
func (s *Solver) advanceAlong(x [3]float64, t, span float64, c, supply []float64, predicts bool) (culprit int, converged bool) {
	same := s.last.t == t && s.last.span == span && s.predicts == predicts && slices.Equal(s.last.before, c) && s.last.triggers[0] == s.Triggers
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
		s.Triggers = s.last.triggers[1]
		return 0, true
	}
	s.predicts, s.emptied = predicts, false
	s.findUnlawful()
	s.last.span = math.NaN()
	copy(s.last.before, c)
	s.last.triggers[0] = s.Triggers
	for _, stretch := range s.stretchesOf(t, span) {
		if culprit, converged = s.integrate(x, stretch, c); !converged {
			return culprit, false
		}
	}
	if !s.emptied {
		s.last.t, s.last.span = t, span
	}
	copy(s.last.after, c)
	s.last.triggers[1] = s.Triggers
	return 0, true
}

// stretchesOf keeps those of the last span, which one particle after another asks for.
func (s *Solver) stretchesOf(t, span float64) []Stretch {
	if s.stretches == nil || s.cutSpan != [2]float64{t, span} {
		s.stretches, s.cutSpan = slices.AppendSeq(s.stretches[:0], s.system.Stretches(t, span)), [2]float64{t, span}
	}
	return s.stretches
}

func (s *Solver) integrate(x [3]float64, stretch Stretch, c []float64) (culprit int, converged bool) {
	if s.watch != nil {
		s.watch.firings = 0
		if culprit, settled := s.settle(x, stretch.From, stretch.During, c); !settled || stretch.Width == 0 {
			return culprit, settled
		}
	}
	t, span := stretch.Start, stretch.Width
	elapsed, h, locating := 0.0, span, false
	for attempts := 0; attempts < s.MaxAttempts; {
		if !locating {
			attempts++
		}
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
		// Both error estimates are of third order in h.
		next := h * max(0.1, min(5, 0.9/math.Cbrt(size)))
		if size > 1 {
			if h <= shortest {
				return culprit, false
			}
			h, locating = next, false
			continue
		}
		s.conserve(h)
		now := stretch.timeAt(elapsed+h, last)
		crosses := s.watch != nil && s.crosses(x, now, c)
		if locating = (locating || crosses) && h > shortest && !s.isFine(now, h, c); locating {
			if next = h / 2; crosses {
				h = next
				continue
			}
		}
		s.accept(c)
		if elapsed += h; s.Visit != nil && (!locating || last) {
			s.Visit(t+elapsed, c)
		}
		if crosses || last && stretch.AtEnd != stretch.During {
			if culprit, settled := s.settle(x, now, stretch.timedAt(last), c); !settled {
				return culprit, false
			}
		}
		if h = next; last {
			return 0, true
		}
	}
	if s.watch != nil && s.watch.firings > s.MaxAttempts/10 {
		return len(c) + s.watch.latest, false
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

func (s *Solver) conserve(h float64) {
	for _, law := range s.system.Laws {
		s.change[law.Species] = law.follow(s.change) + h*s.unlawful[law.Species]
	}
}

func (s *Solver) accept(c []float64) {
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
