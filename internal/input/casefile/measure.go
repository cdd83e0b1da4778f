package casefile

import (
	"fmt"
	"slices"
	"strings"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
)

// The limits on [measure].
const (
	maxMeasures = 256
	maxBins     = maxAxisSites
)

// MeasureKind is the key that says what a measure does.
type MeasureKind string

// The kinds of measure.
const (
	Mean     MeasureKind = "mean"
	Integral MeasureKind = "integral"
	Min      MeasureKind = "min"
	Max      MeasureKind = "max"
	Probe    MeasureKind = "probe"
	Profile  MeasureKind = "profile"
	Force    MeasureKind = "force"
	Torque   MeasureKind = "torque"
	Flux     MeasureKind = "flux"
)

var measureKinds = []MeasureKind{Mean, Integral, Min, Max, Probe, Profile, Force, Torque, Flux}

// Measure is one key of [measure].
type Measure struct {
	Name string
	Kind MeasureKind
	// Formula and Where may read the fluid's variables. Both are nil for a measure on a surface.
	Formula, Where *formula.Node
	Coat           *CoatFormula // stands for both if they read a surface species
	Point          [3]float64   // where a probe is, or what a torque is about
	Surface        int          // an index of SurfaceNames
	Species        int          // of a flux
	Axis, Bins     int          // of a profile
	From           float64      // the time from which it is averaged
}

// Key names the measure in messages.
func (m Measure) Key() string { return "measure." + m.Name }

// Columns names its values in the series.
func (m Measure) Columns(dim int) []string {
	switch {
	case m.Kind == Profile:
		return nil
	case m.Kind == Force, m.Kind == Torque && dim == 3:
		return []string{m.Name + "_x", m.Name + "_y", m.Name + "_z"}[:dim]
	}
	return []string{m.Name}
}

// FluidVariables are what a measure's formula reads beside the species. Their slots follow the species'.
var FluidVariables = []string{"vx", "vy", "vz", "density", "pressure"}

// fluidVariable gives the formula of one of FluidFields.
func (r *reader) fluidVariable(name string) *formula.Node {
	if k := slices.Index(FluidVariables, name); k >= 0 {
		return formula.Variable(formula.FirstSpecies + len(r.Species) + k)
	}
	squares := formula.Constant(0)
	for _, component := range FluidVariables[:r.Domain.Dim] {
		v := r.fluidVariable(component)
		squares = formula.Add(squares, formula.Mul(v, v))
	}
	return formula.Apply(formula.OpSqrt, squares)
}

// SeriesColumns names the values of a row of the series: the usual ones, then the measures'.
// They hold only letters, digits and _, so none needs quotes.
func (c *Case) SeriesColumns() []string {
	columns := []string{"time", "step", "temperature"}
	for _, axis := range variableNames[:c.Domain.Dim] {
		columns = append(columns, "momentum_"+axis)
	}
	columns = append(columns, "density_mean", "msd")
	for _, name := range c.AllSpeciesNames() {
		columns = append(columns, "mean_"+name, "variance_"+name, "min_"+name, "max_"+name)
	}
	for _, m := range c.Measures {
		columns = append(columns, m.Columns(c.Domain.Dim)...)
	}
	return columns
}

// ProfileNames lists the measures that are profiles.
func (c *Case) ProfileNames() (names []string) {
	for _, m := range c.Measures {
		if m.Kind == Profile {
			names = append(names, m.Name)
		}
	}
	return names
}

func (r *reader) readMeasures(all *table) {
	if n := len(all.node.children); n > maxMeasures {
		r.fail(all.path, "there are %d measures, and the limit is %d", n, maxMeasures)
		all.node = &node{}
	}
	var names []string
	for _, n := range all.node.children {
		if all.get(n.name, nil).kind != tableKind {
			r.fail(all.key(n.name), `must say what to measure, as in %s = { mean = "vx" }`, keyText(n.name))
		} else if m, known := all.table(n.name).readMeasure(n.name); known {
			r.checkMeasureName(m)
			r.Measures, names = append(r.Measures, m), append(names, m.Name)
		}
	}
	if names != nil {
		r.record(all.path, strings.Join(names, ", ")) // the order of the columns
	}
}

