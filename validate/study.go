package validate

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
)

// A level is how long a benchmark runs. Its tolerances are the same at all.
type level int

const (
	short level = iota // for tests
	standard
	full
)

// A study is one run of a benchmark.
type study struct {
	Name    string   `json:"name"`
	Title   string   `json:"title"`
	Notes   []string `json:"notes"`
	Rows    []row    `json:"rows"`
	Seconds float64  `json:"seconds"`

	target    sim.Target
	level     level
	paperSize bool
	out       string    // the report's folder
	progress  io.Writer // or nil
	tampered  []string  // overrides with which a test spoils every case
	charts    []chart.Chart
	pictures  []string // the paths of PNG files for the report
}

// by picks the value for the study's level. The last serves for the longer ones.
func by[T any](s *study, values ...T) T { return values[min(int(s.level), len(values)-1)] }

const (
	pass    = "pass"
	fail    = "FAIL"
	refused = "refused" // a feature that sdpd declines by name
	notRun  = "not run"
)

type row struct {
	Check     string  `json:"check"`
	Reference float64 `json:"reference"`
	Measured  float64 `json:"measured"`
	Spread    float64 `json:"standard_error,omitempty"`
	// Error and Tolerance are shares of the scale that Check names, or else of Reference.
	Error     float64 `json:"error"`
	Tolerance float64 `json:"tolerance"`
	Paper     string  `json:"paper,omitempty"`
	Verdict   string  `json:"verdict"`
}

func (r row) String() string {
	if r.Reference == 0 && r.Measured == 0 && r.Tolerance == 0 {
		return fmt.Sprintf("%-7s %s", r.Verdict, r.Check)
	}
	return fmt.Sprintf("%-7s %s: %.6g against %.6g, error %s, tolerance %s",
		r.Verdict, r.Check, r.Measured, r.Reference, percent(r.Error), percent(r.Tolerance))
}

func percent(share float64) string { return fmt.Sprintf("%.3g%%", 100*share) }

// judge adds a row, and returns it for the paper's figure.
func (s *study) judge(r row, passes bool) *row {
	if r.Verdict = fail; passes {
		r.Verdict = pass
	}
	for _, value := range []*float64{&r.Measured, &r.Error, &r.Spread} {
		if math.IsNaN(*value) || math.IsInf(*value, 0) {
			*value, r.Verdict, r.Check = 0, fail, r.Check+" (not a finite number)"
		}
	}
	s.Rows = append(s.Rows, r)
	return &s.Rows[len(s.Rows)-1]
}

// within judges an error as a share of a scale.
func (s *study) within(check string, reference, measured, scale, tolerance float64) *row {
	miss := math.Abs(measured-reference) / math.Abs(scale)
	return s.judge(row{Check: check, Reference: reference, Measured: measured, Error: miss, Tolerance: tolerance}, miss <= tolerance)
}

func (s *study) near(check string, reference, measured, tolerance float64) *row {
	return s.within(check, reference, measured, reference, tolerance)
}

// worst judges the largest error of a profile.
func (s *study) worst(check string, references, measured []float64, scale, tolerance float64) {
	at := 0
	for i := range measured {
		if !(math.Abs(measured[i]-references[i]) <= math.Abs(measured[at]-references[at])) {
			at = i
		}
	}
	s.within(check, references[at], measured[at], scale, tolerance)
}

func (s *study) note(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

// set writes an override.
func set[T any](key string, value T) string { return fmt.Sprintf("%s=%v", key, value) }

// A source is a built-in case's name, or the text of a case.
type source string

func (s *study) load(from source, overrides []string) (*casefile.Case, error) {
	overrides = slices.Concat(overrides, s.tampered)
	if slices.Contains([]byte(from), '\n') {
		return casefile.Parse(s.Name, []byte(from), overrides)
	}
	return casefile.BuiltIn(string(from), overrides)
}

// simulate opens a case for the length of use.
func (s *study) simulate(from source, overrides []string, use func(*sim.Simulation) error) error {
	c, err := s.load(from, overrides)
	if err != nil {
		return err
	}
	return s.simulateCase(c, use)
}

func (s *study) simulateCase(c *casefile.Case, use func(*sim.Simulation) error) error {
	simulation, err := s.target.Open(c)
	if err != nil {
		return err
	}
	return errors.Join(use(simulation), simulation.Close())
}

// frames runs a case and hands over its frame at each time.
func (s *study) frames(from source, overrides []string, times []float64, see func(n int, m *model.Model, f *particle.Frame)) error {
	return s.simulate(from, overrides, func(simulation *sim.Simulation) error {
		return observe(simulation, times, simulation.Frame, see)
	})
}

// statistics is frames for the summary alone.
func (s *study) statistics(from source, overrides []string, times []float64, see func(n int, m *model.Model, now particle.Statistics)) error {
	return s.simulate(from, overrides, func(simulation *sim.Simulation) error {
		return observe(simulation, times, simulation.Statistics, see)
	})
}

func observe[T any](simulation *sim.Simulation, times []float64, read func() (T, error), see func(int, *model.Model, T)) error {
	for n, time := range times {
		if err := simulation.AdvanceTo(time); err != nil {
			return err
		}
		seen, err := read()
		if err != nil {
			return err
		}
		see(n, simulation.Model, seen)
	}
	return nil
}
