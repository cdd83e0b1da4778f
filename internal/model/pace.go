package model

import (
	"cmp"
	"math"
	"slices"

	"sdpd/internal/input/casefile"
)

// Limit is a bound on the time step, and its cause.
type Limit struct {
	Cause string
	Step  float64
}

// Pace is how long steps may be, at some speed and diffusivity.
type Pace struct {
	// Limits are those of the automatic step, tightest first. There is at least one.
	Limits []Limit
	// Stable is the longest step that a user may give.
	Stable Limit
	// Species is the longest time between updates of the species.
	Species float64
	// DiffusionRate bounds the eigenvalues of the diffusion operator.
	DiffusionRate float64
}

// DiffusionStages gives the shares of a step by which each stage moves the
// starting values, along the rate at the stage before. Both schemes are of
// second order. The three-stage one has 1 + z + z^2/2 + z^3/15, which is stable
// down to z = -5.8 and damps the shortest waves. A diffusivity that changes may
// outrun the forecast, so it always gets three.
func (m *Model) DiffusionStages(width float64) []float64 {
	if m.DiffusivityBound.IsConstant() && width*m.diffusionRate(m.Diffusivity) <= 1.5 {
		return []float64{0.5, 1}
	}
	return []float64{2.0 / 15, 0.5, 1}
}

// StableReach is the largest stable product of the diffusion rate and a span.
func (m *Model) StableReach() float64 {
	if m.Chemistry.Molecules > 0 {
		return 1 // a molecule jumps at most once a span
	}
	return 5.7
}

// Pace works out the limits, at the larger of the expected and the given values.
func (m *Model) Pace(speed, diffusivity float64) Pace {
	speed, diffusivity = max(speed, m.Speed), max(diffusivity, m.Diffusivity)
	species, stable := m.speciesLimits(m.diffusionRate(diffusivity))
	p := Pace{Limits: species, Species: tightest(species).Step, DiffusionRate: m.diffusionRate(diffusivity)}
	if m.Moving {
		flow, flowStable := m.flowLimits(speed)
		p.Limits, stable = append(p.Limits, flow...), append(stable, flowStable...)
		// Diffusion sees the particles where they are at one instant.
		p.Species = min(p.Species, 0.5/p.DiffusionRate, 0.5*m.Domain.Spacing/speed)
	}
	p.Limits = slices.DeleteFunc(p.Limits, func(l Limit) bool { return math.IsInf(l.Step, 1) })
	slices.SortStableFunc(p.Limits, byStep)
	p.Stable = tightest(stable)
	return p
}

func byStep(a, b Limit) int { return cmp.Compare(a.Step, b.Step) }

func tightest(limits []Limit) Limit { return slices.MinFunc(limits, byStep) }

func (m *Model) diffusionRate(diffusivity float64) float64 {
	// F is positive definite, so no eigenvalue exceeds the sum over all j, i included.
	l := &m.Lattice
	rate := 2 * diffusivity * l.SumF / (l.Density * l.Density * m.Domain.Spacing * m.Domain.Spacing)
	if m.Moving {
		rate *= 1.25 // sums over disordered neighbours vary
	}
	extrapolated := m.Surfaces[FirstSolid:]
	if m.Chemistry.Molecules > 0 {
		extrapolated = m.Surfaces
	}
	const touching = 2.7 // a particle at MinDepth exchanges this much faster
	if slices.ContainsFunc(extrapolated, func(s Surface) bool { return slices.Contains(s.Fixed, true) }) {
		return touching*rate + m.Surface
	}
	// Diffusion holds back a flux that depends on the species, however steeply it does.
	return min(touching*rate, rate+m.steepestUptake()/m.Domain.Spacing) + m.Surface
}

// steepestUptake bounds the sum of a flux's slopes over the surfaces. It is infinite if one varies.
func (m *Model) steepestUptake() (steepest float64) {
	for s := range m.Species {
		sum := 0.0
		for _, surface := range m.Surfaces {
			if !surface.FluxSlope[s].IsConstant() {
				return math.Inf(1)
			}
			sum += math.Abs(surface.FluxSlope[s].Value)
		}
		steepest = max(steepest, sum)
	}
	return steepest
}

func (m *Model) speciesLimits(diffusionRate float64) (automatic, stable []Limit) {
	reach := 4.7
	switch {
	case m.Chemistry.Molecules > 0:
		reach = 0.5
	case len(m.Cross) > 0 || !m.DiffusivityBound.IsConstant():
		reach /= 2 // eigenvalues may be complex, or grow
	}
	automatic = []Limit{
		{"diffusive", reach / diffusionRate},
		{"surface", 0.1 / m.Surface}, // a physical rate, to be followed closely
		{"forcing", 0.1 / m.Forcing},
		{"output", min(m.Output.Every, m.Output.SeriesEvery, m.Time.End)},
	}
	if m.Diffuses() && !m.Controlled() {
		// Reactions control their own error; this bounds that of splitting them
		// from diffusion. Diffusion cannot follow what is faster than its own rate.
		automatic = append(automatic, Limit{"reaction", max(0.036/m.Reaction, 0.5/diffusionRate)})
	}
	if m.Timed {
		automatic = append(automatic, Limit{"span", m.Time.End / 200}) // formulas of time may jump
	}
	return automatic, []Limit{{"diffusive", m.StableReach() / diffusionRate}}
}