func (r *reader) checkMeasureName(m Measure) {
	if !formula.IsBuiltIn(m.Name) { // no formula reads a measure, so such a name is free
		r.checkName(m.Key(), m.Name)
	}
	taken := r.SeriesColumns()
	for _, column := range m.Columns(r.Domain.Dim) {
		if slices.Contains(taken, column) {
			r.fail(m.Key(), "the series has a column %s already; choose another name", column)
		}
	}
	if m.Kind != Profile {
		return
	}
	if m.Name == variableNames[m.Axis] {
		r.fail(m.Key(), "the profile's first column is %s; choose another name", m.Name)
	}
	for _, other := range r.ProfileNames() {
		if strings.EqualFold(other, m.Name) {
			r.fail(m.Key(), "its file would be that of %s where letter case does not count; choose another name", other)
		}
	}
}

func (t *table) readMeasure(name string) (m Measure, known bool) {
	var given, all []string
	for _, kind := range measureKinds {
		if all = append(all, string(kind)); t.has(string(kind)) {
			given = append(given, string(kind))
		}
	}
	if len(given) != 1 {
		t.asked = append(t.asked, "where", "at", "about", "through", "along", "bins", "from")
		t.fail(t.path, "takes exactly one of %s", strings.Join(all, ", "))
		return m, false
	}
	m = Measure{Name: name, Kind: MeasureKind(given[0])}
	switch m.Kind {
	case Mean, Integral, Min, Max:
		t.readReduction(&m)
	case Profile:
		t.readReduction(&m)
		t.readBins(&m)
	case Probe:
		m.Formula, m.Where, m.Point = t.formula(given[0], 0, measuredValue), formula.Constant(1), t.point("at")
	case Force:
		m.Surface = t.pushedSurface(given[0])
	case Torque:
		m.Surface, m.Point = t.pushedSurface(given[0]), t.point("about")
	case Flux:
		t.require("through", `"y_min"`)
		m.Species, m.Surface = t.oneOf(given[0], "species", t.SpeciesNames()), t.surface("through")
	}
	t.placeMeasure(&m)
	return m, true
}

func (t *table) readReduction(m *Measure) {
	m.Formula, m.Where = t.formula(string(m.Kind), 0, measuredValue), formula.Constant(1)
	if t.has("where") {
		m.Where = t.formula("where", 1, measuredValue)
	}
}

func (t *table) readBins(m *Measure) {
	t.require("along", `"y"`)
	m.Axis = slices.Index(variableNames, t.word("along", variableNames[:t.Domain.Dim]...))
	if m.Bins = t.Domain.Sites[m.Axis]; t.has("bins") {
		m.Bins = int(t.whole("bins", 1, maxBins))
	}
	if m.From = t.notNegative("from", 0); m.From > t.Time.End {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s is %g, after time.end = %g, so the profile stays empty", t.key("from"), m.From, t.Time.End))
	}
}

func (t *table) point(name string) (x [3]float64) {
	t.require(name, []string{"[1, 2]", "[1, 2, 3]"}[t.Domain.Dim-2])
	for a, component := range t.vector(name, 0) {
		x[a] = component.Value
	}
	return x
}

// oneOf reads the name of something in the case, and gives its index. An empty choice is none.
func (t *table) oneOf(name, what string, choices []string) int {
	text := plainName(t.text(name, ""))
	i := slices.Index(choices, text)
	if i < 0 || text == "" {
		named := slices.DeleteFunc(slices.Clone(choices), func(choice string) bool { return choice == "" })
		t.fail(t.key(name), "the case has no %s %s%s", what, input.Quote(text), input.Suggest(text, named))
		return 0
	}
	t.record(t.key(name), fmt.Sprint(i))
	return i
}

func (t *table) surface(name string) int {
	if face := fixedWord(t.text(name, "")); slices.Contains(faceNames, face) {
		if !slices.Contains(t.SurfaceNames(), face) {
			t.fail(t.key(name), "the case has no [boundary.%s], so there is no surface there", face)
		}
		t.get(name, nil).text = face
	}
	return t.oneOf(name, "face, named solid or body", t.SurfaceNames())
}

func (t *table) pushedSurface(name string) int {
	i := t.surface(name)
	if s := t.Surface(i); s != nil && s.Type != Wall {
		t.fail(t.key(name), "%s is an %s, which the fluid passes; only a wall or a solid takes a force", s.Name, s.Type)
	}
	return i
}

// FrameColumns names the values of a particle in a frame, with vectors of dim components.
func (c *Case) FrameColumns(dim int) []string {
	return slices.Concat([]string{"x", "y", "z"}[:dim], []string{"vx", "vy", "vz"}[:dim], []string{"density"}, c.SpeciesNames())
}
