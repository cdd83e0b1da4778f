package model

import (
	"fmt"
	"math"
	"math/big"
	"slices"
)

// Caution is a warning that the result may be wrong, or dear. A run has one of each kind.
type Caution struct {
	Kind string `json:"kind"`
	Text string `json:"text"`
}

// Caution adds one, and its text to Warnings, unless there is one of its kind.
func (m *Model) Caution(kind, format string, args ...any) {
	if !m.Cautioned(kind) {
		text := fmt.Sprintf(format, args...)
		m.Cautions, m.Warnings = append(m.Cautions, Caution{kind, text}), append(slices.Clip(m.Warnings), text)
	}
}

// Cautioned reports whether there is a caution of a kind.
func (m *Model) Cautioned(kind string) bool {
	return slices.ContainsFunc(m.Cautions, func(c Caution) bool { return c.Kind == kind })
}

// cautionAhead raises what the forecasts show.
func (m *Model) cautionAhead(start *State) {
	if f := m.Forecast; m.Moving {
		m.cautionOfSoundSpeed()
		m.cautionOfReynolds(f.Shear)
		m.cautionOfCutoff()
	}
	m.cautionOfSolids()
	m.cautionOfLayers(start)
}

// CautionOfFlow raises what the fluid shows now.
func (m *Model) CautionOfFlow(now Statistics) {
	if stray := m.stray(now); stray > maxStray {
		m.Caution("density", "the density strays by %.2g%%, so the fluid is not incompressible; %s", 100*stray, m.raiseSoundSpeed(m.soundSpeedFor(now)))
	}
	m.cautionOfReynolds(m.shearOf(m.flowNow(now)))
}

// finer names a spacing that is at least a factor finer, and still fits the box.
func (m *Model) finer(factor float64) string {
	common := new(big.Int)
	for _, sites := range m.Domain.Sites[:m.Dim] {
		common.GCD(nil, nil, common, big.NewInt(int64(sites)))
	}
	n, sites := float64(common.Int64()), float64(m.Domain.Sites[0])
	return fmt.Sprintf(`lower domain.spacing to "%.10g/%.0f"`, m.Domain.Size[0], sites/n*math.Ceil(n*factor-1e-9))
}

// warn adds a caution whose kind is its wording.
func (m *Model) warn(format string, args ...any) { m.Caution(format, format, args...) }
