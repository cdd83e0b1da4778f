package sim

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"sdpd/internal/model"
	"sdpd/internal/model/kinetics"
	"sdpd/internal/model/limits"
	"sdpd/internal/model/particle"
)

// Simulation is a model on an engine. It advances in legs of equal steps, and a
// leg in strides, after each of which it can be stopped and saved.
type Simulation struct {
	Model  *model.Model
	Engine model.Engine
	Target Target
	Clock  model.Clock
	// Seconds is the wall time spent stepping.
	Seconds float64

	batch      int // strides between looks at the engine
	lastTaken  int
	statistics *particle.Statistics
	assigned   bool
	levelling  model.Levelling     // for the leg that is being planned
	viscosity  limits.LegViscosity // likewise
}

// Tidy drops the rounding from a time such as 3 * 0.1.
func Tidy(time float64) float64 { return kinetics.Tidy(time) }

// Snap gives the time at which the simulation can stop for the given one: itself
// with the automatic step, and otherwise the nearest step.
func (s *Simulation) Snap(time float64) float64 {
	if step := s.Model.Time.Step; step > 0 {
		time = math.Round(time/step) * step
	}
	return Tidy(time)
}

// pace looks at the present speed and diffusivity where they can change.
func (s *Simulation) pace() (limits.Pace, error) {
	m := s.Model
	if !m.Moving && m.DiffusivityBound.IsConstant() {
		return m.Within(m.Pace(0, 0), s.Clock.SpeciesSpan), nil
	}
	now, err := s.Statistics()
	if err != nil {
		return limits.Pace{}, err
	}
	s.levelling = m.Levelling(now, s.Clock.Time)
	if !(now.DiffusivityBound.Max <= 1e9*m.Diffusivity) && m.Diffusivity > 0 {
		return limits.Pace{}, fmt.Errorf("at t = %.6g a diffusivity blew up", s.Clock.Time)
	}
	viscosity, err := s.planViscosity(now)
	if err != nil {
		return limits.Pace{}, err
	}
	return m.Within(m.PaceAt(now.Speed.Max, now.DiffusivityBound.Max, viscosity), s.Clock.SpeciesSpan), nil
}

func (s *Simulation) width(p limits.Pace) float64 { return cmp.Or(s.Model.Time.Step, p.Limits[0].Step) }

// Plan lays out a leg towards a time, which Snap has given.
func (s *Simulation) Plan(until float64) error {
	p, err := s.pace()
	if err != nil {
		return err
	}
	if m := s.Model; len(m.Events) > 0 && m.Time.Step == 0 && (m.Moving || m.Diffuses()) {
		until = m.EventSet().NextInstant(s.Clock.Time, until) // transport must not see a dose before its time
	}
	span, width := until-s.Clock.Time, s.width(p)
	steps := max(1, math.Round(span/width))
	if s.Model.Time.Step == 0 {
		steps = max(1, math.Ceil(span/width-1e-6))
		width = span / steps
	}
	if !(steps < 1e15) {
		return fmt.Errorf("at t = %.6g the run blew up: the %s limit leaves a step of %.3g", s.Clock.Time, p.Limits[0].Cause, width)
	}
	return s.startLeg(p, int64(steps), width, until)
}

// PlanSteps lays out a leg of at most n steps.
func (s *Simulation) PlanSteps(n int64) error {
	p, err := s.pace()
	if err != nil {
		return err
	}
	width := s.width(p)
	return s.startLeg(p, n, width, Tidy(s.Clock.Time+float64(n)*width))
}

func (s *Simulation) startLeg(p limits.Pace, steps int64, width, end float64) error {
	m, c := s.Model, &s.Clock
	stride := m.Stride(p, width)
	if most := m.LongestLeg(*c, p, stride); steps > most {
		steps, end = most, Tidy(c.Time+float64(most)*width)
	}
	if limit := m.StableReach() / p.DiffusionRate; width*float64(stride) > 1.0001*limit {
		return fmt.Errorf("at t = %.6g a diffusivity has grown, and a step over %.3g is unstable; lower time.step or time.species_every",
			c.Time, limit)
	}
	c.Leg = model.Leg{FirstStep: c.Step, LastStep: c.Step + steps, Start: c.Time, End: end, Width: width, Stride: stride, Levelling: s.levelling, Viscosity: s.viscosity}
	// The stored noise is scaled for one width of step, and would heat the fluid at another.
	if m.Moving && math.Abs(c.ForceWidth/width-1) > 1e-6 {
		s.findSlip(c.Time)
		s.Engine.Accelerate(model.Span{Step: c.Step, Start: c.Time, Width: width})
		c.ForceWidth = width
	}
	return nil
}

