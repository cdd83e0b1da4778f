package model

import (
	"fmt"

	"sdpd/internal/model/coating"
	"sdpd/internal/model/coefficients"
)

// FaultKind is a way in which a run fails. shaders/common/fault.glsl has the same numbers.
type FaultKind uint32

// The kinds of fault.
const (
	BadAcceleration FaultKind = iota
	VelocityBlewUp
	DensityBlewUp
	BadDiffusivity
	SpeciesBlewUp
	NoConvergence
	BadPropensity
	TooManyEvents
	TooManyMolecules
	JumpsTooLikely
	BodyBlewUp
	BodiesOverlap
	BadViscosity
)

// Fault describes a failure in the span that ends at a time. index is that of
// the species or, for BadPropensity, of the reaction's event. For NoConvergence, the case's events follow the species.
// For BadViscosity it is a site.
func (m *Model) Fault(kind FaultKind, index int, time float64) error {
	const smaller = "try a smaller time.step"
	if index >= coating.FirstCulprit && m.Coating != nil && kind != BadViscosity {
		return m.coatingFault(index-coating.FirstCulprit, time)
	}
	name := ""
	if index < len(m.Species) {
		name = m.Species[index].Name
	}
	var cause string
	switch kind {
	case BodyBlewUp, BodiesOverlap: // the index is that of its kind
		cause = m.bodyFault(kind, index)
	case BadAcceleration:
		cause = "the velocity blew up: fluid.acceleration or a wall's velocity is not a finite number"
	case VelocityBlewUp:
		cause = "the velocity blew up; " + smaller + `, or a larger fluid.sound_speed, such as "auto" gives`
	case DensityBlewUp:
		cause = "the density blew up; " + smaller + ", or a larger fluid.sound_speed"
	case BadDiffusivity:
		cause = fmt.Sprintf("the diffusivity of %s is negative or not a finite number", name)
	case SpeciesBlewUp:
		cause = fmt.Sprintf("species %s blew up; check its formulas, or %s", name, smaller)
	case NoConvergence:
		if event := index - len(m.Species); event >= 0 {
			cause = fmt.Sprintf("the event %s is set off again and again while no time passes; it must take its species clear of its threshold", m.Events[event].Key)
			break
		}
		cause = fmt.Sprintf("species %s blew up, or its reactions do not converge; check its rates", name)
		if !m.Kinetics.Stiff {
			cause += `, or set chemistry.solver = "stiff"`
		}
	case BadPropensity:
		cause = fmt.Sprintf("the rate of %s is negative or not a finite number, so it is no propensity", m.Network.Events[index].Key)
	case TooManyEvents:
		cause = "a particle needs over a million reaction events in one step; " + smaller
	case TooManyMolecules:
		cause = fmt.Sprintf("species %s blew up: a particle has over %d molecules; lower chemistry.molecules", name, coefficients.MaxMolecules)
	case BadViscosity:
		cause = "fluid.viscosity has turned negative, 0 or not a finite number, near " + m.Describe(m.SitePosition(index))
	case JumpsTooLikely:
		cause = fmt.Sprintf("a molecule of %s would jump more than once in a step; %s", name, smaller)
	}
	return fmt.Errorf("at t = %.6g %s", time, cause)
}
