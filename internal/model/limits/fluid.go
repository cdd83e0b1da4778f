package limits

import "math"

// stableShare is how much of the lattice's limit a disordered fluid can take.
const stableShare = 0.9

func (m *Model) flowLimits(speed, viscosity float64) (automatic, stable []Limit) {
	h, dx := m.Domain.Cutoff, m.Domain.Spacing
	viscous, acoustic, together := m.latticeLimits(viscosity)
	thermalSpeed := m.ThermalSpeed()
	automatic = []Limit{
		{"viscous", 0.62 * together},
		{"acoustic", 0.28 * h / (m.Fluid.SoundSpeed + speed/4)},
		{"thermal", 0.01 * h / thermalSpeed},
		{"advective", 0.5 * dx / speed},
		{"body force", 0.1 * math.Sqrt(dx/m.Acceleration)},
	}
	cause := "viscous"
	if acoustic < viscous {
		cause, automatic[1].Step = "acoustic", min(automatic[0].Step, automatic[1].Step)
		automatic = automatic[1:]
	}
	return automatic, []Limit{{cause, stableShare * together}, {"thermal", 0.1 * h / thermalSpeed}, {"advective", 0.5 * h / speed}}
}

// latticeLimits gives the longest stable steps for friction, sound and both. A
// longitudinal wave with damping gamma and frequency omega is stable under this
// Verlet scheme while omega^2 dt^2 + 2 gamma dt < 4.
func (m *Model) latticeLimits(viscosity float64) (viscous, acoustic, together float64) {
	viscous, acoustic, together = math.Inf(1), math.Inf(1), math.Inf(1)
	for _, w := range m.waves {
		gamma, omega := w.damping*(viscosity/m.Fluid.Viscosity), m.frequency(w)
		viscous, acoustic = min(viscous, 2/gamma), min(acoustic, 2/omega)
		together = min(together, 4/(gamma+math.Sqrt(gamma*gamma+4*omega*omega)))
	}
	return viscous, acoustic, together
}

// A wave is a longitudinal one on the lattice. Its damping is at Fluid.Viscosity.
type wave struct{ damping, gradient float64 }

func (m *Model) latticeWaves() (waves []wave) {
	l, dx := &m.Lattice, m.Domain.Spacing
	for k := math.Pi / 32; k <= math.Pi; k += math.Pi / 32 {
		gamma, gradient := 0.0, 0.0
		for _, tap := range l.Taps {
			if x := float64(tap.Offset[0]); tap.Distance > 0 {
				gamma += tap.F * (m.FrictionA + m.FrictionB*x*x/(tap.Distance*tap.Distance)) * (1 - math.Cos(k*x))
				gradient += tap.F * x * math.Sin(k*x)
			}
		}
		gamma /= l.Density * l.Density * m.Fluid.Density * dx * dx
		if m.Geometry != nil {
			gamma *= max(2, m.frictionByBodies) // a particle at MinDepth has this much more friction
		} else {
			gamma *= m.frictionByBodies
		}
		waves = append(waves, wave{gamma, gradient})
	}
	return waves
}

func (m *Model) frequency(w wave) float64 {
	l, dx := &m.Lattice, m.Domain.Spacing
	omega := m.Fluid.SoundSpeed * math.Abs(w.gradient) * m.frequencyByBodies * l.Density * l.Density / dx
	// A background pressure stiffens the shortest waves.
	return math.Sqrt(omega*omega + 4*math.Abs(m.FeltBackground())/m.Fluid.Density*l.SumF/(dx*dx))
}
