package sweep

import (
	"cmp"
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"sdpd/internal/engine/sim"
	"sdpd/internal/input/formula"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/output"
	"sdpd/internal/results/render"
	"sdpd/internal/results/replay"
)

// A group is the finished runs that differ in their seed alone.
type group struct {
	values  []string // by axis
	results []result
}

// An axis is a varied key that the results are plotted against.
type axis struct {
	key    int
	label  string
	values []string
}

// axes leave out the seed unless nothing else varies, and any key of one value unless all are so.
func (s *Sweep) axes() (axes []axis) {
	for i, key := range s.keys {
		a := axis{key: i, label: strings.TrimPrefix(strings.TrimPrefix(key, "fluid."), "parameters.")}
		for _, r := range s.runs {
			if !slices.Contains(a.values, r.values[i]) {
				a.values = append(a.values, r.values[i])
			}
		}
		if key != "time.seed" || len(s.keys) == 1 {
			axes = append(axes, a)
		}
	}
	if varied := slices.DeleteFunc(slices.Clone(axes), func(a axis) bool { return len(a.values) == 1 }); len(varied) > 0 {
		return varied
	}
	return axes[:1]
}

// places gives the values as numbers, or else their order and ticks that name them.
func (a axis) places() (places []float64, ticks []chart.Tick) {
	noNames := formula.Scope{Lookup: func(string) (*formula.Node, error) { return nil, errors.ErrUnsupported }}
	for _, text := range a.values {
		n, err := formula.Parse(text, noNames)
		if err != nil || !n.IsConstant() {
			return a.inOrder()
		}
		places = append(places, n.Value)
	}
	return places, nil
}

func (a axis) inOrder() (places []float64, ticks []chart.Tick) {
	for i, text := range a.values {
		places, ticks = append(places, float64(i)), append(ticks, chart.Tick{Value: float64(i), Label: text})
	}
	return places, ticks
}

// sorted puts numbers in rising order.
func (a axis) sorted() axis {
	places, _ := a.places()
	given := a.values
	a.values = slices.SortedStableFunc(slices.Values(given), func(x, y string) int {
		return cmp.Compare(places[slices.Index(given, x)], places[slices.Index(given, y)])
	})
	return a
}

func describe(axes []axis, values []string) string {
	parts := make([]string, len(axes))
	for i, a := range axes {
		parts[i] = a.label + " = " + values[i]
	}
	return strings.Join(parts, ", ")
}

func groupsOf(axes []axis, results []result) (groups []group) {
	for _, r := range results {
		if r.record == nil {
			continue
		}
		values := make([]string, len(axes))
		for i, a := range axes {
			values[i] = r.values[a.key]
		}
		i := slices.IndexFunc(groups, func(g group) bool { return slices.Equal(g.values, values) })
		if i < 0 {
			i, groups = len(groups), append(groups, group{values: values})
		}
		groups[i].results = append(groups[i].results, r)
	}
	return groups
}

// writeFigures plots the series, and the results against what has varied.
func (s *Sweep) writeFigures(ctx context.Context, results []result) error {
	axes := s.axes()
	groups := groupsOf(axes, results)
	if len(groups) == 0 {
		return nil
	}
	curves := make([]replay.Group, len(groups))
	for i, g := range groups {
		curves[i].Label = describe(axes, g.values)
		for _, r := range g.results {
			curves[i].Records = append(curves[i].Records, r.record)
		}
	}
	c := groups[0].results[0].settings
	columns := replay.Telling(c, curves)
	outcomes, err := s.outcomes(ctx, columns, groups)
	if err != nil {
		return err
	}
	var plots, maps []chart.Chart
	for _, o := range outcomes {
		plots, maps = append(plots, o.plot(axes, groups)), append(maps, o.maps(axes, groups)...)
	}
	return errors.Join(
		s.WriteSeries(s.Out, "", c, columns, curves), s.writeOutcomes(axes, groups, outcomes),
		s.SaveCharts(c.Title, filepath.Join(s.Out, "results"), plots), s.SaveCharts(c.Title, filepath.Join(s.Out, "map"), maps),
		s.writeSheet(ctx, axes, groups))
}

// plot runs along the first axis, with a curve for each combination of the others.
func (o outcome) plot(axes []axis, groups []group) chart.Chart {
	const logFrom = 30 // the ratio of the largest value to the least
	along := axes[0].sorted()
	places, ticks := along.places()
	c := chart.Chart{Title: o.when, X: along.label, Y: o.label, XTicks: ticks}
	c.LogX = len(places) > 2 && places[0] > 0 && places[len(places)-1] > logFrom*places[0] && places[1] < 0.2*places[len(places)-1]
	for n, g := range groups {
		name := describe(axes[1:], g.values[1:])
		i := slices.IndexFunc(c.Series, func(s chart.Series) bool { return s.Name == name })
		if i < 0 {
			gaps := slices.Repeat([]float64{math.NaN()}, len(places))
			i, c.Series = len(c.Series), append(c.Series, chart.Series{Name: name, Style: chart.Joined, Colour: len(c.Series), X: places, Y: gaps, Spread: slices.Clone(gaps)})
		}
		at := slices.Index(along.values, g.values[0])
		if c.Series[i].Y[at], c.Series[i].Spread[at] = o.means[n], o.deviations[n]; ticks != nil {
			c.Series[i].Style = chart.Points
		}
	}
	return c
}

// maps lie over the first two axes, one for each combination of the others, with one range of colours.
func (o outcome) maps(axes []axis, groups []group) (charts []chart.Chart) {
	if len(axes) < 2 {
		return nil
	}
	x, y, values := axes[0].sorted(), axes[1].sorted(), render.RangeOf(o.means)
	_, xTicks := x.inOrder()
	_, yTicks := y.inOrder()
	for n, g := range groups {
		title := strings.Join(slices.DeleteFunc([]string{o.label + " " + o.when, describe(axes[2:], g.values[2:])}, func(s string) bool { return s == "" }), ", ")
		i := slices.IndexFunc(charts, func(c chart.Chart) bool { return c.Title == title })
		if i < 0 {
			cells := chart.NewMap(len(x.values), len(y.values), chart.Scale{Least: values.Least, Most: values.Most})
			i, charts = len(charts), append(charts, chart.Chart{Title: title, X: x.label, Y: y.label, XTicks: xTicks, YTicks: yTicks, Map: cells})
		}
		charts[i].Map.Values[slices.Index(y.values, g.values[1])][slices.Index(x.values, g.values[0])] = o.means[n]
	}
	return charts
}

// writeSheet has a row for each group's first seed, where its particles were saved.
func (s *Sweep) writeSheet(ctx context.Context, axes []axis, groups []group) (err error) {
	const mostRows = 64
	order := replay.Order{Times: s.Times, Saver: s.Saver}
	for _, g := range groups[:min(len(groups), mostRows)] {
		if _, none := output.StoredFrames(s.dir(g.results[0].run)); none == nil {
			order.Runs = append(order.Runs, replay.Source{Dir: s.dir(g.results[0].run), Label: describe(axes, g.values)})
		}
	}
	if order.Target, err = sim.Choose(s.Engines[0].Backend, s.Engines[0].Device); err != nil || order.Runs == nil {
		return err
	}
	return replay.WriteSheet(ctx, order, filepath.Join(s.Out, "sheet"))
}
