package compute

import (
	"math"

	"sdpd/internal/model"
)

// units are the true sizes of the shaders' units.
type units struct {
	length, time float64
	speciesUnits []float64
	fixed        [3]float64 // of a position
}

func powerOfTwo(near float64) float64 { return math.Exp2(math.Round(math.Log2(near))) }

// newUnits picks powers of two where it can, so that they change no rounding.
func newUnits(m *model.Model) units {
	u := units{length: m.Domain.Spacing, time: powerOfTwo(m.FirstStep())}
	for _, size := range m.Sizes {
		if m.Chemistry.Molecules > 0 {
			u.speciesUnits = append(u.speciesUnits, 1/m.Chemistry.Molecules)
		} else {
			u.speciesUnits = append(u.speciesUnits, powerOfTwo(size))
		}
	}
	for a := range m.Dim {
		if u.fixed[a] = m.Domain.Size[a] / (1 << 32); m.Walled(a) {
			u.fixed[a] *= 2
		}
	}
	return u
}

func (u units) velocity() float64     { return u.length / u.time }
func (u units) acceleration() float64 { return u.velocity() / u.time }
func (u units) diffusivity() float64  { return u.velocity() * u.length }
