// Package sweep runs every combination of some settings, and sums the runs up.
package sweep

import (
	"context"
	"fmt"
	"hash/crc32"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"sdpd/host"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/results/replay"
)

const maxRuns = 10_000

// Sweep is a case and the settings to vary.
type Sweep struct {
	Case              string
	Overrides         []string
	Out               string
	Resume, Overwrite bool
	// Engines each take one run at a time.
	Engines []host.Options
	// This process takes the runs whose number is Shard, modulo Shards.
	Shard, Shards int
	Times         []float64 // of the contact sheet
	// Plot has the results to plot, as formulas; by default the telling columns of the series.
	Plot []string
	From *float64 // unless nil, results are means from this time on, not last values
	replay.Saver
	// Report is told how each run has ended, and Warn of each warning, one call at a time.
	Report func(name string, err error)
	Warn   func(name, text string)

	keys []string
	runs []run
}

// A run is one combination.
type run struct {
	values []string // by key
	name   string   // of its folder
}

// Vary lays out the runs, from settings such as "fluid.kT=0,0.025".
func (s *Sweep) Vary(settings []string) error {
	s.runs = []run{{}}
	for _, setting := range settings {
		key, list, _ := strings.Cut(setting, "=")
		key = strings.TrimSpace(key)
		values := casefile.SplitList(list)
		switch {
		case key == "" || slices.Contains(values, ""):
			return input.Errorf("--vary %s: write it as key=a,b,c", input.Quote(setting))
		case slices.Contains(s.keys, key) || len(slices.Compact(slices.Sorted(slices.Values(values)))) < len(values):
			return input.Errorf("--vary %s: a key or a value stands twice (a decimal comma?)", input.Quote(setting))
		case len(s.runs)*len(values) > maxRuns:
			return input.Errorf("--vary gives more runs than the limit of %d", maxRuns)
		}
		var runs []run
		for _, r := range s.runs {
			for _, value := range values {
				runs = append(runs, run{values: append(slices.Clone(r.values), value)})
			}
		}
		s.keys, s.runs = append(s.keys, key), runs
	}
	for i := range s.runs {
		s.runs[i].name = folderName(strings.Join(s.settings(s.runs[i]), ","))
	}
	return nil
}

func (s *Sweep) settings(r run) []string {
	settings := make([]string, len(s.keys))
	for i, key := range s.keys {
		settings[i] = key + "=" + r.values[i]
	}
	return settings
}

var unsafe = regexp.MustCompile(`[^A-Za-z0-9_.,=+-]+`)

// folderName depends on the settings alone, so a sweep can be resumed with more values.
func folderName(settings string) string {
	name := unsafe.ReplaceAllString(settings, "_")
	if name == settings && len(name) <= 120 {
		return name
	}
	return fmt.Sprintf("%s-%08x", name[:min(len(name), 110)], crc32.ChecksumIEEE([]byte(settings)))
}

func (s *Sweep) dir(r run) string { return filepath.Join(s.Out, r.name) }

func (s *Sweep) mine(number int) bool { return number%s.Shards == s.Shard }

func (s *Sweep) work(r run, engine host.Options) (host.Case, host.RunOptions) {
	engine.Set = slices.Concat(s.Overrides, s.settings(r))
	return host.Case{Path: s.Case, Options: engine}, host.RunOptions{Out: s.dir(r), Resume: s.Resume, Overwrite: s.Overwrite}
}

// Check checks every combination, and the folders of this shard's.
func (s *Sweep) Check(ctx context.Context) (err error) {
	if err := s.checkFolder(); err != nil {
		return err
	}
	for number, r := range s.runs {
		if c, o := s.work(r, s.Engines[0]); s.mine(number) {
			o.DryRun = true
			_, err = c.Run(ctx, o)
		} else {
			_, err = c.Check()
		}
		if err == nil {
			err = s.checkResults(r)
		}
		if err != nil {
			return fmt.Errorf("with %s:\n%w", strings.Join(s.settings(r), " "), err)
		}
	}
	return s.checkTimes()
}

// checkTimes goes by the longest run, since the others show their last frames.
func (s *Sweep) checkTimes() error {
	last := 0.0
	for i := 0; i < len(s.runs) && len(s.Times) > 0; i++ {
		c, err := casefile.Load(s.Case, slices.Concat(s.Overrides, s.settings(s.runs[i])))
		if err != nil {
			return err
		}
		last = max(last, c.Time.End)
	}
	return replay.CheckTimes(s.Times, last)
}

// Run runs this shard's combinations, and returns the number that failed.
func (s *Sweep) Run(ctx context.Context) (failed int) {
	waiting := make(chan run, len(s.runs))
	for number, r := range s.runs {
		if s.mine(number) {
			waiting <- r
		}
	}
	close(waiting)
	var workers sync.WaitGroup
	var reporting sync.Mutex
	for _, engine := range s.Engines {
		workers.Go(func() {
			for r := range waiting {
				if ctx.Err() != nil {
					return
				}
				c, o := s.work(r, engine)
				o.Warn = func(text string) {
					reporting.Lock()
					defer reporting.Unlock()
					s.Warn(r.name, text)
				}
				_, err := c.Run(ctx, o)
				reporting.Lock()
				if s.Report(r.name, err); err != nil {
					failed++
				}
				reporting.Unlock()
			}
		})
	}
	workers.Wait()
	return failed
}
