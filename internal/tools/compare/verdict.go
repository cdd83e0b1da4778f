package compare

import (
	"cmp"
	"math"
	"slices"

	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/model/particle"
)

const (
	// looseTolerance holds for runs that have other particles or other steps, and so other errors of their own.
	looseTolerance = 0.02
	// together is the separation, in spacings, up to which two runs have the same particles.
	together = 1e-4
	// StandardErrors is how many two statistics may be apart.
	StandardErrors = 5
	tiny           = 1e-150 // whose square is not 0
)

// Verdict is what a comparison has found.
type Verdict struct {
	// Parted, unless nil, is the time from which only statistics count, and Cause says why.
	Parted     *float64
	Cause      string
	Fields     []FieldRow
	Statistics []StatisticRow
	Samples    int // the times in the statistics

	errors, counted [][]FieldRow // by observation and quantity: all, and those that enter the verdict
}

// FieldRow is a field's error at one time: in a verdict, its worst before the runs part.
type FieldRow struct {
	Field       string
	Time, Scale float64
	// Error is the root mean square of the difference. It, Largest and Limit are shares of Scale.
	Error, Largest, Limit float64
}

// Agrees is false for an error that is no number.
func (r FieldRow) Agrees() bool { return r.Error <= r.Limit }

// StatisticRow is a mean over the box and over the times since the runs parted.
type StatisticRow struct {
	Name                   string
	Values                 [2]float64
	StandardError, Allowed float64 // of the difference
}

// Difference is the second run's value less the first's.
func (r StatisticRow) Difference() float64 { return r.Values[1] - r.Values[0] }

// Agrees is false for a difference that is no number.
func (r StatisticRow) Agrees() bool { return math.Abs(r.Difference()) <= r.Allowed }

// Failures names what differs.
func (v Verdict) Failures() (names []string) {
	for _, r := range v.Fields {
		if !r.Agrees() {
			names = append(names, r.Field)
		}
	}
	for _, r := range v.Statistics {
		if !r.Agrees() {
			names = append(names, "the "+r.Name)
		}
	}
	return names
}

// End is the last time that has been compared.
func (c *Comparison) End() float64 {
	if len(c.observations) == 0 {
		return 0
	}
	return c.observations[len(c.observations)-1].time
}

func (o observation) inStep() bool { return o.sameSteps && o.separation <= together }

func (c *Comparison) tolerance(tight bool) float64 {
	if tight {
		return cmp.Or(c.Tolerance, sim.Agreement)
	}
	return cmp.Or(c.Tolerance, looseTolerance)
}

// sizes gives a quantity's scale and its root mean square, over some observations. A species' scale
// is its standard deviation, so that a large uniform part hides nothing.
func (c *Comparison) sizes(q int, observations []observation) (scale, size float64) {
	spread := 0.0
	for k := range c.quantities[q].components {
		var all particle.Moments
		for _, o := range observations {
			all.Merge(o.gaps[q].values[k])
		}
		spread, size = spread+all.Variance(), size+all.Variance()+all.Mean*all.Mean
	}
	if size = math.Sqrt(size); c.quantities[q].fluid {
		return size, size
	}
	return math.Sqrt(spread), size
}

// scale is large enough that rounding stays within a tolerance.
func (c *Comparison) scale(q int, observations []observation, tolerance float64) float64 {
	scale, size := c.sizes(q, observations)
	return max(scale, c.quantities[q].rounding(size)/tolerance, tiny)
}

// errorsAt takes the scale so far for runs that are in step, and otherwise that of the whole run,
// since the first layers of a field that grows from nothing are never resolved.
func (c *Comparison) errorsAt(n int) (rows []FieldRow) {
	o := c.observations[n]
	for i, q := range c.quantities {
		limit, scale := c.tolerance(o.inStep()), c.scales[i]
		if o.inStep() {
			scale = c.scale(i, c.observations[:n+1], limit)
		}
		rows = append(rows, FieldRow{q.name, o.time, scale, o.gaps[i].rms / scale, o.gaps[i].largest / scale, limit + c.unresolved(o, i)/scale})
	}
	return rows
}

// amplified reports whether an error has grown tenfold, and faster than the cube of the time.
// A difference in the equations makes it grow as a low power; an instability, exponentially.
func (c *Comparison) amplified(n, q int) bool {
	now := c.errors[n][q]
	return slices.ContainsFunc(c.errors[:n], func(rows []FieldRow) bool {
		before := rows[q]
		longer := now.Time / before.Time
		return before.Time > 0 && before.Error > 0 && before.Error < before.Limit/10 && now.Error/before.Error > longer*longer*longer
	})
}

// causeOfParting tells why the fields need not agree from an observation on, or is empty if they must.
func (c *Comparison) causeOfParting(n int) string {
	o, a, b := c.observations[n], c.Runs[0].model, c.Runs[1].model
	var fluid, species, unexplained bool
	for q, row := range c.errors[n] {
		if !row.Agrees() {
			fluid, species, unexplained = fluid || c.quantities[q].fluid, species || !c.quantities[q].fluid, unexplained || !c.amplified(n, q)
		}
	}
	tooSoon := o.time <= (firstSteps+1)*a.FirstStep() && a.Time.Step == b.Time.Step // for chaos to have done anything
	switch {
	case c.StatisticsFrom != nil && o.time >= *c.StatisticsFrom:
		return "--statistics-from says so"
	case c.otherNoise():
		return "they draw different random numbers"
	case c.either(isThermal) && (fluid || !o.inStep()) && !tooSoon:
		return "a fluctuating fluid is chaotic, and magnifies any difference, even of rounding"
	case c.either(hasMolecules) && (species || !o.inStep()) && o.time > 0:
		return "with whole molecules any difference, even of rounding, changes the draws"
	case !fluid && !species || !c.sameEquations():
	case !unexplained:
		return "the case is unstable, and has magnified a small difference"
	case c.Tolerance == 0 && !c.sameResolution && n > 0 && c.observations[n-1].time > 0:
		return "the error of the spacing has built up, or the case has magnified it"
	}
	return ""
}

func (c *Comparison) judge() error {
	if c.End() == 0 {
		return input.Errorf("the runs have no frames at the same time, beyond the start; give both the same output.every and time.step")
	}
	if err := c.check(c.End()); err != nil {
		return err
	}
	for q := range c.quantities {
		c.scales = append(c.scales, c.scale(q, c.observations, c.tolerance(false)))
	}
	c.miscut = c.worstMiscut()
	for n, o := range c.observations {
		c.errors = append(c.errors, c.errorsAt(n))
		if c.Parted != nil {
			continue
		}
		if c.Cause = c.causeOfParting(n); c.Cause != "" {
			c.Parted = &o.time
			c.judgeStatistics(c.observations[n:])
		} else if o.time > 0 || c.sameLattice() { // two lattices cut a sharp start differently
			c.keepWorst(c.errors[n])
		}
	}
	return nil
}

func (c *Comparison) keepWorst(rows []FieldRow) {
	if c.counted = append(c.counted, rows); c.Fields == nil {
		c.Fields = slices.Clone(rows)
	}
	for q, row := range rows {
		if worst := &c.Fields[q]; !(row.Error/row.Limit < worst.Error/worst.Limit) {
			*worst = row
		}
	}
}
