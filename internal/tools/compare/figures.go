package compare

import (
	"cmp"
	"math"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/page"
	"sdpd/internal/results/render"
	"sdpd/internal/results/replay"
)

// errorCharts are gray where the runs have parted.
func (c *Comparison) errorCharts() (charts []chart.Chart) {
	over := func(value func(n int) float64) (values []float64) {
		for n := range c.observations {
			values = append(values, value(n))
		}
		return values
	}
	times := over(func(n int) float64 { return c.observations[n].time })
	first := times[slices.IndexFunc(times, func(t float64) bool { return t > 0 })]
	blank := chart.Chart{X: replay.Label(c.grid().Case, "time"), LogX: c.End() > 3*evenTimes*first, LogY: true, ShadedFrom: c.Parted}
	for q, quantity := range c.quantities {
		plot := blank
		plot.Y = "error of " + quantity.name
		plot.Add("root mean square", chart.Joined, 0, times, over(func(n int) float64 { return c.errors[n][q].Error }))
		plot.Add("largest", chart.Line, 5, times, over(func(n int) float64 { return c.errors[n][q].Largest }))
		plot.Add("limit", chart.Dashes, 6, times, over(func(n int) float64 {
			if c.Parted != nil && times[n] >= *c.Parted {
				return math.NaN()
			}
			return c.errors[n][q].Limit
		}))
		charts = append(charts, plot)
	}
	if apart := over(func(n int) float64 { return c.observations[n].separation }); slices.Max(apart) > 0 && c.either(func(m *model.Model) bool { return m.Moving }) {
		blank.Y = "particles' separation, in spacings"
		blank.Add("", chart.Joined, 0, times, apart)
		charts = append(charts, blank)
	}
	return charts
}

func (c *Comparison) seriesCharts() []chart.Chart {
	var groups []replay.Group
	for _, run := range c.Runs {
		groups = append(groups, replay.Group{Label: run.Label, Records: []*replay.Record{run.record}})
	}
	settings := c.Runs[0].model.Case
	overTime := replay.SeriesCharts(settings, replay.Telling(settings, groups), groups)
	for i := range overTime {
		overTime[i].ShadedFrom = c.Parted
	}
	charts := slices.Concat(overTime, replay.ProfileCharts(settings, groups))
	for _, plot := range charts {
		plot.Series[0].Style, plot.Series[1].Style = chart.Line, chart.Dashes // so that both show where they agree
	}
	return charts
}

// sites stand in for an engine, with one field.
type sites struct {
	model  *model.Model
	values []float64
}

func (s sites) Sample(_ model.Field, r model.Raster) ([]float64, error) {
	samples := make([]float64, r.Points())
	for n := range samples {
		samples[n], _ = between(s.model, s.values, r.At(n))
	}
	return samples, nil
}

// figure shows a field of both runs in one range of colours, and their difference.
func (c *Comparison) figure(p picture, fine bool) (*page.Page, error) {
	first := c.Runs[0].model
	both, gap := render.RangeOf(p.own[0]).Union(render.RangeOf(p.own[1])), render.RangeOf(p.difference)
	reach := cmp.Or(max(-gap.Least, gap.Most), 1)
	panels := []render.Panel{
		{Heading: c.Runs[0].Label + ": ", Values: both}, {Heading: c.Runs[1].Label + ": ", Values: both},
		{Heading: c.Runs[1].Label + " − " + c.Runs[0].Label + ": ", Values: render.Range{Least: -reach, Most: reach}},
	}
	for i, field := range []sites{{first, p.own[0]}, {c.Runs[1].model, p.own[1]}, {c.grid(), p.difference}} {
		settings := casefile.Render{
			Fields: []string{p.name}, Formulas: []*formula.Node{formula.Variable(field.model.FieldSlot(0))}, Units: first.Render.Units,
			Colormap: []string{first.Render.Colormap, chart.Diverging}[i/2], Zoom: 1, Axes: first.Render.Axes, Flow: casefile.NoFlow,
			View: casefile.SliceView, SliceAxis: first.Render.SliceAxis,
		}
		var err error
		if panels[i].Painter, err = render.NewWith(field.model, field, first.Title, settings); err != nil {
			return nil, err
		}
		panels[i].Fine = fine
	}
	return render.Compose(c.End(), panels...)
}
