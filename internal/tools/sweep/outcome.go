package sweep

import (
	"bufio"
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/base/safefile"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/output"
	"sdpd/internal/results/pattern"
	"sdpd/internal/results/replay"
)

// An outcome is one result of every group: its mean and its standard deviation over the seeds.
type outcome struct {
	name, label, when string
	means, deviations []float64
}

// patternMeasure splits a name such as spots_A.
func patternMeasure(c *casefile.Case, name string) (kind string, species int, found bool) {
	kind, of, _ := strings.Cut(name, "_")
	species = slices.Index(c.SpeciesNames(), of)
	return kind, species, species >= 0 && (kind == "spots" || kind == "wavelength") && !slices.Contains(c.SeriesColumns(), name)
}

// parseResult reads a formula of a case's columns, pattern measures and parameters.
// value gives the meaning of each that is not a parameter.
func parseResult(c *casefile.Case, text string, value func(name string) (*formula.Node, error)) (*formula.Node, error) {
	known := c.SeriesColumns()
	for _, species := range c.SpeciesNames() {
		known = append(known, "spots_"+species, "wavelength_"+species)
	}
	if slices.Contains(known, text) {
		return value(text)
	}
	return formula.Parse(text, formula.Scope{Lookup: func(name string) (*formula.Node, error) {
		if slices.Contains(known, name) {
			return value(name)
		} else if parameter, missing := c.Parameter(name); missing == nil {
			return formula.Constant(parameter), nil
		}
		return nil, fmt.Errorf("there is no result %s%s", input.Quote(name), input.Suggest(name, slices.Concat(known, c.ParameterNames())))
	}})
}

// checkResults refuses what could not be plotted once a run has ended.
func (s *Sweep) checkResults(r run) error {
	if len(s.Plot) == 0 && s.From == nil {
		return nil
	}
	c, err := casefile.Load(s.Case, slices.Concat(s.Overrides, s.settings(r)))
	if err != nil {
		return err
	}
	if s.From != nil && !(*s.From >= 0 && *s.From <= c.Time.End) {
		return input.Errorf("--from %g: it must lie between 0 and time.end, which is %g", *s.From, c.Time.End)
	}
	for _, text := range s.Plot {
		_, err := parseResult(c, text, func(name string) (*formula.Node, error) {
			if _, _, found := patternMeasure(c, name); found && !c.Output.Writes("vtk", "csv") {
				return nil, fmt.Errorf("%s needs frames; add vtk to output.formats", name)
			}
			return formula.Constant(1), nil
		})
		if err != nil {
			return input.Errorf("--plot %s: %v", input.Quote(text), err)
		}
	}
	return nil
}

// outcomes are those that were asked for, or else the given columns.
func (s *Sweep) outcomes(ctx context.Context, columns []string, groups []group) (outcomes []outcome, err error) {
	if len(s.Plot) > 0 {
		columns = s.Plot
	}
	c, when := groups[0].results[0].settings, "at the end"
	if s.From != nil {
		when = strings.TrimSpace("averaged from t = " + chart.Number(*s.From, 6) + " " + c.Render.Units["time"])
	}
	for _, text := range columns {
		o := outcome{name: text, label: replay.Label(c, text), when: when}
		for _, g := range groups {
			values := make([]float64, len(g.results))
			for i, r := range g.results {
				if values[i], err = s.valueOf(ctx, r, text); err != nil {
					return nil, err
				}
			}
			mean, deviation := stat.MeanStdDev(values, nil)
			o.means, o.deviations = append(o.means, mean), append(o.deviations, deviation)
		}
		outcomes = append(outcomes, o)
	}
	return outcomes, nil
}

// valueOf is NaN for a column that only other runs have.
func (s *Sweep) valueOf(ctx context.Context, r result, text string) (float64, error) {
	if len(s.Plot) == 0 {
		return s.settled(r.record.Series.Column("time"), r.record.Series.Column(text)), nil
	}
	n, err := parseResult(r.settings, text, func(name string) (*formula.Node, error) {
		if kind, species, found := patternMeasure(r.settings, name); found {
			value, err := s.measurePattern(ctx, r, kind, species)
			return formula.Constant(value), err
		}
		return formula.Constant(s.settled(r.record.Series.Column("time"), r.record.Series.Column(name))), nil
	})
	if err != nil {
		return 0, fmt.Errorf("%s of %s: %w", text, r.name, err)
	}
	return formula.Compile(n).Evaluator().At(particle.Vector{}, 0, nil)[0], nil
}

// counts reports whether the nth of some times goes into a result.
func (s *Sweep) counts(n, all int, time float64) bool {
	return n == all-1 || s.From != nil && time >= *s.From
}

// settled is the last value, or the mean of those from the given time on.
func (s *Sweep) settled(times, values []float64) float64 {
	var kept []float64
	for n, value := range values {
		if s.counts(n, len(values), times[n]) && !math.IsNaN(value) {
			kept = append(kept, value)
		}
	}
	return stat.Mean(kept, nil)
}

func (s *Sweep) measurePattern(ctx context.Context, r result, kind string, species int) (float64, error) {
	entries, err := output.StoredFrames(s.dir(r.run))
	if err != nil {
		return 0, err
	}
	m, _, err := sim.Target{Backend: sim.CPU}.Prepare(r.settings)
	if err != nil {
		return 0, err
	}
	var values []float64
	for n, e := range entries {
		if !s.counts(n, len(entries), e.Time) {
			continue
		}
		f, err := output.ReadFrame(s.dir(r.run), m, e)
		if err := cmp.Or(err, context.Cause(ctx)); err != nil {
			return 0, err
		}
		if g := pattern.NewGrid(m, f, species); kind == "spots" {
			values = append(values, float64(g.Spots(g.Threshold())))
		} else {
			values = append(values, g.Wavelength())
		}
	}
	return stat.Mean(values, nil), nil
}

// writeOutcomes saves the plotted numbers, with a row a group.
func (s *Sweep) writeOutcomes(axes []axis, groups []group, outcomes []outcome) error {
	var header []string
	for _, a := range axes {
		header = append(header, s.keys[a.key])
	}
	header = append(header, "runs")
	for _, o := range outcomes {
		header = append(header, o.name, "deviation of "+o.name)
	}
	cell := func(value float64) string {
		if !particle.Finite(value) {
			return ""
		}
		return fmt.Sprint(value)
	}
	records := [][]string{inert(header)}
	for n, g := range groups {
		record := append(slices.Clone(g.values), fmt.Sprint(len(g.results)))
		for _, o := range outcomes {
			record = append(record, cell(o.means[n]), cell(o.deviations[n]))
		}
		records = append(records, inert(record))
	}
	return safefile.Write(filepath.Join(s.Out, "results.csv"), func(w *bufio.Writer) error { return csv.NewWriter(w).WriteAll(records) })
}
