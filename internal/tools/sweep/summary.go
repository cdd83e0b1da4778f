package sweep

import (
	"bufio"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gofrs/flock"
	"gonum.org/v1/gonum/stat"

	"sdpd/internal/base/safefile"
	"sdpd/internal/engine/sim"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/output"
	"sdpd/internal/results/render"
	"sdpd/internal/results/replay"
)

// A result is what a run's folder holds.
type result struct {
	run
	status string
	series *output.Table // nil unless the run is done
}

// A group is the finished runs that differ in their seed alone.
type group struct {
	label   string
	results []result
}

// Summarise writes the table, the plots and the contact sheet from the folders of
// all shards, so the last shard to end leaves them complete.
func (s *Sweep) Summarise(ctx context.Context) (err error) {
	if err := safefile.MakeDir(s.Out); err != nil {
		return err
	}
	lock := flock.New(filepath.Join(s.Out, ".lock"))
	if err := lock.Lock(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, lock.Unlock()) }()
	results, err := s.results()
	if err != nil {
		return err
	}
	if err := s.writeTable(results); err != nil {
		return err
	}
	groups := s.groups(results)
	if len(groups) == 0 {
		return nil
	}
	return errors.Join(s.writePlots(groups), s.writeSheet(ctx, groups))
}

func (s *Sweep) results() (results []result, err error) {
	for _, r := range s.runs {
		res := result{run: r, status: "waiting"}
		if summary, err := output.ReadSummary(s.dir(r)); err == nil {
			res.status = summary.Status
		}
		if res.status == output.Done {
			if res.series, err = output.ReadSeries(s.dir(r)); err != nil {
				return nil, err
			}
		}
		results = append(results, res)
	}
	return results, nil
}

// writeTable has a row a run, which ends with the last row of its series.
func (s *Sweep) writeTable(results []result) error {
	var columns []string
	for _, r := range results {
		for i := 0; r.series != nil && i < len(r.series.Names); i++ {
			if !slices.Contains(columns, r.series.Names[i]) {
				columns = append(columns, r.series.Names[i])
			}
		}
	}
	records := [][]string{inert(slices.Concat([]string{"run"}, s.keys, []string{"status"}, columns))}
	for _, r := range results {
		record := slices.Concat([]string{r.name}, r.values, []string{r.status})
		for _, name := range columns {
			last := ""
			if r.series != nil && r.series.Column(name) != nil {
				last = fmt.Sprint(r.series.Column(name)[len(r.series.Column(name))-1])
			}
			record = append(record, last)
		}
		records = append(records, inert(record))
	}
	return safefile.Write(filepath.Join(s.Out, "summary.csv"), func(w *bufio.Writer) error { return csv.NewWriter(w).WriteAll(records) })
}

func (s *Sweep) groups(results []result) (groups []group) {
	for _, r := range results {
		var parts []string
		for i, key := range s.keys {
			if key != "time.seed" {
				parts = append(parts, strings.TrimPrefix(strings.TrimPrefix(key, "fluid."), "parameters.")+" = "+r.values[i])
			}
		}
		label := strings.Join(parts, ", ")
		if i := slices.IndexFunc(groups, func(g group) bool { return g.label == label }); r.series != nil && i >= 0 {
			groups[i].results = append(groups[i].results, r)
		} else if r.series != nil {
			groups = append(groups, group{label, []result{r}})
		}
	}
	return groups
}

// writePlots draws each group's mean over its seeds, with bars of one standard deviation.
func (s *Sweep) writePlots(groups []group) error {
	const mostCharts = 12
	var charts []chart.Chart
	for _, name := range groups[0].results[0].series.Names {
		if !strings.HasPrefix(name, "mean_") && !strings.HasPrefix(name, "variance_") && name != "temperature" && name != "msd" {
			continue
		}
		c := chart.Chart{X: "t", Y: name}
		for colour, g := range groups {
			c.Series = append(c.Series, g.curves(name, colour)...)
		}
		charts = append(charts, c)
	}
	charts = append(charts[2:], charts[:2]...) // the species first
	return replay.WriteCharts(filepath.Join(s.Out, "series.png"), charts[:min(len(charts), mostCharts)]...)
}

func (g group) curves(column string, colour int) []chart.Series {
	line, bars := chart.Series{Name: g.label, Colour: colour}, chart.Series{Style: chart.Points, Colour: colour}
	times := g.results[0].series.Column("time")
	for row, time := range times {
		var values []float64
		for _, r := range g.results {
			if all := r.series.Column(column); row < len(all) {
				values = append(values, all[row])
			}
		}
		mean, deviation := stat.MeanStdDev(values, nil)
		line.X, line.Y = append(line.X, time), append(line.Y, mean)
		if len(values) > 1 && row%(1+len(times)/16) == 0 {
			bars.X, bars.Y, bars.Spread = append(bars.X, time), append(bars.Y, mean), append(bars.Spread, deviation)
		}
	}
	return []chart.Series{line, bars}
}

// writeSheet has a row for each group's first seed, where its particles were saved.
func (s *Sweep) writeSheet(ctx context.Context, groups []group) error {
	const mostRows = 64
	groups = slices.DeleteFunc(slices.Clone(groups[:min(len(groups), mostRows)]), func(g group) bool {
		_, err := output.StoredFrames(s.dir(g.results[0].run))
		return err != nil
	})
	target, err := sim.Choose(s.Engines[0].Backend, s.Engines[0].Device)
	if err != nil {
		return err
	}
	eachRow := func(use func(row int, r *replay.Run, entries []output.Entry) error) error {
		for row, g := range groups {
			r, err := replay.Open(s.dir(g.results[0].run), nil, target)
			if err != nil {
				return err
			}
			if err := errors.Join(use(row, r, r.Nearest(s.Times, replay.SheetColumns)), r.Close()); err != nil {
				return err
			}
		}
		return nil
	}
	var labels []string
	var values render.Range
	var sheet *render.Sheet
	columns := 0
	err = eachRow(func(row int, r *replay.Run, entries []output.Entry) error {
		ranges, err := r.Survey(ctx, entries, nil)
		if err != nil {
			return err
		}
		if row == 0 {
			values = ranges[0]
		}
		labels, values, columns = append(labels, groups[row].label), values.Union(ranges[0]), max(columns, len(entries))
		return nil
	})
	if err != nil || len(groups) == 0 {
		return err
	}
	err = eachRow(func(row int, r *replay.Run, entries []output.Entry) (err error) {
		if row == 0 {
			if sheet, err = r.Painter.NewSheet(labels, columns, values); err != nil {
				return err
			}
		}
		return r.AddRow(sheet, row, entries)
	})
	if err != nil {
		return err
	}
	return output.WritePNG(filepath.Join(s.Out, "sheet.png"), sheet.Picture())
}
