package sbml

import (
	"math"
	"slices"
	"strconv"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
)

// Event changes some variables of a particle at once, when its trigger turns true.
type Event struct {
	Key     string // names it in messages
	Trigger *formula.Node
	// Priority orders those that are due together, highest first. Those with none, nil, come last.
	Priority *formula.Node
	// AtStart tells that a trigger which is true from the start fires.
	AtStart bool
	// Persistent tells that it fires even if one that goes before it turns its trigger false.
	Persistent bool
	// ValuesFromTrigger tells that its values are worked out before any of those fire.
	ValuesFromTrigger bool
	Assignments       []Assignment
}

// Assignment sets a variable to Value times Scale. Scale is always taken at the firing.
type Assignment struct {
	Species      int
	Value, Scale *formula.Node
}

// mathOf is nil where Level 3 Version 2 leaves the mathematics out, which then does nothing.
func mathOf(e *element) *element {
	if math := e.child("math"); math != nil && len(math.children) > 0 {
		return math
	}
	return nil
}

func isLiteralZero(math *element) bool {
	if len(math.children) != 1 || math.children[0].name.Local != "cn" {
		return false
	}
	b := new(binder)
	return b.cn(math.children[0]).Is(0)
}

// readEvents makes a variable of each id that an event sets.
func (m *Model) readEvents() error {
	for _, event := range m.root.list("listOfEvents") {
		if delay := mathOf(event.child("delay")); delay != nil && !isLiteralZero(delay) {
			return delay.unsupported("events with a delay")
		}
		if mathOf(event.child("trigger")) == nil {
			continue
		}
		var set []*symbol
		for _, assignment := range event.list("listOfEventAssignments") {
			id := assignment.get("variable")
			switch s := m.symbols[id]; {
			case s == nil || s.name.Local == "reaction":
				return assignment.errorf("an event sets the unknown id %s", input.Quote(id))
			case s.assigned != nil:
				return assignment.errorf("an event sets %s, which an assignment rule gives", id)
			case s.isStoichiometry():
				return assignment.unsupported("varying stoichiometry")
			case slices.Contains(set, s):
				return assignment.errorf("an event sets %s twice", id)
			case mathOf(assignment) != nil:
				set = append(set, s)
				m.addVariable(s)
			}
		}
		m.events = append(m.events, event)
	}
	return nil
}

// trueByDefault reads an attribute that Level 2 lacks, or may leave out.
func trueByDefault(e *element, attribute string) bool {
	return e.get(attribute) == "" || isTrue(e.get(attribute))
}

func (b *binder) bindEvents() (events []Event) {
	priorities := map[string]bool{}
	for i, e := range b.events {
		trigger := e.child("trigger")
		event := Event{
			Key: e.get("id"), Trigger: b.math(mathOf(trigger), scope{}), AtStart: !trueByDefault(trigger, "initialValue"),
			Persistent: trueByDefault(trigger, "persistent"), ValuesFromTrigger: trueByDefault(e, "useValuesFromTriggerTime"),
		}
		if !formula.IsName(event.Key) {
			event.Key = "event" + strconv.Itoa(i+1)
		}
		if priority := mathOf(e.child("priority")); priority != nil {
			event.Priority = b.math(priority, scope{})
			text := event.Priority.Canonical()
			if priorities[text] {
				b.warnings = append(b.warnings, "event "+event.Key+" has the priority of an earlier one; where both are due they fire in the file's order, and not by chance")
			}
			priorities[text] = true
		}
		for _, assignment := range e.list("listOfEventAssignments") {
			if value := mathOf(assignment); value != nil {
				event.Assignments = append(event.Assignments, b.assignment(b.symbols[assignment.get("variable")], value))
			}
		}
		events = append(events, event)
	}
	b.checkResizing(events)
	return events
}

func (b *binder) assignment(s *symbol, value *element) Assignment {
	slot, worth := b.holder(s)
	a := Assignment{slot, b.math(value, scope{}), worth}
	if a.Value.IsConstant() && !(math.Abs(a.Value.Value) <= math.MaxFloat64) {
		b.fail(value.errorf("an event sets %s to %g, not a finite number", s.get("id"), a.Value.Value))
	}
	return a
}

// checkResizing refuses the one kind of species that a sudden change of size would not dilute.
func (b *binder) checkResizing(events []Event) {
	for _, s := range b.variables {
		if !s.isSpecies() || s.change == nil || s.amountSlot > 0 {
			continue
		}
		resizes := func(a Assignment) bool { return b.size(s, false).Uses(formula.FirstSpecies + a.Species) }
		if slices.ContainsFunc(events, func(e Event) bool { return slices.ContainsFunc(e.Assignments, resizes) }) {
			b.fail(s.change.unsupported("a rate rule for a concentration in a compartment that an event resizes"))
		}
	}
}
