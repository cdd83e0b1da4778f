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
	for s := range m.Sizes {
		if m.Chemistry.Molecules > 0 {
			u.speciesUnits = append(u.speciesUnits, 1/m.Chemistry.Molecules)
		} else {
			u.speciesUnits = append(u.speciesUnits, speciesUnit(m, s))
		}
	}
	for a := range m.Dim {
		if u.fixed[a] = m.Domain.Size[a] / (1 << 32); m.Walled(a) {
			u.fixed[a] *= 2
		}
	}
	return u
}

// A species keeps all its digits between these many of its units. Below, its
// changes would be flushed to 0; above, the squares of the statistics overflow.
const (
	leastInUnits = 0x1p-90
	mostInUnits  = 0x1p58
)

// speciesUnit is near the species' size, unless that leaves no room for its peak
// or its traces. Traces come first, since passing the top is a fault that says so.
func speciesUnit(m *model.Model, s int) float64 {
	const headroom = 0x1p24 // for a forecast that falls short
	size := m.Sizes[s]
	k := m.Kinetics
	if k == nil {
		return powerOfTwo(size)
	}
	least := 1e-4 * size
	if k.Needs[s] > 0 {
		least = min(least, k.Needs[s])
	}
	return powerOfTwo(min(max(size, k.Peaks[s]*headroom/mostInUnits), least/leastInUnits))
}

// floors are the solver's, raised to what the units can hold.
func (w *writer) floors() []float64 {
	floors := make([]float64, len(w.Species))
	for s, unit := range w.speciesUnits {
		floors[s] = max(w.Kinetics.Floors[s], leastInUnits*unit)
	}
	return floors
}

func (u units) velocity() float64     { return u.length / u.time }
func (u units) acceleration() float64 { return u.velocity() / u.time }
func (u units) diffusivity() float64  { return u.velocity() * u.length }
