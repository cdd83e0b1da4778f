package limits

import (
	"math"

	"sdpd/internal/model/bodies"
)

// besideBodies tells how much faster friction and sound are there than on the lattice. A particle
// at LeastDepth has the body's grip beside half of the fluid's, and a light body adds its own motion.
// Such a particle is alone, so it needs less of the margin that a wave does.
func (m *Model) besideBodies() (friction, frequency float64) {
	const spared = 1.4
	friction, frequency = 1, 1
	for i := range m.Bodies {
		k := &m.Rigid.Kinds[i]
		grip := k.Grip(m.Domain.Cutoff)
		friction, frequency = max(friction, (0.5+grip*(1+0.4*k.Lightness))/spared), max(frequency, math.Sqrt(0.6+k.Lightness))
	}
	return friction, frequency
}

// ContactStiffness is the square of the angular frequency of the bodies' contacts. It follows from the
// automatic step, so that a short step before an output does not kick the bodies that touch.
func (m *Model) ContactStiffness(step float64) float64 {
	automatic, _ := m.flowLimits(m.Speed, m.Fluid.Viscosity)
	step = max(step, tightest(automatic).Step)
	return bodies.ContactStiffness / (step * step)
}
