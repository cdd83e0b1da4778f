package casefile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
)

// uses says what a formula may depend on, beside the parameters.
type uses int

const (
	usesPosition uses = 1 << iota
	usesTime
	usesSpecies
	usesRandom
	usesFluid
	usesImage
	usesCoat // the surface species

	startValue    = usesPosition | usesRandom
	anyValue      = usesPosition | usesTime | usesSpecies
	measuredValue = anyValue | usesFluid | usesCoat
)

const (
	maxNameLength = 64
	maxParameters = 2000
	// MaxMagnitude bounds every number of a case, so that no sum or product of a few can overflow.
	MaxMagnitude = 1e100
)

// Parameters may refer to each other in any order, so each is worked out on
// first use.
type parameters struct {
	table  *table
	values map[string]*formula.Node // nil while it is being worked out
	used   map[string]bool
}

// outputNames are the columns and drawable fields that are not species.
var outputNames = append([]string{"id", "velocity"}, FluidFields...)

func (r *reader) checkName(key, name string) {
	switch {
	case !formula.IsName(name):
		r.fail(key, "a name starts with a letter, and has only letters, digits and _")
	case utf8.RuneCountInString(name) > maxNameLength:
		r.fail(key, "the name is longer than the limit of %d characters", maxNameLength)
	case formula.IsBuiltIn(name):
		r.fail(key, "the name %s is built into formulas; choose another", name)
	}
}

func (r *reader) speciesIndex(name string) int {
	return slices.IndexFunc(r.Species, func(s Species) bool { return s.Name == name })
}

func (r *reader) readParameters(t *table) {
	r.parameters = parameters{t, map[string]*formula.Node{}, map[string]bool{}}
	if len(t.node.children) > maxParameters {
		r.fail(t.path, "there are %d parameters, and the limit is %d", len(t.node.children), maxParameters)
		t.node = &node{}
	}
	for _, n := range t.node.children {
		_, _ = r.parameter(n.name) // a cycle is reported at the formula that closes it
		r.checkName(t.key(n.name), n.name)
		if r.imported.index(n.name) >= 0 {
			r.fail(t.key(n.name), "%s is a species too, since each particle has its own in the SBML model; rename it, or give species.%[1]s.initial", n.name)
		} else if r.speciesIndex(n.name) >= 0 {
			r.fail(t.key(n.name), "%s is a species too; rename one of them", n.name)
		}
	}
}

func (r *reader) parameter(name string) (*formula.Node, error) {
	value, begun := r.parameters.values[name]
	if begun && value == nil {
		return nil, fmt.Errorf("%s is defined through itself", name)
	}
	if !begun {
		r.parameters.values[name] = nil
		value = r.parameters.table.formula(name, 0, 0)
		r.parameters.values[name] = value
	}
	return value, nil
}

// reportIdleOverrides catches a --set of a parameter that changes nothing, which
// is most often a slip of the keyboard.
func (r *reader) reportIdleOverrides() {
	var used []string
	for _, n := range r.parameters.table.node.children {
		if r.parameters.used[n.name] {
			used = append(used, n.name)
		}
	}
	for _, n := range r.parameters.table.node.children {
		if n.override && !r.parameters.used[n.name] {
			r.fail(r.parameters.table.key(n.name), "no formula uses this parameter%s", input.Suggest(n.name, used))
		}
	}
}

var variableNames = []string{"x", "y", "z", "t"}

func (r *reader) lookup(name string, allowed uses) (*formula.Node, error) {
	if r.parameters.table.node.child(name) != nil {
		r.parameters.used[name] = true
		return r.parameter(name)
	}
	if variable, err := r.surfaceVariable(name, allowed); variable != nil || err != nil {
		return variable, err
	}
	slot, needs := slices.Index(variableNames, name), usesPosition
	switch species := r.speciesIndex(name); {
	case species >= 0 && slot < 0 && r.Species[species].Assigned != nil && allowed&usesSpecies != 0:
		return r.Species[species].Assigned, nil
	case species >= 0 && slot < 0: // an SBML id does not hide x, y, z or t
		slot, needs = formula.FirstSpecies+species, usesSpecies
	case slot == formula.T:
		needs = usesTime
	case r.Domain.Dim == 2 && (slot == formula.Z || name == "vz" && allowed&usesFluid != 0):
		return nil, fmt.Errorf("a 2D case has no %s", name)
	case allowed&usesFluid != 0 && slices.Contains(FluidFields, name):
		return r.fluidVariable(name), nil
	case allowed&usesImage != 0 && name == imageName:
		return formula.Variable(formula.FirstSpecies), nil
	case slot < 0:
		known := r.AllSpeciesNames()
		if allowed&usesFluid != 0 {
			known = r.FieldNames()
		}
		for _, n := range r.parameters.table.node.children {
			known = append(known, n.name)
		}
		known = append(append(known, variableNames...), "pi")
		return nil, fmt.Errorf("unknown name %s%s", input.Quote(name), input.Suggest(name, known))
	}
	if allowed&needs == 0 {
		return nil, fmt.Errorf("this value cannot depend on %s", name)
	}
	return formula.Variable(slot), nil
}

// parse reads a number or a formula.
func (r *reader) parse(key string, n *node, allowed uses) *formula.Node {
	r.places[key] = n
	value, err := r.valueOf(n, allowed)
	if err == nil && value.IsConstant() {
		switch size := math.Abs(value.Value); {
		case math.IsNaN(size) || math.IsInf(size, 0):
			err = fmt.Errorf("%s is %g, not a finite number", input.Quote(n.text), value.Value)
		case size > MaxMagnitude && !strings.HasPrefix(key, "parameters."):
			err = fmt.Errorf("%g is larger than the limit of %g", value.Value, MaxMagnitude)
		}
	}
	if err != nil {
		r.fail(key, "%v", err)
		return formula.Constant(1)
	}
	r.record(key, value.Canonical())
	return value
}

func (r *reader) valueOf(n *node, allowed uses) (*formula.Node, error) {
	switch {
	case len(r.problems) >= 100:
		return formula.Constant(1), nil // enough has been found
	case n.kind == stringKind:
		return formula.Parse(n.text, formula.Scope{
			Lookup: func(name string) (*formula.Node, error) { return r.lookup(name, allowed) },
			Random: allowed&usesRandom != 0,
		})
	case n.kind == bareKind:
		digits := strings.ReplaceAll(n.text, "_", "")
		if value, err := strconv.ParseFloat(digits, 64); err == nil {
			return formula.Constant(value), nil
		}
		if value, err := strconv.ParseInt(digits, 0, 64); err == nil {
			return formula.Constant(float64(value)), nil
		}
	}
	return nil, errors.New("must be a number, or a formula in quotes")
}
