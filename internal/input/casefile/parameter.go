package casefile

import (
	"regexp"
	"slices"
	"strings"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
	"sdpd/internal/input/sbml"
)

// ParameterNames lists the keys of [parameters].
func (c *Case) ParameterNames() (names []string) {
	for _, n := range c.document.child("parameters").children {
		names = append(names, n.name)
	}
	return names
}

// Parameter gives the value of a key of [parameters], or of a constant of the SBML model.
func (c *Case) Parameter(name string) (float64, error) {
	if slices.Contains(c.ParameterNames(), name) {
		r := &reader{Case: &Case{places: map[string]*node{}}}
		r.readParameters(r.newTable("parameters", c.document.child("parameters")))
		return r.parameters.values[name].Value, nil
	}
	if c.SBML != nil {
		if value, isSpecies, err := c.SBML.Value(name); err == nil && !isSpecies && value.IsConstant() {
			return value.Value, nil
		}
	}
	return 0, input.Errorf("the case has no parameter %s%s", input.Quote(name), input.Suggest(name, c.ParameterNames()))
}

var (
	startKeys = regexp.MustCompile(`^(species\.[^.]+\.(initial|threshold)$|fluid\.velocity\[|bodies\[\d+\]\.start_)`)
	// The keys are listed, so that a new one is refused until someone has thought about it.
	liveKeys = regexp.MustCompile(`^(species\.|reactions\[|events\[|boundary\.|solids\[\d+\]\.(velocity|value|flux)|` +
		`bodies\[\d+\]\.(velocity|spin|force|torque|value|flux|slip)|` +
		`fluid\.(viscosity|bulk_viscosity|sound_speed|kT|background_pressure|acceleration)|` +
		`measure\.[^.]+\.(mean|integral|min|max|probe|profile|where|at|about)|` +
		`chemistry\.(sbml\.|tolerance)|time\.(tolerance|species_every|seed))`)
)

// CheckSuccession refuses to take over the run of the same case with other
// parameters, if its particles or clock would lose their meaning, or if the change
// has come too late to have any effect.
func (c *Case) CheckSuccession(before *Case) error {
	var late []string
	keys := c.ChangedFrom(before.Physics)
	for _, key := range keys {
		switch {
		case startKeys.MatchString(key) || strings.HasPrefix(key, "chemistry.sbml.") && differInStartAlone(c.SBML, before.SBML):
			late = append(late, key)
		case !liveKeys.MatchString(key):
			return c.Problem(key, "cannot change during a run; load the case again with the new value")
		}
	}
	if len(late) > 0 && len(late) == len(keys) {
		return c.Problem(late[0], "shapes only the start, so nothing would change; set the field, or load the case again with the new value")
	}
	return nil
}

func differInStartAlone(a, b *sbml.Bound) bool {
	same := func(x, y *formula.Node) bool { return x == y || x.Canonical() == y.Canonical() }
	sameEvent := func(x, y sbml.Event) bool {
		return same(x.Trigger, y.Trigger) && same(x.Priority, y.Priority) &&
			slices.EqualFunc(x.Assignments, y.Assignments, func(p, q sbml.Assignment) bool { return same(p.Value, q.Value) })
	}
	return !slices.EqualFunc(a.Variables, b.Variables, func(x, y sbml.Variable) bool { return same(x.Initial, y.Initial) }) &&
		slices.EqualFunc(a.Variables, b.Variables, func(x, y sbml.Variable) bool { return same(x.Rate, y.Rate) && same(x.Assigned, y.Assigned) }) &&
		slices.EqualFunc(a.Reactions, b.Reactions, func(x, y sbml.Reaction) bool { return same(x.Rate, y.Rate) }) &&
		slices.EqualFunc(a.Events, b.Events, sameEvent)
}
