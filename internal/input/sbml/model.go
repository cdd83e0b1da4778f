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
	root      *element
	symbols   map[string]*symbol
	functions map[string]*element // their lambdas
	// variables are the species, then the parameters and compartments that a rate rule or an event changes.
	variables         []*symbol
	amounts           []string // the ids of the variables that follow those
	reactions, events []*element
}

// A symbol is anything that has an id and a value.
type symbol struct {
	*element
	slot                      int // among the variables, or -1
	amountSlot                int // of the variable that holds its amount, or 0
	initial, assigned, change *element
}

func (s *symbol) isSpecies() bool       { return s.name.Local == "species" }
func (s *symbol) isStoichiometry() bool { return strings.HasSuffix(s.name.Local, "Reference") }

// VariableIDs lists what each particle holds.
func (m *Model) VariableIDs() []string {
	ids := make([]string, len(m.variables))
	for i, v := range m.variables {
		ids[i] = v.get("id")
	}
	return append(ids, m.amounts...)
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
	for _, step := range []func() error{m.checkFeatures, m.declareAll, m.readRules, m.readEvents} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	m.addAmounts()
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
	if constraints := m.root.list("listOfConstraints"); len(constraints) > 0 {
		return constraints[0].unsupported("constraints")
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
		if m.symbols[id] = s; !s.isSpecies() {
			continue
		}
		if c := m.compartmentOf(s); c == nil || c.name.Local != "compartment" {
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
		math := mathOf(rule)
		if math == nil {
			continue
		}
		target := map[string]**element{"initialAssignment": &s.initial, "assignmentRule": &s.assigned, "rateRule": &s.change}[kind]
		if target == nil || *target != nil || s.assigned != nil || kind == "assignmentRule" && (s.initial != nil || s.change != nil) {
			return rule.errorf("this <%s> is unknown, or is a second rule for %s", kind, id)
		}
		if *target = math; kind == "rateRule" {
			if s.isStoichiometry() {
				return rule.unsupported("varying stoichiometry")
			}
			m.addVariable(s)
		}
	}
	return nil
}
