package replay

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"sdpd/internal/input/casefile"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/output"
)

// Record is the tables of a run.
type Record struct {
	Series   *output.Table
	Profiles []*output.Table // each has a coordinate first
}

// NewRecord marks in the series that a mean since the last row has no value at the start.
func NewRecord(series *output.Table, c *casefile.Case) *Record {
	for _, m := range c.Measures {
		for _, name := range m.Columns(c.Domain.Dim) {
			if column := series.Column(name); column != nil && m.Formula == nil && series.Column("time")[0] == 0 {
				column[0] = math.NaN()
			}
		}
	}
	return &Record{Series: series}
}

// ReadRecord reads series.csv and the case's profiles.
func ReadRecord(dir string, c *casefile.Case) (*Record, error) {
	series, err := output.ReadSeries(dir)
	if err != nil {
		return nil, err
	}
	r := NewRecord(series, c)
	for _, name := range c.ProfileNames() {
		if !output.HasProfile(dir, name) {
			continue // it is first written with a frame
		}
		profile, err := output.ReadProfile(dir, name)
		if err != nil {
			return nil, err
		}
		r.Profiles = append(r.Profiles, profile)
	}
	return r, nil
}

// Label names a column on an axis, with its unit.
func Label(c *casefile.Case, column string) string {
	if column == "time" {
		return chart.WithUnit("t", c.Render.Units["time"])
	}
	return chart.WithUnit(column, c.Render.Units.Of(column, c.AllSpeciesNames()))
}

var fluidColumn = regexp.MustCompile(`^(temperature|momentum_[xyz]|density_mean|msd)$`)

// moment splits a column such as mean_A.
func moment(c *casefile.Case, column string) (kind, species string, found bool) {
	kind, species, _ = strings.Cut(column, "_")
	return kind, species, slices.Contains([]string{"mean", "variance", "min", "max"}, kind) && slices.Contains(c.AllSpeciesNames(), species)
}

// Telling lists the columns of some series that are worth a plot: any that the case has
// added, then the species' means and variances, then the fluid's if it moves.
func Telling(c *casefile.Case, groups []Group) []string {
	var added, species, fluid []string
	moving := len(c.Species) == 0
	for _, g := range groups {
		series := g.Records[0].Series
		for i, name := range series.Names {
			switch kind, _, isMoment := moment(c, name); {
			case fluidColumn.MatchString(name):
				moving = moving || name == "msd" && slices.ContainsFunc(series.Columns[i], func(v float64) bool { return v > 0 })
				fluid = appendNew(fluid, name)
			case isMoment && (kind == "mean" || kind == "variance"):
				species = appendNew(species, name)
			case !isMoment && name != "time" && name != "step":
				added = appendNew(added, name)
			}
		}
	}
	if !moving {
		fluid = nil
	}
	return slices.Concat(added, species, fluid)
}

func appendNew(names []string, name string) []string {
	if slices.Contains(names, name) {
		return names
	}
	return append(names, name)
}
