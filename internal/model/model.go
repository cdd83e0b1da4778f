// Package model turns a case into what both engines share. It is built in layers, a
// package each, and each embeds the one before: geometry, coefficients, start,
// chemistry, flow, limits and measure. This one adds what an engine must do, and what a run
// settles and warns of as it goes.
package model

import (
	"sdpd/internal/input/casefile"
	"sdpd/internal/model/chemistry"
	"sdpd/internal/model/coefficients"
	"sdpd/internal/model/flow"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/limits"
	"sdpd/internal/model/measure"
	"sdpd/internal/model/noise"
	"sdpd/internal/model/particle"
	"sdpd/internal/model/start"
)

// Model is a case that has passed every check that needs no device. It has its
// own copy of the case, with the scheme, the sound speed and the seed settled.
type Model struct {
	measure.Model
	earlier []EarlierSoundSpeed
}

// New checks a case, and returns its model and starting state. saved, if not nil,
// stands for the case's start.
func New(c *casefile.Case, saved *particle.Saved) (*Model, particle.Source, error) {
	own, bodySeed := *c, c.Time.Seed
	if saved != nil && c.StartState != nil {
		own.Time.Seed = noise.Successor(c.Time.Seed, saved.Seed, saved.Step)
	}
	if saved != nil && saved.Bodies > 0 {
		bodySeed = saved.BodySeed
	}
	box, err := geometry.New(&own, bodySeed)
	if err != nil {
		return nil, nil, err
	}
	started, state, err := start.New(coefficients.New(box), saved)
	if err != nil {
		return nil, nil, err
	}
	reacting, err := chemistry.New(started, state)
	if err != nil {
		return nil, nil, err
	}
	forecast, err := flow.New(reacting, state, saved)
	if err != nil {
		return nil, nil, err
	}
	limited, err := limits.New(forecast)
	if err != nil {
		return nil, nil, err
	}
	measured, err := measure.New(limited)
	if err != nil {
		return nil, nil, err
	}
	m := &Model{Model: measured}
	if m.cautionAhead(state); state.Err != nil {
		return nil, nil, state.Err
	}
	return m, state.Source, nil
}

// Snapshot keeps the fluid's coefficients as they are now, which a frame's pressure needs.
func (m *Model) Snapshot() *Model {
	own := *m
	own.Case = new(*m.Case)
	return &own
}
