package compare

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"sdpd/host"
	"sdpd/internal/results/output"
	"sdpd/internal/results/replay"
)

func sameTime(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(a, b) }

func openSaved(source replay.Source) (run Run, saved *host.Folder, err error) {
	if saved, err = host.Open(source.Dir, host.Options{}); err != nil {
		return run, nil, err
	}
	if len(saved.Times()) == 0 {
		return run, nil, output.NoFrames(source.Dir)
	}
	c, err := replay.ReadCase(source.Dir, nil)
	if err != nil {
		return run, nil, err
	}
	engine := "an unknown engine"
	if s, missing := output.ReadSummary(source.Dir); missing == nil {
		engine = fmt.Sprintf("sdpd %s, %s engine (%s)", s.Version, s.Backend, s.Device)
	}
	if run, err = newRun(source.Label, engine, c); err == nil {
		run.record, err = replay.ReadRecord(source.Dir, c)
	}
	return run, saved, err
}

// stepsAt is NaN at a time for which the series has no row.
func (r Run) stepsAt(time float64) float64 {
	row := slices.IndexFunc(r.record.Series.Column("time"), func(t float64) bool { return sameTime(t, time) })
	if steps := r.record.Series.Column("step"); row >= 0 && steps != nil {
		return steps[row]
	}
	return math.NaN()
}

// Folders compares two saved runs, at the times for which both have frames.
func Folders(ctx context.Context, first, second string, o Options) (*Comparison, error) {
	sources, err := replay.Sources(first, second)
	if err != nil {
		return nil, err
	}
	var runs [2]Run
	var saved [2]*host.Folder
	for i, source := range sources {
		if runs[i], saved[i], err = openSaved(source); err != nil {
			return nil, err
		}
	}
	c, err := newComparison(runs[0], runs[1], o)
	if err != nil {
		return nil, err
	}
	others := saved[1].Times()
	for n, time := range saved[0].Times() {
		match := slices.IndexFunc(others, func(t float64) bool { return sameTime(t, time) })
		if match < 0 {
			continue
		}
		var now [2]snapshot
		for i, index := range []int{n, match} {
			now[i].steps = runs[i].stepsAt(time)
			if now[i].Frame, err = saved[i].Frame(index); err != nil {
				return nil, err
			}
		}
		if err := cmp.Or(context.Cause(ctx), c.observe(now, time > 0)); err != nil {
			return nil, err
		}
	}
	return c, c.judge()
}
