package sweep

import (
	"bufio"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/gofrs/flock"

	"sdpd/internal/base/safefile"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/results/output"
	"sdpd/internal/results/replay"
)

// A result is what a run's folder holds.
type result struct {
	run
	status string
	// These are nil unless the run is done.
	settings *casefile.Case
	record   *replay.Record
}

const lockFile = ".lock"

// summaryFile matches the names of what Summarise writes.
var summaryFile = regexp.MustCompile(`^((summary|results)\.csv|(results|map|series|profiles|sheet)(-\d+)?\.(png|svg|pdf))$`)

// checkFolder refuses to replace files that no sweep wrote.
func (s *Sweep) checkFolder() error {
	entries, _ := os.ReadDir(s.Out) // a new folder has none
	if slices.ContainsFunc(entries, func(e os.DirEntry) bool {
		_, err := output.ReadSummary(filepath.Join(s.Out, e.Name()))
		return e.Name() == lockFile || err == nil && strings.Contains(e.Name(), "=")
	}) {
		return nil
	}
	for _, e := range entries {
		if summaryFile.MatchString(e.Name()) {
			return input.Errorf("%s is in the way, and no sweep has written in its folder; move it, or give another --out", filepath.Join(s.Out, e.Name()))
		}
	}
	return nil
}

// Summarise writes the table, the plots and the contact sheet from the folders of
// all shards, so the last shard to end leaves them complete.
func (s *Sweep) Summarise(ctx context.Context) (err error) {
	if err := safefile.MakeDir(s.Out); err != nil {
		return err
	}
	lock := flock.New(filepath.Join(s.Out, lockFile))
	if err := lock.Lock(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, lock.Unlock()) }()
	results, err := s.results()
	if err != nil {
		return err
	}
	if err := s.writeTable(results); err != nil {
		return err
	}
	return s.writeFigures(ctx, results)
}

func (s *Sweep) results() (results []result, err error) {
	for _, r := range s.runs {
		res := result{run: r, status: "waiting"}
		if summary, err := output.ReadSummary(s.dir(r)); err == nil {
			res.status = summary.Status
		}
		if res.status == output.Done {
			if res.settings, err = replay.ReadCase(s.dir(r), nil); err != nil {
				return nil, err
			}
			if res.record, err = replay.ReadRecord(s.dir(r), res.settings); err != nil {
				return nil, err
			}
		}
		results = append(results, res)
	}
	return results, nil
}

// writeTable has a row a run, which ends with the last row of its series.
func (s *Sweep) writeTable(results []result) error {
	var columns []string
	for _, r := range results {
		for i := 0; r.record != nil && i < len(r.record.Series.Names); i++ {
			if !slices.Contains(columns, r.record.Series.Names[i]) {
				columns = append(columns, r.record.Series.Names[i])
			}
		}
	}
	records := [][]string{inert(slices.Concat([]string{"run"}, s.keys, []string{"status"}, columns))}
	for _, r := range results {
		record := slices.Concat([]string{r.name}, r.values, []string{r.status})
		for _, name := range columns {
			last := ""
			if r.record != nil && r.record.Series.Column(name) != nil {
				last = fmt.Sprint(r.record.Series.Column(name)[len(r.record.Series.Column(name))-1])
			}
			record = append(record, last)
		}
		records = append(records, inert(record))
	}
	return safefile.Write(filepath.Join(s.Out, "summary.csv"), func(w *bufio.Writer) error { return csv.NewWriter(w).WriteAll(records) })
}
