package kinetics

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"sort"
	"strconv"
	"sync"
	"sync/atomic"

	"sdpd/internal/input/formula"
)

const (
	maxTimeComparisons = 1000
	maxInstants        = 300_000
	// sameTime is the share by which two times may differ, and be one instant.
	sameTime = 1.234e-12
)

// Timetable tells when the triggers' conditions on time alone hold. It works in float64 for
// both engines, so that t == 3 is never missed, and t > 3 differs from t >= 3.
type Timetable struct {
	logic  formula.Logic
	bits   []int // of each condition, among the triggers' parts
	known  atomic.Pointer[schedule]
	extend sync.Mutex
}

// A schedule has the instants up to a horizon at which any condition changes. The first is 0.
type schedule struct {
	horizon  float64
	instants []instant
}

type instant struct {
	time      float64
	at, after uint32 // the conditions that hold
}

// Tidy drops the rounding from a time such as 3 * 0.1.
func Tidy(time float64) float64 {
	tidied, _ := strconv.ParseFloat(strconv.FormatFloat(time, 'g', 14, 64), 64)
	return tidied
}

func newTimetable(parts []formula.Part, end float64) (*Timetable, error) {
	t := &Timetable{}
	var conditions []*formula.Node
	for i, p := range parts {
		if p.B == nil {
			conditions, t.bits = append(conditions, p.A), append(t.bits, i)
		}
	}
	var fits bool
	if t.logic, fits = formula.Dissect(conditions, false, maxTimeComparisons); !fits {
		return nil, fmt.Errorf("the triggers have more comparisons of time than the limit of %d", maxTimeComparisons)
	}
	first, complete := t.plan(end, maxInstants)
	if t.known.Store(first); !complete {
		return nil, errors.New("the triggers' formulas of time turn or jump too often to stop at each: over about 100,000 times")
	}
	return t, nil
}

func (t *Timetable) plan(horizon float64, most int) (*schedule, bool) {
	var gaps, watched []*formula.Node
	for _, p := range t.logic.Parts {
		gaps, watched = append(gaps, formula.Sub(p.A, p.B)), append(watched, formula.Apply(formula.OpLess, p.A, p.B))
	}
	beyond := 1.01 * horizon
	marks, complete := formula.Landmarks(append(formula.QuarterTurns(watched), watched...), beyond, most)
	if !complete {
		return nil, false
	}
	times := []float64{0}
	for _, mark := range marks {
		if mark > times[len(times)-1]*(1+4*sameTime) {
			times = append(times, Tidy(mark))
		}
	}
	c := clock{t, formula.Compile(t.logic.SideFormulas()...).Evaluator(), formula.Compile(gaps...).Evaluator(), formula.Compile(t.logic.Truths...).Evaluator()}
	s := &schedule{horizon: horizon}
	for i, next := range slices.Concat(times[1:], []float64{beyond}) {
		now := instant{times[i], c.holding(c.sidesAtMark(times[i])), c.holding(c.sidesAt((times[i] + next) / 2))}
		if n := len(s.instants); n == 0 || now.at != s.instants[n-1].after || now.after != now.at {
			s.instants = append(s.instants, now)
		}
	}
	return s, true
}

// A clock evaluates the comparisons of time.
type clock struct {
	*Timetable
	sides, gaps, truths *formula.Evaluator
}

func (c clock) sidesAt(time float64) []float64 {
	return slices.Clone(c.sides.At([3]float64{}, time, nil))
}

// sidesAtMark allows for the mark's rounding: a comparison whose gap opens from 0 there is
// level, and one that jumps has jumped.
func (c clock) sidesAtMark(time float64) []float64 {
	sides, before, after := c.sidesAt(time), c.sidesAt(time*(1-sameTime)), c.sidesAt(time*(1+sameTime))
	near := slices.Clone(c.gaps.At([3]float64{}, time*(1+sameTime), nil))
	for i, far := range c.gaps.At([3]float64{}, time*(1+1000*sameTime), nil) {
		own := func(all []float64) []float64 { return all[formula.Sides*i:][:formula.Sides] }
		if math.Abs(near[i]) < 0.01*math.Abs(far) {
			clear(own(sides))
			own(sides)[formula.Level] = 1
		} else if slices.Equal(own(sides), own(before)) {
			copy(own(sides), own(after))
		}
	}
	return sides
}

func (c clock) holding(sides []float64) (mask uint32) {
	for i, truth := range c.truths.At([3]float64{}, 0, sides) {
		mask |= uint32(truth) << c.bits[i]
	}
	return mask
}

// from gives the latest instant up to a time, and those after it up to at least another.
// A run may be taken beyond its end.
func (t *Timetable) from(time, until float64) []instant {
	s := t.known.Load()
	if s.horizon*1.005 < until {
		t.extend.Lock()
		for s = t.known.Load(); s.horizon < until; t.known.Store(s) {
			s, _ = t.plan(2*s.horizon, math.MaxInt)
		}
		t.extend.Unlock()
	}
	return s.instants[sort.Search(len(s.instants), func(i int) bool { return s.instants[i].time > time*(1+sameTime) })-1:]
}

// NextInstant gives the first time after one at which a condition changes, or else until.
func (t *Timetable) NextInstant(after, until float64) float64 {
	const apart = 1e-9
	if ahead := t.from(after*(1+apart), until)[1:]; len(ahead) > 0 && ahead[0].time < until*(1-apart) {
		return ahead[0].time
	}
	return until
}

// Stretch is a piece of a span that no landmark and no instant of the events cuts.
type Stretch struct {
	Start, Width float64
	// From and To are its ends as the triggers see them, which two stretches in a row share to the bit.
	From, To float64
	// During and AtEnd are the conditions on time that hold.
	During, AtEnd uint32
}

// Stretches is Pieces, cut again for any events. A span of no width is the instant of the start.
func (s *System) Stretches(t, span float64) iter.Seq[Stretch] {
	return func(yield func(Stretch) bool) {
		for start, width := range s.Pieces(t, span) {
			if s.Events == nil && !yield(Stretch{Start: start, Width: width}) || s.Events != nil && !s.Events.cut(start, width, yield) {
				return
			}
		}
	}
}

func (t *Timetable) cut(start, width float64, yield func(Stretch) bool) bool {
	end := start + width
	instants := t.from(start, end)
	if end == 0 {
		return yield(Stretch{During: instants[0].at, AtEnd: instants[0].at})
	}
	for ; len(instants) > 1 && instants[1].time*(1+sameTime) < end; instants = instants[1:] {
		next := instants[1]
		if !yield(Stretch{start, next.time - start, Tidy(start), next.time, instants[0].after, next.at}) {
			return false
		}
		start, width = next.time, end-next.time
	}
	last := Stretch{start, width, Tidy(start), Tidy(end), instants[0].after, instants[0].after}
	if len(instants) > 1 && instants[1].time <= end*(1+sameTime) {
		last.AtEnd = instants[1].at
	}
	return yield(last)
}
