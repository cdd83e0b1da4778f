package host

import "sdpd/internal/results/output"

// Bodies has a row for each body as it is now, with the columns of bodies.csv. The
// column "name" holds indices into names. With no bodies, it has no columns.
func (s *Simulation) Bodies() (rows *Series, names []string, err error) {
	if err := s.settle(); err != nil {
		return nil, nil, err
	}
	state, err := s.inner.Bodies()
	if err != nil || state == nil {
		return &Series{}, nil, mark(err)
	}
	for body := range state {
		names = append(names, s.inner.Model.Rigid.KindOf(body).Name)
	}
	return &Series{*output.BodyTable(s.inner.Model, s.Time(), state)}, names, nil
}
