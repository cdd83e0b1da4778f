package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"sdpd/host"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
	"sdpd/internal/results/output"
	"sdpd/internal/results/replay"
)

// Engines is a case to run on both engines, from one state and with the same noise.
type Engines struct {
	host.Case
	Until  float64  // 0 for time.end
	CPUSet []string // further overrides, for the CPU engine alone
	// Started is told of the engines, Progress of the CPU's run, and Warn of each warning. Any may be nil.
	Started  func(gpu, cpu string, until float64)
	Progress func(host.Progress)
	Warn     func(text string)
}

const (
	evenTimes  = 32
	seriesRows = 6 * evenTimes
	// firstSteps is no whole number, so that rounding cannot change how many steps lead there.
	firstSteps = 9.7
)

// times are evenly spaced, after some that double from the first few steps and show how the error starts.
func times(step, until float64) (early, even []float64) {
	for t := firstSteps * step; t < until/evenTimes/1.5; t *= 2 {
		early = append(early, sim.Tidy(t))
	}
	for n := 1.0; n <= evenTimes; n++ {
		even = append(even, sim.Tidy(until*n/evenTimes))
	}
	return early, even
}

// start gives the runs on the GPU and on the CPU.
func (e *Engines) start(o Options) (runs [2]Run, live []*host.Simulation, err error) {
	given, err := casefile.Load(e.Path, e.Set)
	if err != nil {
		return runs, nil, err
	}
	e.Until = cmp.Or(e.Until, given.Time.End)
	if err := o.check(e.Until); err != nil {
		return runs, nil, err
	}
	every := func(parts float64) float64 { return max(e.Until/parts, given.Time.Step) }
	common := append(slices.Clone(e.Set), fmt.Sprint("time.end=", max(e.Until, given.Time.End)), "output.formats=[]",
		fmt.Sprint("output.every=", every(evenTimes)), fmt.Sprint("output.series_every=", every(seriesRows)))
	for i, side := range []host.Options{{Backend: sim.GPU, Device: e.Device, Set: common}, {Backend: sim.CPU, Set: slices.Concat(common, e.CPUSet)}} {
		c, err := casefile.Load(e.Path, side.Set)
		if err != nil {
			return runs, live, err
		}
		s, err := host.Load(e.Path, side)
		if err != nil {
			return runs, live, err
		}
		live = append(live, s)
		if runs[i], err = newRun([]string{"GPU", "CPU"}[i], s.Engine(), c); err != nil {
			return runs, live, err
		}
	}
	return runs, live, nil
}

// Compare runs both, each with its own choice of steps.
func (e Engines) Compare(ctx context.Context, o Options) (c *Comparison, err error) {
	runs, live, err := e.start(o)
	defer func() {
		for _, s := range live {
			err = cmp.Or(err, s.Close())
		}
	}()
	if err == nil {
		c, err = newComparison(runs[0], runs[1], o)
	}
	if err != nil {
		return nil, err
	}
	if e.Started != nil {
		e.Started(runs[0].Engine, runs[1].Engine, e.Until)
	}
	early, even := times(runs[0].model.FirstStep(), e.Until)
	var warned []string
	for n, time := range slices.Concat([]float64{0}, early, even) {
		now, err := e.advance(ctx, live, time)
		for _, text := range slices.Concat(live[0].Warnings(), live[1].Warnings()) {
			if e.Warn != nil && !slices.Contains(warned, text) {
				warned = append(warned, text)
				e.Warn(text)
			}
		}
		if err == nil && sameTime(now[0].Time(), now[1].Time()) && (n == 0 || now[0].Time() > c.End()) { // a fixed step may miss a time
			err = c.observe(now, n > len(early))
		}
		if err != nil {
			return nil, err
		}
	}
	for i, s := range live {
		if c.Runs[i].record, err = recordOf(s, runs[i].model.Case); err != nil {
			return nil, err
		}
	}
	return c, c.judge()
}

func (e Engines) advance(ctx context.Context, live []*host.Simulation, time float64) (now [2]snapshot, err error) {
	for i, s := range live {
		err = s.Advance(ctx, max(time, s.Time()), func(p host.Progress) {
			if p.End = e.Until; i == 1 && e.Progress != nil {
				e.Progress(p)
			}
		})
		if now[i].steps = float64(s.Steps()); err == nil {
			now[i].Frame, err = s.Frame()
		}
		if errors.Is(err, host.ErrFailed) {
			return now, fmt.Errorf("on %s: %w", s.Engine(), err)
		} else if err != nil {
			return now, err
		}
	}
	return now, nil
}

func tableOf(s *host.Series) *output.Table {
	t := &output.Table{Names: s.Names()}
	for _, name := range t.Names {
		column, _ := s.Column(name) // it has just named them
		t.Columns = append(t.Columns, column)
	}
	return t
}

func recordOf(s *host.Simulation, c *casefile.Case) (*replay.Record, error) {
	r := replay.NewRecord(tableOf(s.Series()), c)
	for _, name := range s.Profiles() {
		profile, err := s.Profile(name)
		if err != nil {
			return nil, err
		}
		r.Profiles = append(r.Profiles, tableOf(profile))
	}
	return r, nil
}
