package replay

import (
	"math"
	"path/filepath"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sdpd/internal/input/casefile"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/output"
)

// Group is runs that differ in their seed alone. A plot shows their mean, in a band of one standard deviation.
type Group struct {
	Label   string
	Records []*Record
}

// WriteSeries plots columns over time, and the profiles if there are any.
func (s Saver) WriteSeries(dir, prefix string, c *casefile.Case, columns []string, groups []Group) error {
	if err := s.SaveCharts(c.Title, filepath.Join(dir, prefix+"series"), SeriesCharts(c, columns, groups)); err != nil {
		return err
	}
	return s.SaveCharts(c.Title, filepath.Join(dir, prefix+"profiles"), ProfileCharts(c, groups))
}

// SaveCharts writes as many figures as the charts need.
func (s Saver) SaveCharts(title, stem string, charts []chart.Chart) error {
	for name, figure := range chart.Figures(title, stem, charts) {
		if err := s.Save(figure, name); err != nil {
			return err
		}
	}
	return nil
}

var component = regexp.MustCompile(`^(.+)_([xyz])$`)

// family tells which columns of one run share a chart, and names each there.
func family(c *casefile.Case, column string, all []string) (axis, member string) {
	unit := c.Render.Units.Of(column, c.AllSpeciesNames())
	if kind, species, found := moment(c, column); found {
		return chart.WithUnit(kind, unit), species
	}
	if parts := component.FindStringSubmatch(column); parts != nil && slices.Contains(all, parts[1]+"_x") && slices.Contains(all, parts[1]+"_y") {
		return chart.WithUnit(parts[1], unit), parts[2]
	}
	return Label(c, column), ""
}

// SeriesCharts has a chart for each column, with a curve for each group. A lone run's like columns share one.
func SeriesCharts(c *casefile.Case, columns []string, groups []Group) (charts []chart.Chart) {
	for _, column := range columns {
		axis, member := Label(c, column), ""
		if len(groups) == 1 {
			axis, member = family(c, column, columns)
		}
		i := slices.IndexFunc(charts, func(other chart.Chart) bool {
			_, _, isMoment := moment(c, column)
			return other.Y == axis && (!isMoment || alikeInSize(other.Series[0].Y, groups[0].Records[0].Series.Column(column)))
		})
		if i < 0 {
			i, charts = len(charts), append(charts, chart.Chart{X: Label(c, "time"), Y: axis})
		}
		for _, g := range groups {
			curve := g.curve("time", column, func(r *Record) *output.Table { return r.Series })
			if curve.Colour = len(charts[i].Series); member != "" {
				curve.Name = member
			}
			charts[i].Series = append(charts[i].Series, curve)
		}
	}
	return charts
}

// alikeInSize reports whether two curves can both be read on one axis.
func alikeInSize(a, b []float64) bool {
	const ratio = 50
	x, y := floats.Norm(a, math.Inf(1)), floats.Norm(b, math.Inf(1))
	return min(x, y) == 0 || max(x, y) < ratio*min(x, y)
}

// ProfileCharts has a chart for each profile, with a curve for each group.
func ProfileCharts(c *casefile.Case, groups []Group) (charts []chart.Chart) {
	var drawn [][2]string
	for _, g := range groups {
		for _, profile := range g.Records[0].Profiles {
			for i := 1; i < len(profile.Names); i++ {
				if names := [2]string{profile.Names[0], profile.Names[i]}; !slices.Contains(drawn, names) {
					drawn, charts = append(drawn, names), append(charts, profileChart(c, groups, names[0], names[1]))
				}
			}
		}
	}
	return charts
}

func profileChart(c *casefile.Case, groups []Group, along, name string) chart.Chart {
	const fewBins = 64
	plot := chart.Chart{X: Label(c, along), Y: Label(c, name)}
	for colour, g := range groups {
		curve := g.curve(along, name, func(r *Record) *output.Table {
			if i := slices.IndexFunc(r.Profiles, func(t *output.Table) bool { return t.Column(along) != nil && t.Column(name) != nil }); i >= 0 {
				return r.Profiles[i]
			}
			return &output.Table{}
		})
		if curve.Colour = colour; len(curve.X) <= fewBins {
			curve.Style = chart.Joined
		}
		plot.Series = append(plot.Series, curve)
	}
	return plot
}

// curve is empty if the group has no such column.
func (g Group) curve(x, y string, table func(*Record) *output.Table) chart.Series {
	curve := chart.Series{Name: g.Label, Y: table(g.Records[0]).Column(y)}
	if curve.X = table(g.Records[0]).Column(x)[:len(curve.Y)]; len(g.Records) == 1 {
		return curve
	}
	curve.Y, curve.Spread = make([]float64, len(curve.X)), make([]float64, len(curve.X))
	for row := range curve.X {
		var values []float64
		for _, r := range g.Records {
			if all := table(r).Column(y); row < len(all) {
				values = append(values, all[row])
			}
		}
		curve.Y[row], curve.Spread[row] = stat.MeanStdDev(values, nil)
	}
	return curve
}
