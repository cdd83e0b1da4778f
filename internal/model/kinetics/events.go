package kinetics

import (
	"fmt"
	"math"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

const (
	// maxParts is as many comparisons as a word has bits.
	maxParts = 32
	// MaxRounds bounds the firings at one instant.
	MaxRounds = 256
)

// EventSet is the events of a case, with their triggers taken apart. In its masks, bit i
// is for event i or for part i.
type EventSet struct {
	List []casefile.Event
	formula.Logic
	*Timetable

	// Initial has the triggers that count as true before the start, and Own those that read a species.
	Initial, Own                  uint32
	Persistent, ValuesFromTrigger uint32
	// Disturbs has, for each event, the parts that read what it sets.
	Disturbs []uint32
	// Clocked tells that some comparison sets time against a species or a position.
	Clocked bool
}

// NewEventSet prepares the events of a case with some number of species, and an end.
func NewEventSet(list []casefile.Event, species int, end float64) (*EventSet, error) {
	e := &EventSet{List: list, Disturbs: make([]uint32, len(list))}
	var triggers []*formula.Node
	for _, event := range list {
		triggers = append(triggers, event.Trigger)
	}
	var fits bool
	if e.Logic, fits = formula.Dissect(triggers, true, maxParts); !fits {
		return nil, fmt.Errorf("the triggers have more comparisons than the limit of %d; a condition on time alone counts as one", maxParts)
	}
	bit := func(i int, set bool) uint32 {
		if set {
			return 1 << i
		}
		return 0
	}
	for i, event := range list {
		e.Initial |= bit(i, !event.AtStart)
		e.Persistent |= bit(i, event.Persistent)
		e.ValuesFromTrigger |= bit(i, event.ValuesFromTrigger)
		for s := range species {
			e.Own |= bit(i, event.Trigger.Uses(formula.FirstSpecies+s))
		}
		for k, part := range e.Parts {
			e.Disturbs[i] |= bit(k, slices.ContainsFunc(event.Assignments, func(a casefile.Assignment) bool {
				return compares(part, formula.FirstSpecies+a.Species)
			}))
		}
	}
	e.Clocked = slices.ContainsFunc(e.Parts, func(p formula.Part) bool { return compares(p, formula.T) })
	var err error
	e.Timetable, err = newTimetable(e.Parts, end)
	return e, err
}

func compares(p formula.Part, slot int) bool { return p.B != nil && (p.A.Uses(slot) || p.B.Uses(slot)) }

// Assignments lists those of all events in turn, and the event of each.
func (e *EventSet) Assignments() (all []casefile.Assignment, owners []int) {
	for i, event := range e.List {
		all, owners = append(all, event.Assignments...), append(owners, slices.Repeat([]int{i}, len(event.Assignments))...)
	}
	return all, owners
}

// Priorities has the lowest for an event with none.
func (e *EventSet) Priorities() (nodes []*formula.Node) {
	for _, event := range e.List {
		if nodes = append(nodes, event.Priority); event.Priority == nil {
			nodes[len(nodes)-1] = formula.Constant(-math.MaxFloat32)
		}
	}
	return nodes
}

// Uses reports whether any formula of the events reads the variable in a slot.
func (e *EventSet) Uses(slot int) bool {
	return slices.ContainsFunc(e.List, func(event casefile.Event) bool {
		return event.Trigger.Uses(slot) || event.Priority != nil && event.Priority.Uses(slot) ||
			slices.ContainsFunc(event.Assignments, func(a casefile.Assignment) bool { return a.Value.Uses(slot) || a.Scale.Uses(slot) })
	})
}

// Refilled gives the memory of a particle that has been given other species. Fluid that
// enters is as at the start. A stray takes its neighbours' species, whose events have fired.
func (e *EventSet) Refilled(before particle.Triggers, entered bool) particle.Triggers {
	turned := before[particle.Turned] &^ e.Own
	if !entered {
		turned |= e.Own &^ e.Initial
	}
	return particle.Triggers{particle.Turned: turned}
}
