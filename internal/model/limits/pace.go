// Package limits bounds the time step, and chooses how the species take theirs.
package limits

import (
	"cmp"
	"math"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model/flow"
)

// Model adds the limits to the forecasts.
type Model struct {
	flow.Model
	// Balanced tells that diffusion and reactions take their step together.
	Balanced bool
	// Gentle tells that the reactions are so slow that a plain rate predicts them over part of it.
	Gentle bool

	longSteps bool // of more than three stages
	jolts     bool // events make jumps in what diffuses
	firstStep float64
	waves     []wave

	frictionByBodies, frequencyByBodies float64 // factors, which are 1 with none
}

// New chooses the solvers, and refuses a step that is unstable.
func New(forecast flow.Model) (Model, error) {
	m := Model{Model: forecast, jolts: forecast.EventsJolt()}
	m.frictionByBodies, m.frequencyByBodies = m.besideBodies()
	m.waves = m.latticeWaves()
	if m.chooseSplitting(); m.Kinetics != nil {
		m.Kinetics.Stiff = m.needsStiffSolver()
	}
	m.firstStep = m.FirstStep()
	return m, m.checkStep()
}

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
	// ByErrors tells that the errors have shortened those, or the step, to less than three stages would take.
	ByErrors bool
	// DiffusionRate bounds the eigenvalues of the diffusion operator.
	DiffusionRate float64
}

// Pace works out the limits, at the larger of the expected and the given values.
func (m *Model) Pace(speed, diffusivity float64) Pace {
	return m.PaceAt(speed, diffusivity, m.FirstViscosity())
}

// PaceAt is Pace at another viscosity than the first.
func (m *Model) PaceAt(speed, diffusivity, viscosity float64) Pace {
	speed, diffusivity = max(speed, m.Speed), max(diffusivity, m.Diffusivity)
	species, stable := m.speciesLimits(m.diffusionRate(diffusivity))
	p := Pace{Limits: species, Species: tightest(species).Step, DiffusionRate: m.diffusionRate(diffusivity)}
	if m.Moving {
		fluid, flowStable := m.flowLimits(speed, viscosity)
		p.Limits, stable = append(p.Limits, fluid...), append(stable, flowStable...)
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

// firstSpan is about the time between the first updates of the species, or the longest that a thinning fluid may come to.
func (m *Model) firstSpan() float64 {
	if m.ViscosityChanges() && m.Time.Step == 0 {
		p := m.PaceAt(0, 0, m.Viscosities.Fed)
		return p.Limits[0].Step * float64(m.Stride(p, p.Limits[0].Step))
	}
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

// maxSteps is more than any machine will take.
const maxSteps = 1e13

func (m *Model) checkStep() error {
	p, step := m.Pace(0, 0), m.Time.Step
	if step > p.Stable.Step {
		return m.Problem("time.step", "%g is unstable: the %s limit is %.3g; take less, or \"auto\"", step, p.Stable.Cause, p.Stable.Step)
	}
	if span := m.FirstStep() * float64(m.Stride(p, m.FirstStep())); span*p.DiffusionRate > 1.0001*m.StableReach() {
		return m.Problem("time.species_every", "%d steps make %.3g, which is unstable: the diffusive limit is %.3g",
			m.Time.SpeciesEvery, span, m.StableReach()/p.DiffusionRate)
	}
	if steps := m.Time.End / m.FirstStep(); !(steps <= maxSteps) {
		return m.Problem("time.end", "needs %.3g steps of %.3g (the %s limit is %.3g), and at most %g are allowed; check the units of the case",
			steps, m.FirstStep(), p.Limits[0].Cause, p.Limits[0].Step, maxSteps)
	}
	if safe := 3 * m.shortestSpan(p); m.jolts && !m.Controlled() && m.firstSpan() > safe {
		m.Caution("events", "events make jumps in a species that diffuses, and with updates %.3g apart a wave of them runs slow; "+
			"leave time.step and time.species_every automatic, or keep the updates within %.3g", m.firstSpan(), safe)
	}
	if step > 1.5*p.Limits[0].Step && p.Limits[0].Cause != "output" && p.Limits[0].Cause != "span" {
		m.Caution("step", "time.step = %g is stable, but may be inaccurate: the %s limit of the automatic step is %.3g", step, p.Limits[0].Cause, p.Limits[0].Step)
	}
	return m.checkPeakViscosity()
}
