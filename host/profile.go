package host

import (
	"slices"

	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/results/output"
)

func findProfile(c *casefile.Case, name string) (int, error) {
	i := slices.Index(c.ProfileNames(), name)
	if i < 0 {
		return 0, refuse("[measure] has no profile %s%s", input.Quote(name), input.Suggest(name, c.ProfileNames()))
	}
	return i, nil
}

// Profiles names those of [measure].
func (s *Simulation) Profiles() []string { return s.inner.Model.ProfileNames() }

// Profiles names those of [measure].
func (f *Folder) Profiles() []string { return f.settings.ProfileNames() }

// Profile gives one of [measure], averaged over the rows of the [Simulation.Series] from
// its time on. It has a row for each bin, and two columns, such as "y" and its name.
func (s *Simulation) Profile(name string) (*Series, error) {
	i, err := findProfile(s.inner.Model.Case, name)
	if err == nil {
		err = s.settle()
	}
	if err != nil {
		return nil, err
	}
	now, err := s.inner.Measure()
	if err != nil {
		return nil, mark(err)
	}
	return &Series{*output.ProfileTable(s.inner.Model.Profiles(now.Ledger)[i])}, nil
}

// Profile reads the file of one, which is like [Simulation.Profile].
func (f *Folder) Profile(name string) (*Series, error) {
	if _, err := findProfile(f.settings, name); err != nil {
		return nil, err
	}
	table, err := output.ReadProfile(f.dir, name)
	if err != nil {
		return nil, mark(err)
	}
	return &Series{*table}, nil
}
