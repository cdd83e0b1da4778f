// Package measure is the part of [measure] that needs no engine: what the engines
// must read and tally, and how that becomes columns and profiles.
//
// Reductions, probes and profiles are read from the particles at one time. Forces,
// torques and fluxes are tallied at every step, on gauges.
package measure

import (
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/limits"
)

// Model adds the gauges to the limits.
type Model struct {
	limits.Model

	Gauges []Gauge
}

// New checks the measures against the geometry.
func New(limited limits.Model) (Model, error) {
	m := Model{Model: limited}
	for _, measure := range m.Measures {
		switch {
		case measure.Coat != nil:
			if err := m.checkCoatMeasure(measure); err != nil {
				return m, err
			}
		case measure.Kind == casefile.Probe:
			if err := m.checkProbe(measure); err != nil {
				return m, err
			}
		case measure.Formula == nil:
			m.addGauge(measure)
		}
		if measure.Kind == casefile.Torque {
			m.cautionOfTorque(measure)
		}
	}
	return m, nil
}

// Friction across a pair resists a rigid rotation, so its stress is not symmetric.
// That shows only on a surface that turns.
func (m *Model) cautionOfTorque(measure casefile.Measure) {
	velocity := m.Surfaces[measure.Surface].Velocity
	turns := !velocity[0].IsConstant() || !velocity[1].IsConstant() || !velocity[2].IsConstant()
	if m.FrictionA > 0 && turns && measure.Surface >= geometry.FirstSolid {
		m.Caution("torque", "%s is wrong if the solid turns, since with this fluid.bulk_viscosity friction does not conserve angular momentum; "+
			"leave that key at its default", measure.Key())
	}
}

// GaugesForces reports whether the fluid's steps must tally momentum.
func (m *Model) GaugesForces() bool {
	return m.Moving && slices.ContainsFunc(m.Gauges, func(g Gauge) bool { return g.Forces })
}

// GaugesFluxes reports whether the species' updates must tally amounts.
func (m *Model) GaugesFluxes() bool {
	return slices.ContainsFunc(m.Gauges, func(g Gauge) bool { return g.Fluxes })
}
