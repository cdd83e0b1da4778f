package host

import (
	"slices"

	"sdpd/internal/input"
	"sdpd/internal/model/measure"
	"sdpd/internal/results/job"
	"sdpd/internal/results/output"
)

// Series is a run's statistics and measures over time, as in series.csv, or a profile's bins.
type Series struct{ table output.Table }

// Names lists the columns, such as "time" and "mean_A".
func (s *Series) Names() []string { return slices.Clone(s.table.Names) }

// Column returns a value for each row.
func (s *Series) Column(name string) ([]float64, error) {
	if !slices.Contains(s.table.Names, name) {
		return nil, refuse("the series has no column %s%s", input.Quote(name), input.Suggest(name, s.table.Names))
	}
	return slices.Clone(s.table.Column(name)), nil
}

// Series has a row for the start, for each output.series_every, and for the present.
// [Simulation.Step] and [Simulation.AdvanceTo] give at most one row, where they end.
// After a failure or Close, it has the rows up to then.
func (s *Simulation) Series() *Series {
	rows := s.history.rows
	if s.settle() == nil {
		if row, _, err := s.presentRow(); err == nil { // or else the next step reports it
			rows = append(slices.Clone(s.pastRows()), row)
		}
	}
	table := output.Table{Names: s.inner.Model.SeriesColumns()}
	table.Columns = make([][]float64, len(table.Names))
	for _, row := range rows {
		for i, value := range row {
			table.Columns[i] = append(table.Columns[i], value)
		}
	}
	return &Series{table}
}

// pastRows leaves out any row of the present, which a change may have made stale.
func (s *Simulation) pastRows() [][]float64 {
	rows := s.history.rows
	if n := len(rows); n > 0 && rows[n-1][0] == s.Time() {
		return rows[:n-1]
	}
	return rows
}

// presentRow also gives the measures' ledger, should the row be kept.
func (s *Simulation) presentRow() ([]float64, measure.Ledger, error) {
	now, err := s.inner.Statistics()
	if err != nil {
		return nil, measure.Ledger{}, err
	}
	measured, err := s.inner.Measure()
	return output.SeriesValues(s.inner.Model, s.inner.Clock, now, measured.Row), measured.Ledger, err
}

// recordRow keeps the present row, if one is due.
func (s *Simulation) recordRow() error {
	rows, times, clock := s.pastRows(), job.NewTimetable(s.inner, s.Time()), &s.inner.Clock
	dueSince := func(time float64) bool { return times.Reached(times.After(time, s.inner.Model.Output.SeriesEvery)) }
	if clock.InLeg() || len(rows) > 0 && !dueSince(rows[len(rows)-1][0]) {
		return nil
	}
	row, ledger, err := s.presentRow()
	if err != nil {
		return err
	}
	rows = append(rows, row)
	// The row that begins a restored series leaves the measures as in an unbroken run.
	if s.history.rows = rows; clock.Ledger.Rows == 0 || dueSince(clock.Ledger.Since) {
		clock.Ledger = ledger
	}
	return nil
}
