package reference

import (
	"cmp"
	"math"
	"math/big"
	"sync"

	"sdpd/internal/model/geometry"
	"sdpd/internal/model/measure"
)

// A tally holds the gauges' sums. They are exact, so any goroutine may add at any time.
type tally struct {
	sync.Mutex
	sums measure.Tallies // nil before the first term
	err  error
}

// deposit adds values to a gauge's lanes, from its first.
func (e *Engine) deposit(g *measure.Gauge, values []float64) {
	t := &e.tally
	for lane, value := range values {
		if value == 0 {
			continue
		}
		term := new(big.Rat).SetFloat64(value)
		if t.Lock(); t.sums == nil {
			t.sums = measure.NewTallies(e.Lanes())
		}
		if sum := t.sums[g.FirstLane+lane]; term != nil {
			sum.Add(sum, term)
		} else {
			t.err = measure.ErrNotFinite
		}
		t.Unlock()
	}
}

// Tallies gives what the gauges have summed since the last call.
func (e *Engine) Tallies() (measure.Tallies, error) {
	sums, err := e.tally.sums, e.tally.err
	if e.tally = (tally{}); sums == nil {
		sums = measure.NewTallies(e.Lanes())
	}
	return sums, cmp.Or(e.err, err)
}

// sumOn tallies what each block adds to a gauge's lanes.
func (e *Engine) sumOn(g *measure.Gauge, add func(w *worker, b *block, lanes []float64)) {
	e.eachBlock(func(w *worker, b *block) {
		lanes := w.emptyLanes()
		add(w, b, lanes)
		e.deposit(g, lanes)
	})
}

// emptyLanes last until the next call.
func (w *worker) emptyLanes() []float64 {
	w.gauging.lanes = append(w.gauging.lanes[:0], make([]float64, w.GaugeLanes())...)
	return w.gauging.lanes
}

// gauging is a worker's room for the gauges.
type gauging struct {
	lanes    []float64
	pairs    []pair
	own, all passage
	area     []float64
}

// mayFeel is true of every particle within a cutoff of a gauge's surface, and of few others.
func (e *Engine) mayFeel(g *measure.Gauge, i int) bool {
	if g.OnBodies {
		return e.suspension.depths[i] < e.Domain.Cutoff
	}
	if g.Surface >= geometry.FirstSolid && e.depthOf(i) >= e.Domain.Cutoff+e.Domain.Spacing {
		return false
	}
	for a, size := range e.Domain.Size[:e.Dim] {
		away := math.Abs(e.state.Position[i][a] - g.Centre[a])
		if !e.walls[a] {
			away = min(away, math.Abs(away-size))
		}
		if away > g.Half[a]+e.Domain.Cutoff {
			return false
		}
	}
	return true
}
