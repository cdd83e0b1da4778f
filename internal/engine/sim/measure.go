package sim

import "sdpd/internal/model/measure"

// gatherTallies takes the engine's into the clock.
func (s *Simulation) gatherTallies() error {
	if len(s.Model.Gauges) == 0 {
		return nil
	}
	tallies, err := s.Engine.Tallies()
	if err == nil {
		s.Clock.Ledger.Add(tallies)
	}
	return err
}

// Measured is what [measure] gives at one time.
type Measured struct {
	Row []float64 // its columns of the series, after those of any surface species
	// Ledger is the clock's, once that row has been taken.
	Ledger measure.Ledger
}

// Measure gives the present row, and does not count it as taken.
func (s *Simulation) Measure() (Measured, error) {
	m, c := s.Model, &s.Clock
	if len(m.Measures) == 0 && m.Coating == nil {
		return Measured{}, nil
	}
	s.assign()
	readings, err := s.Engine.Readings(c.Time)
	if err == nil {
		err = s.gatherTallies()
	}
	var row []float64
	if err == nil {
		row, err = s.measureCoat(readings)
	}
	if err != nil {
		return Measured{}, err
	}
	return Measured{append(row, m.Row(c.Ledger, c.Time, readings)...), m.AfterRow(c.Ledger, c.Time, readings)}, nil
}

// TakeRow gives the present row. The profiles take it in, and the next means begin here.
func (s *Simulation) TakeRow() ([]float64, error) {
	now, err := s.Measure()
	if err == nil {
		s.Clock.Ledger = now.Ledger
	}
	return now.Row, err
}
