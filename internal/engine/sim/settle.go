package sim

// Settle ends a leg at the present step. Inside a leg the reactions lag behind
// the clock, so the state is not that of one time until this has been called.
func (s *Simulation) Settle() error {
	c := &s.Clock
	if !c.InLeg() {
		return nil
	}
	if c.Time = Tidy(c.Time); s.Model.Balanced {
		c.Reacted = c.Time
	}
	c.Leg.LastStep, c.Leg.End = c.Step, c.Time
	s.reactUntil(c.Time, 2*c.Step-1)
	s.statistics, s.assigned = nil, false
	return s.Engine.Wait()
}
