package chemistry

import (
	"math"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/kinetics"
	"sdpd/internal/model/particle"
)

// EventSet is nil for a case with no events.
func (m *Model) EventSet() *kinetics.EventSet {
	if m.Kinetics == nil {
		return nil
	}
	return m.Kinetics.Events
}

func (m *Model) addEvents() (err error) {
	if len(m.Events) == 0 {
		return nil
	}
	if m.Kinetics.Events, err = kinetics.NewEventSet(m.Events, len(m.Species), m.Time.End); err != nil {
		return m.Problem(m.Events[0].Key, "%v", err)
	}
	return nil
}

// EventsJolt reports whether events may make a jump in a species that diffuses, at times that cannot be foreseen.
func (m *Model) EventsJolt() bool {
	for i, event := range m.Events {
		timed := m.Kinetics.Events.Own>>i&1 == 0 && !m.Kinetics.Events.Clocked && !m.Moving
		if !timed && slices.ContainsFunc(event.Assignments, func(a casefile.Assignment) bool {
			return m.Travels(a.Species) || slices.ContainsFunc(m.Cross, func(c Cross) bool { return c.From == a.Species })
		}) {
			return true
		}
	}
	return false
}

// afterEvents gives the mixture as each event would leave it, with the largest values that it
// sets in any sample. Transport may set off an event that no sample reaches by itself.
func (m *Model) afterEvents(samples []sample, mixture sample) (after []sample) {
	if len(m.Events) == 0 || !m.transports() && !m.Moving && !m.Kinetics.Placed() {
		return nil
	}
	for _, event := range m.Events {
		left := sample{mixture.x, 0, slices.Clone(mixture.c)}
		for _, a := range event.Assignments {
			e, furthest := formula.Compile(formula.Mul(a.Value, a.Scale)).Evaluator(), 0.0
			for _, s := range samples {
				if value := e.At(m.Absolute(s.x), 0, s.c)[0]; particle.Finite(value) && math.Abs(value) > math.Abs(furthest) {
					furthest = value
				}
			}
			left.c[a.Species] = furthest
		}
		after = append(after, left)
	}
	return after
}
