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

// reviewCoat waits for a surface that has met the fluid suddenly to have grown its layer.
func (s *Simulation) reviewCoat() error {
	if m := s.Model; !m.Coating.Reacts() || s.Clock.Time < m.Time.End/10 || m.Cautioned("coating") || s.Clock.Leg.Start >= m.Time.End ||
		int(10*s.Clock.Leg.Start/m.Time.End) == int(10*s.Clock.Time/m.Time.End) {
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

func (l leader) Coat() (*particle.Coat, error) {
	l.line.send(order{Call: callCoat})
	return l.engine.Coat()
}

func (l leader) LoadCoat(coat *particle.Coat) error {
	l.line.send(order{Call: callLoadCoat})
	return l.engine.LoadCoat(coat)
}
