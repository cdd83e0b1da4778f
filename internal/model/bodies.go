package model

import (
	"fmt"
	"slices"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// BodyEngine is an engine that can hold rigid bodies. Its Flow moves them, and the first
// chunk of a state or a frame has them.
type BodyEngine interface {
	// Bodies reads their state, which is nil with none.
	Bodies() ([]particle.Body, error)
	// FindSlip works out the slip from the species as they are now. It holds until the next call.
	FindSlip(time float64)
}

// BodiesOf reads the state of the bodies that an engine of the model holds, if any.
func (m *Model) BodiesOf(engine any) ([]particle.Body, error) {
	if holder, holds := engine.(BodyEngine); holds && m.Rigid != nil {
		return holder.Bodies()
	}
	return nil, nil
}

func (m *Model) bodyFault(kind FaultKind, index int) string {
	k := &m.Rigid.Kinds[index]
	if kind == BodyBlewUp {
		return fmt.Sprintf("the motion of %s (%s) blew up; check its formulas, or try a smaller time.step or a larger fluid.sound_speed", k.Name, k.Key)
	}
	cause := "a contact holds more with a larger fluid.sound_speed"
	for _, other := range m.Rigid.Kinds {
		if other.Translation.Given || other.Rotation.Given {
			cause = fmt.Sprintf("the given motion of %s yields to nothing, so it must keep clear; otherwise %s", other.Name, cause)
			break
		}
	}
	return fmt.Sprintf("%s (%s) has been pressed into a wall, a solid or another body; %s", k.Name, k.Key, cause)
}

// cautionOfBodies judges their size, and the force on them.
func (m *Model) cautionOfBodies() {
	if m.Rigid == nil {
		return
	}
	const least, wanted = 7.5, 10 // spacings across, at the default cutoff
	for _, k := range m.Rigid.Kinds {
		if across := k.Width() / (m.Domain.Cutoff / 4); across < least {
			m.Caution("body", "the spacing is too coarse for %s, which is only %.2g spacings across; %s", k.Name, k.Width()/m.Domain.Spacing, m.Finer(wanted/across))
		}
	}
	for s, name := range m.SpeciesNames() {
		if slices.ContainsFunc(m.Fluid.Acceleration[:], func(n *formula.Node) bool { return n.Uses(formula.FirstSpecies + s) }) {
			m.Caution("body weight", "fluid.acceleration uses %s, which counts as 0 inside a body; if that is not meant, make up for it in the body's force", name)
		}
	}
}
