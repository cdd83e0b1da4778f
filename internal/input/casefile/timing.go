package casefile

import (
	"math"
	"slices"
)

// The limits on output.
const (
	maxFrames = 999_999 // their files have six digits
	maxRows   = 10_000_000
)

var formats = []string{"vtk", "png", "csv", "lammps", "gif", "mp4", "grid"}

func (r *reader) readTime(t *table) {
	t.require("end", "10")
	r.Time.End = t.positive("end", 1)
	if !t.isAuto("step") {
		r.Time.Step = t.positive("step", 1)
	}
	r.Time.Seed = uint64(t.whole("seed", 0, 1<<53-1))
	if !t.isAuto("species_every") {
		r.Time.SpeciesEvery = int(t.whole("species_every", 1, 1000))
	}
	if r.Time.Tolerance = t.positive("tolerance", 1e-3); r.Time.Tolerance < 1e-6 || r.Time.Tolerance > 0.1 {
		r.fail(t.key("tolerance"), "must lie between 1e-6 and 0.1, not %g", r.Time.Tolerance)
	}
	if r.Time.Step > 2*r.Time.End && !r.failed(t.path) {
		r.fail(t.key("step"), "%g is longer than the run, which ends at time.end = %g", r.Time.Step, r.Time.End)
	}
}

func (r *reader) readOutput(t *table) {
	o, end := &r.Output, r.Time.End
	for _, name := range []string{"every", "series_every"} {
		if !t.has(name) {
			o.defaulted = append(o.defaulted, t.key(name))
		}
	}
	o.Every = t.derived("every", "a tenth of time.end", end/10, t.positive)
	o.SeriesEvery = t.derived("series_every", "about 200 rows", seriesInterval(min(o.Every, end), end), t.positive)
	o.CheckpointSeconds = t.positive("checkpoint_seconds", 600)
	for _, text := range t.items("formats", formats[:2]) {
		if format := r.choose(t.key("formats"), text, formats); !slices.Contains(o.Formats, format) {
			o.Formats = append(o.Formats, format)
		}
	}
	if o.Writes("gif", "mp4") && !o.Writes("vtk", "csv") {
		o.Formats = append(o.Formats, "vtk") // a movie is drawn from the saved frames
	}
	if r.failed("time.end") {
		return
	}
	if end/o.Every >= maxFrames {
		r.fail(t.key("every"), "gives %.3g frames, and the limit is %d", end/o.Every, maxFrames)
	} else if end/o.SeriesEvery > maxRows {
		r.fail(t.key("series_every"), "gives %.3g rows, and the limit is %d", end/o.SeriesEvery, maxRows)
	}
}

// seriesInterval gives about 200 rows, on a grid that fits the frames' own, so
// that the automatic step is the same all through the run.
func seriesInterval(every, end float64) float64 {
	miss := func(interval float64) float64 { return math.Abs(math.Log(end / interval / 200)) }
	best := every
	for _, n := range []float64{2, 4, 5, 10, 20, 25, 40, 50, 100, 200, 500, 1000, 2000, 5000} {
		for _, interval := range []float64{every / n, every * n} {
			if miss(interval) < miss(best) {
				best = interval
			}
		}
	}
	return best
}

// KeepIntervals takes the output intervals of the run that the case continues,
// where the case leaves them to follow from time.end.
func (c *Case) KeepIntervals(every, seriesEvery float64) {
	followsStill := every == c.Output.Every && seriesEvery == c.Output.SeriesEvery
	for _, key := range c.Output.defaulted {
		kept, interval := every, &c.Output.Every
		if key != "output.every" {
			kept, interval = seriesEvery, &c.Output.SeriesEvery
		}
		if n := c.places[key]; kept > 0 && !followsStill {
			*interval, n.text, n.rule = kept, numberNode(kept).text, ""
		}
	}
}

// Writes reports whether the output has one of the given formats.
func (o Output) Writes(formats ...string) bool {
	return slices.ContainsFunc(formats, func(format string) bool { return slices.Contains(o.Formats, format) })
}
