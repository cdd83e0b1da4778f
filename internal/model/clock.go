package model

import (
	"math"

	"sdpd/internal/model/limits"
	"sdpd/internal/model/measure"
)

// Clock is where a run stands in its schedule. Checkpoints store it.
type Clock struct {
	Step int64   `json:"step"`
	Time float64 `json:"time"`
	// Reacted is how far the reactions have come. Where they are split off, they lag by half a stride inside a leg.
	Reacted float64 `json:"reacted"`
	// ForceWidth is the step that the noise in the stored forces is scaled for; 0 before the first.
	ForceWidth float64 `json:"force_width"`
	// SpeciesSpan is the longest update of the species that their errors allow; 0 before the first.
	SpeciesSpan float64 `json:"species_span,omitempty"`
	// Errors are the largest of the leg so far, by species.
	Errors []float64      `json:"errors,omitempty"`
	Leg    Leg            `json:"leg"`
	Ledger measure.Ledger `json:"measures,omitzero"`
}

// Leg is a run of equal steps, usually from one output to the next.
type Leg struct {
	FirstStep int64   `json:"first_step"`
	LastStep  int64   `json:"last_step"`
	Start     float64 `json:"start"`
	End       float64 `json:"end"`
	Width     float64 `json:"width"`
	Stride    int     `json:"stride"` // fluid steps for each update of the species
	// Viscosity is zero unless it varies in a moving fluid.
	Viscosity limits.LegViscosity `json:"viscosity,omitzero"`
	// Levelling comes before the first step, unless it is zero.
	Levelling Levelling `json:"levelling,omitzero"`
}

// InLeg reports whether steps of the leg remain.
func (c Clock) InLeg() bool { return c.Step < c.Leg.LastStep }

// StartAfresh has the forces worked out again, and the species begin with a cautious step.
func (c *Clock) StartAfresh() { c.ForceWidth, c.SpeciesSpan, c.Errors = 0, 0, nil }

// Valid reports whether a run could have left the clock so.
func (c Clock) Valid() bool {
	return c.Step >= 0 && c.Time >= 0 && c.Reacted >= 0 && c.Reacted <= c.Time && c.ForceWidth >= 0 && c.SpeciesSpan >= 0 && c.Leg.Levelling.SoundSpeed >= 0 &&
		c.Ledger.Valid(c.Time) && (!c.InLeg() || c.Leg.FirstStep <= c.Step && c.Leg.Width > 0 && c.Leg.Stride > 0)
}

// TimeAt gives the time at a step of the leg.
func (l Leg) TimeAt(step int64) float64 {
	if step == l.LastStep {
		return l.End
	}
	return l.Start + float64(step-l.FirstStep)*l.Width
}

// LongestLeg is the most steps that may pass between looks at the run.
func (m *Model) LongestLeg(c Clock, p limits.Pace, stride int) int64 {
	most, whole := int64(math.MaxInt64), int64(stride)
	if m.Levels() { // the forecast is least sure at the start
		most = (max(15, min(c.Step/2, 255))/whole + 1) * whole
	}
	if m.Retries() { // such a leg cannot be interrupted
		most = max(4, 1<<23/int64(m.Particles))
	}
	if m.ViscosityChanges() {
		most = min(most, m.longestViscousLeg(whole))
	}
	switch {
	case !m.DiffusivityBound.IsConstant(): // it may outgrow the step
		return min(most, 8*whole)
	case p.ByErrors:
		return min(most, 8*whole)
	case m.Controlled():
		return min(most, 48*whole)
	}
	return most
}
