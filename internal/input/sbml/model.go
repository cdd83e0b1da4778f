package sbml

import (
	"path"
	"slices"
	"strings"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
)

// Model is a file whose features are all supported.
type Model struct {
	root        *element
	compartment *element
	symbols     map[string]*symbol
	functions   map[string]*element // their lambdas
	// variables are the species, then the parameters that a rate rule moves.
	variables []*symbol
	reactions []*element
}

// A symbol is anything that has an id and a value.
type symbol struct {
	*element
	slot                      int // among the variables, or -1
	initial, assigned, change *element
}

// VariableIDs lists what each particle holds.
func (m *Model) VariableIDs() []string {
	ids := make([]string, len(m.variables))
	for i, v := range m.variables {
		ids[i] = v.get("id")
	}
	return ids
}

// Parse reads a file. An error starts with its line.
func Parse(data []byte) (*Model, error) {
	document, err := parseXML(data)
	if err != nil {
		return nil, err
	}
	m := &Model{root: document.child("model"), symbols: map[string]*symbol{}, functions: map[string]*element{}}
	if err := checkDocument(document); err != nil {
		return nil, err
	}
	for _, step := range []func() error{m.checkFeatures, m.declareAll, m.readRules} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func checkDocument(document *element) error {
	if level := document.get("level"); level != "2" && level != "3" {
		return document.unsupported("SBML Level " + input.Quote(level))
	}
	for _, a := range document.attributes {
		// A package that is not required leaves the mathematics as it is, but for
		// flux balance, whose models have no rates.
		if name := path.Base(path.Dir(a.Name.Space)); a.Name.Local == "required" && (isTrue(a.Value) || name == "fbc") {
			return document.unsupported("the SBML package " + input.Quote(name))
		}
	}
	if document.child("model") == nil {
		return document.errorf("there is no <model>")
	}
	return nil
}

var modelParts = []string{
	"listOfFunctionDefinitions", "listOfUnitDefinitions", "listOfCompartmentTypes", "listOfSpeciesTypes", "listOfCompartments",
	"listOfSpecies", "listOfParameters", "listOfInitialAssignments", "listOfRules", "listOfConstraints", "listOfReactions", "listOfEvents",
}

func (m *Model) checkFeatures() error {
	var seen []string
	for _, part := range m.root.children {
		if name := part.name.Local; part.name.Space == m.root.name.Space {
			if !slices.Contains(modelParts, name) || slices.Contains(seen, name) {
				return part.errorf("<%s> is unknown, or stands twice", input.Quote(name))
			}
			seen = append(seen, name)
		}
	}
	if events := m.root.list("listOfEvents"); len(events) > 0 {
		return events[0].unsupported("events")
	}
	if constraints := m.root.list("listOfConstraints"); len(constraints) > 0 {
		return constraints[0].unsupported("constraints")
	}
	compartments := m.root.list("listOfCompartments")
	if len(compartments) > 1 {
		return compartments[1].unsupported("several compartments")
	}
	if len(compartments) == 1 {
		m.compartment = compartments[0]
	}
	m.reactions = m.root.list("listOfReactions")
	for _, r := range m.reactions {
		if isTrue(r.get("fast")) {
			return r.unsupported("fast reactions")
		}
	}
	return nil
}

func (m *Model) declareAll() error {
	for _, f := range m.root.list("listOfFunctionDefinitions") {
		m.functions[f.get("id")] = f.child("math").child("lambda")
	}
	declared := slices.Concat(m.root.list("listOfCompartments"), m.root.list("listOfSpecies"), m.root.list("listOfParameters"), m.reactions)
	for _, r := range m.reactions {
		for _, reference := range slices.Concat(r.list("listOfReactants"), r.list("listOfProducts")) {
			if reference.get("id") != "" {
				declared = append(declared, reference)
			}
		}
	}
	for _, e := range declared {
		id, s := e.get("id"), &symbol{element: e, slot: -1}
		if !formula.IsName(id) || m.symbols[id] != nil {
			return e.errorf("the id %s of this <%s> is missing, malformed or taken", input.Quote(id), e.name.Local)
		}
		if m.symbols[id] = s; e.name.Local != "species" {
			continue
		}
		if m.compartment == nil || e.get("compartment") != m.compartment.get("id") {
			return e.errorf("species %s lies in an unknown compartment", id)
		}
		m.addVariable(s)
	}
	return nil
}

func (m *Model) addVariable(s *symbol) {
	if s.slot < 0 {
		s.slot, m.variables = len(m.variables), append(m.variables, s)
	}
}

func (m *Model) readRules() error {
	for _, rule := range slices.Concat(m.root.list("listOfInitialAssignments"), m.root.list("listOfRules")) {
		kind, id := rule.name.Local, rule.get("variable")+rule.get("symbol")
		if kind == "algebraicRule" {
			return rule.unsupported("algebraic rules")
		}
		s := m.symbols[id]
		if s == nil {
			return rule.errorf("<%s> sets the unknown id %s", kind, input.Quote(id))
		}
		math := rule.child("math")
		if math == nil || len(math.children) == 0 {
			continue // Level 3 Version 2 says that it then does nothing
		}
		target := map[string]**element{"initialAssignment": &s.initial, "assignmentRule": &s.assigned, "rateRule": &s.change}[kind]
		if target == nil || *target != nil || s.assigned != nil || kind == "assignmentRule" && (s.initial != nil || s.change != nil) {
			return rule.errorf("this <%s> is unknown, or is a second rule for %s", kind, id)
		}
		if *target = math; kind == "rateRule" {
			if s.element == m.compartment {
				return rule.unsupported("a compartment of varying size")
			}
			if strings.HasSuffix(s.name.Local, "Reference") {
				return rule.unsupported("varying stoichiometry")
			}
			m.addVariable(s)
		}
	}
	return nil
}