// Continue takes strides of the leg for about a twentieth of a second, or one
// stride if that is longer. How many it takes does not change the result. Inside
// a leg they may still be running, and their fault shows in the next call. A leg
// that may be retried is taken whole, or else ends with the clock where it began.
func (s *Simulation) Continue() error {
	began, before, taken := time.Now(), s.Clock, 0
	defer func() { s.Seconds += time.Since(began).Seconds() }()
	trial := s.Model.Retries() && before.InLeg() && before.Step == before.Leg.FirstStep
	if trial {
		s.Engine.Keep()
	}
	for ; (taken < s.batch || trial) && s.Clock.InLeg(); taken++ {
		s.stride()
	}
	s.statistics, s.assigned = nil, false
	if s.Clock.InLeg() {
		err := s.Engine.Look()
		s.resizeBatch(taken, time.Since(began))
		return err
	}
	err := s.awaitLeg()
	if s.resizeBatch(taken, time.Since(began)); taken == 0 {
		return err
	}
	if s.Model.Controlled() {
		var stands bool
		if stands, err = s.control(before, trial, err); !stands {
			return err
		}
	}
	if err != nil {
		return err
	}
	return s.review()
}

// awaitLeg waits once for all that the next leg is planned from.
func (s *Simulation) awaitLeg() error {
	if m := s.Model; m.Moving || m.Controlled() || m.ViscosityVaries() {
		_, err := s.Statistics()
		return err
	}
	return s.Engine.Wait()
}

// resizeBatch allows for a time that may have been that of these strides, or of the batch before.
func (s *Simulation) resizeBatch(taken int, took time.Duration) {
	const look = 50 * time.Millisecond
	timed := float64(taken+cmp.Or(s.lastTaken, taken)) / 2
	s.batch, s.lastTaken = max(1, min(4*s.batch, 4096, int(timed*float64(look)/float64(took+1)))), taken
}

// stride is Strang's splitting: flow, update the species over the whole stride, flow.
// Reactions that are split off too come before and after, with their halves joined.
func (s *Simulation) stride() {
	m, c, leg := s.Model, &s.Clock, s.Clock.Leg
	first, last := c.Step, min(c.Step+int64(leg.Stride), leg.LastStep)
	span := model.Span{Step: first, Start: leg.TimeAt(first), Width: float64(last-first) * leg.Width}
	if s.findSlip(span.Start); first == leg.FirstStep && leg.Levelling.SoundSpeed > 0 {
		if s.Engine.Level(leg.Levelling); leg.Levelling.Scale != 1 {
			s.Engine.Accelerate(model.Span{Step: first, Start: span.Start, Width: leg.Width})
		}
	}
	if m.Balanced {
		s.reactUntil(span.Start, 2*first) // a leg of version 1 may have left them behind
		c.Reacted = leg.TimeAt(last)
	} else {
		s.reactUntil(span.Start+span.Width/2, 2*first)
	}
	if m.Diffuses() {
		s.flowUntil((first + last + 1) / 2)
		s.Engine.Diffuse(span)
	}
	if s.flowUntil(last); m.Unshifts() {
		s.Engine.Unshift(span)
	}
	if c.Time = leg.TimeAt(last); !c.InLeg() {
		s.reactUntil(c.Time, 2*last-1)
	}
}

// reactUntil takes a number for its noise that no other call has.
func (s *Simulation) reactUntil(time float64, number int64) {
	if c := &s.Clock; s.Model.Reacts() && time > c.Reacted {
		s.Engine.React(model.Span{Step: number, Start: c.Reacted, Width: time - c.Reacted})
	}
	s.Clock.Reacted = time
}

func (s *Simulation) flowUntil(step int64) {
	c := &s.Clock
	if !s.Model.Moving || c.Step == step {
		c.Step = step
		return
	}
	for ; c.Step < step; c.Step++ {
		s.Engine.Flow(model.Span{Step: c.Step, Start: c.Leg.TimeAt(c.Step), Width: c.Leg.Width})
	}
	if s.Model.Refills() {
		s.Engine.Refill(model.Span{Step: step, Start: c.Leg.TimeAt(step)})
	}
}

func (s *Simulation) finishLeg() error {
	for s.Clock.InLeg() {
		if err := s.Continue(); err != nil {
			return err
		}
	}
	return nil
}

// AdvanceTo runs until a time, or with a given step until the nearest step.
func (s *Simulation) AdvanceTo(time float64) error {
	for until := s.Snap(time); s.Clock.Time < until; {
		if err := s.Plan(until); err != nil {
			return err
		}
		if err := s.finishLeg(); err != nil {
			return err
		}
	}
	return nil
}

// Step takes n steps.
func (s *Simulation) Step(n int64) error {
	for last := s.Clock.Step + n; s.Clock.Step < last; {
		if err := s.PlanSteps(last - s.Clock.Step); err != nil {
			return err
		}
		if err := s.finishLeg(); err != nil {
			return err
		}
	}
	return nil
}

func (s *Simulation) assign() {
	if !s.assigned && s.Model.Assignments() != nil {
		s.Engine.Assign(s.Clock.Time)
	}
	s.assigned = true
}

// Statistics summarises the fluid now.
func (s *Simulation) Statistics() (particle.Statistics, error) {
	if s.statistics == nil {
		s.assign()
		now, err := s.Engine.Statistics(s.Clock.Time)
		if err != nil {
			return now, err
		}
		s.statistics = &now
	}
	return *s.statistics, nil
}

// Close frees the engine.
func (s *Simulation) Close() error { return s.Engine.Close() }
