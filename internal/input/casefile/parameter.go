package casefile

import (
	"regexp"
	"slices"

	"sdpd/internal/input"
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
	startKeys = regexp.MustCompile(`^(species\.[^.]+\.initial$|fluid\.velocity\[)`)
	// The keys are listed, so that a new one is refused until someone has thought about it.
	liveKeys = regexp.MustCompile(`^(species\.|reactions\[|boundary\.|solids\[\d+\]\.(velocity|value|flux)|` +
		`fluid\.(viscosity|bulk_viscosity|sound_speed|kT|background_pressure|acceleration)|` +
		`chemistry\.(sbml\.|tolerance)|time\.(tolerance|species_every|seed))`)
)

// ShapesOnlyTheStart reports whether a key of the physics has no effect once a run has begun.
func ShapesOnlyTheStart(key string) bool { return startKeys.MatchString(key) }

// CanChangeInARun reports whether the particles and the clock of a run keep their
// meaning under another value of a key of the physics.
func CanChangeInARun(key string) bool { return liveKeys.MatchString(key) || ShapesOnlyTheStart(key) }
