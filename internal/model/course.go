package model

import "slices"

// Course is what a run has settled for itself, and keeps when it is resumed.
type Course struct {
	Scheme     string    `json:"scheme"`
	SoundSpeed float64   `json:"sound_speed"`
	Seed       uint64    `json:"seed"`
	Edited     bool      `json:"edited,omitempty"`
	Cautions   []Caution `json:"warnings,omitempty"`
}

// Course gives the run's, as it is now.
func (m *Model) Course() Course {
	return Course{m.Fluid.Scheme, m.Fluid.SoundSpeed, m.Time.Seed, m.Edited, slices.Clone(m.Cautions)}
}

// Follow takes up the course of an earlier run, but for its scheme, which a model
// is built for.
func (m *Model) Follow(earlier Course) {
	if m.StartState != nil {
		m.Time.Seed = earlier.Seed
	}
	if m.Edited = earlier.Edited; m.Fluid.AutoSoundSpeed {
		m.Fluid.SoundSpeed = earlier.SoundSpeed
	}
	for _, c := range earlier.Cautions {
		m.Caution(c.Kind, "%s", c.Text)
	}
}
