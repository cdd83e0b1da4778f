package casefile

import (
	"slices"

	"sdpd/internal/input/formula"
	"sdpd/internal/input/sbml"
)

// Event is one [[events]] table, or an event of the SBML model, whose meaning they share.
type Event = sbml.Event

// Assignment is what an Event does to one species.
type Assignment = sbml.Assignment

// maxEvents is as many as a word has bits, for a particle to remember their triggers in.
const maxEvents = 32

const maxEventTimes = 500

func (r *reader) readEvents(tables []*table) {
	for _, t := range tables {
		event := Event{Key: t.path, Trigger: t.readTrigger(), AtStart: true}
		if t.has("when") {
			event.AtStart = t.flagOr("at_start", true)
		}
		if t.has("priority") {
			event.Priority = t.formula("priority", 0, anyValue)
		}
		event.Persistent = t.flagOr("persistent", true)
		event.ValuesFromTrigger = t.word("values_from", "firing", "trigger") == "trigger"
		t.require("set", `{ A = "A + 1" }`)
		t.bySpecies("set", anyValue, func(key string, species int, value *formula.Node) {
			if r.Species[species].Assigned != nil {
				t.fail(key, "%s", r.whyAssigned(species))
			}
			event.Assignments = append(event.Assignments, Assignment{Species: species, Value: value, Scale: formula.Constant(1)})
		})
		if len(event.Assignments) == 0 && !t.failed(t.key("set")) {
			t.fail(t.key("set"), "names no species")
		}
		r.Events = append(r.Events, event)
	}
	switch {
	case len(r.Events) > maxEvents:
		r.fail(r.Events[maxEvents].Key, "there are %d events, and the limit is %d", len(r.Events), maxEvents)
	case len(r.Events) > 0 && len(r.Species) == 0:
		r.fail(r.Events[0].Key, "there is no species for an event to change")
	case len(r.Events) > 0 && r.Chemistry.Molecules > 0:
		r.fail(r.Events[0].Key, "sdpd does not support events with chemistry.molecules")
	}
}

func (t *table) readTrigger() *formula.Node {
	trigger, hasAt, hasEvery := formula.Constant(1), t.has("at"), t.has("every")
	if t.has("when") {
		trigger = t.formula("when", 0, anyValue)
		if (!trigger.IsCondition() || t.get("when", nil).kind != stringKind) && !t.failed(t.key("when")) {
			t.fail(t.key("when"), `must be a condition, such as "A > 1"; a time is given with at`)
		}
	} else if !hasAt && !hasEvery {
		t.fail(t.path, `needs a time, such as at = 5, or a condition, such as when = "A > 1"`)
	}
	if hasAt || hasEvery {
		trigger = formula.If(t.readEventTimes(hasEvery), trigger, formula.Constant(0))
	}
	return trigger
}

// readEventTimes gives a condition that holds at those instants alone.
func (t *table) readEventTimes(repeats bool) *formula.Node {
	key, at := t.key("at"), t.get("at", numberNode(0))
	keys, items := []string{key}, []*node{at}
	if at.kind == listKind {
		keys, items = nil, at.children
		for i := range items {
			keys = append(keys, itemKey(key, i))
		}
	}
	if len(items) == 0 || len(items) > maxEventTimes {
		t.fail(key, "has %d times, and takes 1 to %d; every repeats them", len(items), maxEventTimes)
		items = nil
	}
	var period *formula.Node
	if repeats {
		period = formula.Constant(t.positive("every", 1))
	}
	now, zero, due := formula.Variable(formula.T), formula.Constant(0), formula.Constant(0)
	var times []float64
	for i, item := range items {
		time := t.parse(keys[i], item, 0)
		if time.Value < 0 || slices.Contains(times, time.Value) {
			t.fail(keys[i], "%g is negative, or stands twice", time.Value)
		}
		times = append(times, time.Value)
		matches := formula.Apply(formula.OpEqual, now, time)
		if repeats {
			matches = formula.If(formula.Apply(formula.OpLessEqual, time, now), formula.Not(formula.Apply(formula.OpMod, formula.Sub(now, time), period)), zero)
		}
		due = formula.If(matches, formula.Constant(1), due)
	}
	if len(times) > 0 {
		t.firstEventTimes = append(t.firstEventTimes, eventTime{key, slices.Min(times)})
	}
	return due
}

type eventTime struct {
	key  string
	time float64
}

func (r *reader) warnOfLateEvents() {
	for _, first := range r.firstEventTimes {
		if first.time > r.Time.End {
			r.Warnings = append(r.Warnings, r.Problem(first.key, "%g is after time.end = %g, so the event never fires", first.time, r.Time.End).Error())
		}
	}
}