func (m *Model) flowLimits(speed float64) (automatic, stable []Limit) {
	h, dx := m.Domain.Cutoff, m.Domain.Spacing
	viscous, acoustic, together := m.latticeLimits()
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
	return automatic, []Limit{{cause, 0.9 * together}, {"thermal", 0.1 * h / thermalSpeed}, {"advective", 0.5 * h / speed}}
}

// latticeLimits gives the longest stable steps for friction, sound and both. A
// longitudinal wave with damping gamma and frequency omega is stable under this
// Verlet scheme while omega^2 dt^2 + 2 gamma dt < 4.
func (m *Model) latticeLimits() (viscous, acoustic, together float64) {
	l, dx := &m.Lattice, m.Domain.Spacing
	viscous, acoustic, together = math.Inf(1), math.Inf(1), math.Inf(1)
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
			gamma *= 2 // a particle at MinDepth has this much more friction
		}
		omega := m.Fluid.SoundSpeed * math.Abs(gradient) * l.Density * l.Density / dx
		// A background pressure stiffens the shortest waves.
		omega = math.Sqrt(omega*omega + 4*math.Abs(m.Fluid.BackgroundPressure)/m.Fluid.Density*l.SumF/(dx*dx))
		viscous, acoustic = min(viscous, 2/gamma), min(acoustic, 2/omega)
		together = min(together, 4/(gamma+math.Sqrt(gamma*gamma+4*omega*omega)))
	}
	return viscous, acoustic, together
}

// FirstStep is about the length of the run's first steps.
func (m *Model) FirstStep() float64 {
	if step := cmp.Or(m.Time.Step, m.firstStep); step > 0 {
		return step
	}
	return m.Pace(0, 0).Limits[0].Step
}

func (m *Model) needsStiffSolver() bool {
	if m.Chemistry.Solver != casefile.AutoSolver {
		return m.Chemistry.Solver == casefile.StiffSolver
	}
	return m.Reaction*m.firstSpan() > mildReaction
}

// mildReaction is a rate times a span that an explicit method covers in a few steps.
const mildReaction = 2

// firstSpan is about the time between the first updates of the species.
func (m *Model) firstSpan() float64 {
	return m.FirstStep() * float64(m.Stride(m.Pace(0, 0), m.FirstStep()))
}

// Stride is the number of fluid steps between updates of the species.
func (m *Model) Stride(p Pace, step float64) int {
	const longest = 16
	switch {
	case !m.Moving:
		return 1
	case m.Time.SpeciesEvery > 0:
		return m.Time.SpeciesEvery
	}
	return int(max(1, min(longest, p.Species/step)))
}

// LongestLeg is the most steps that may pass between looks at the run.
func (m *Model) LongestLeg(c Clock, p Pace, stride int) int64 {
	most, whole := int64(math.MaxInt64), int64(stride)
	if m.Levels() { // the forecast is least sure at the start
		most = (max(15, min(c.Step/2, 255))/whole + 1) * whole
	}
	switch {
	case !m.DiffusivityBound.IsConstant(): // it may outgrow the step
		return min(most, 8*whole)
	case m.Controlled() && c.SpeciesSpan <= p.Species: // the errors set the pace
		return min(most, 8*whole)
	case m.Controlled():
		return min(most, 48*whole)
	}
	return most
}

// maxSteps is more than any machine will take.
const maxSteps = 1e13

func (m *Model) checkStep() error {
	p, step := m.Pace(0, 0), m.Time.Step
	if step > p.Stable.Step {
		return m.problem("time.step", "%g is unstable: the %s limit is %.3g; take less, or \"auto\"", step, p.Stable.Cause, p.Stable.Step)
	}
	if span := m.FirstStep() * float64(m.Stride(p, m.FirstStep())); span*p.DiffusionRate > 1.0001*m.StableReach() {
		return m.problem("time.species_every", "%d steps make %.3g, which is unstable: the diffusive limit is %.3g",
			m.Time.SpeciesEvery, span, m.StableReach()/p.DiffusionRate)
	}
	if steps := m.Time.End / m.FirstStep(); !(steps <= maxSteps) {
		return m.problem("time.end", "needs %.3g steps of %.3g (the %s limit is %.3g), and at most %g are allowed; check the units of the case",
			steps, m.FirstStep(), p.Limits[0].Cause, p.Limits[0].Step, maxSteps)
	}
	if step > 1.5*p.Limits[0].Step && p.Limits[0].Cause != "output" && p.Limits[0].Cause != "span" {
		m.Caution("step", "time.step = %g is stable, but may be inaccurate: the %s limit of the automatic step is %.3g", step, p.Limits[0].Cause, p.Limits[0].Step)
	}
	return nil
}
