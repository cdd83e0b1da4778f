package sim

import (
	"sdpd/internal/model/measure"
	"sdpd/internal/model/particle"
)

// Coat reads the surface species now. It is nil for a case with none.
func (s *Simulation) Coat() (*particle.Coat, error) {
	if s.Model.Coating == nil {
		return nil, nil
	}
	return s.Engine.Coat()
}

// LoadCoat replaces the surface species by those of the same names in a coat of the same patches.
func (s *Simulation) LoadCoat(coat *particle.Coat) error {
	switch c := s.Model.Coating; {
	case c == nil:
		return nil
	case !c.Fits(coat):
		return ErrMismatch
	default:
		return s.Engine.LoadCoat(c.From(coat))
	}
}

// measureCoat fills in the readings of the surface species, and gives their columns of the series.
func (s *Simulation) measureCoat(readings []measure.Reading) ([]float64, error) {
	coat, err := s.Coat()
	if coat == nil || err != nil {
		return nil, err
	}
	s.Model.ReadCoat(readings, coat, s.Clock.Time)
	return s.Model.CoatColumns(coat), nil
}

// reviewCoat looks at each quarter of the run. Any layer is thin just after a surface has met the fluid.
func (s *Simulation) reviewCoat() error {
	quarter := func(time float64) int { return int(min(4, 4*time/s.Model.Time.End+1e-9)) }
	if !s.Model.Coating.Reacts() || s.Model.Cautioned("coating") || quarter(s.Clock.Leg.Start) == quarter(s.Clock.Time) {
		return nil
	}
	now, err := s.Statistics()
	if err != nil {
		return err
	}
	coat, err := s.Coat()
	if err == nil {
		s.Model.CautionOfCoat(coat, now)
	}
	return err
}
