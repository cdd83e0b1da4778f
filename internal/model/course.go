package model

import (
	"slices"

	"sdpd/internal/input/casefile"
)

// Course is what a run has settled for itself, and keeps when it is resumed.
type Course struct {
	Scheme     string              `json:"scheme"`
	SoundSpeed float64             `json:"sound_speed"`
	Earlier    []EarlierSoundSpeed `json:"earlier_sound_speeds,omitempty"`
	Seed       uint64              `json:"seed"`
	Cautions   []casefile.Caution  `json:"warnings,omitempty"`
}

// EarlierSoundSpeed is one that a run had up to a time, and then raised.
type EarlierSoundSpeed struct {
	Until float64 `json:"until"`
	Value float64 `json:"value"`
}

// Course gives the run's, as it is now.
func (m *Model) Course() Course {
	return Course{m.Fluid.Scheme, m.Fluid.SoundSpeed, slices.Clone(m.earlier), m.Time.Seed, slices.Clone(m.Cautions)}
}

// Follow takes up the course of an earlier run, but for its scheme, which a model
// is built for.
func (m *Model) Follow(earlier Course) {
	if m.StartState != nil {
		m.Time.Seed = earlier.Seed
	}
	if m.Fluid.AutoSoundSpeed {
		m.Fluid.SoundSpeed = earlier.SoundSpeed
	}
	m.earlier = slices.Clone(earlier.Earlier)
	for _, c := range earlier.Cautions {
		m.Caution(c.Kind, "%s", c.Text)
	}
}
