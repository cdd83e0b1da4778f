package validate

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

const settingsEnding = "-settings.txt"

// sbmlSuite finds the cases below a folder, laid out as in the public SBML test suite.
func sbmlSuite(dir string) (benchmark, error) {
	var stems []string
	err := filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if stem, found := strings.CutSuffix(path, settingsEnding); found {
			stems = append(stems, stem)
		}
		return err
	})
	if err != nil || len(stems) == 0 {
		return benchmark{}, input.Errorf("%s holds no SBML test case: each is NAME%s, NAME-results.csv and NAME-sbml-*.xml", dir, settingsEnding)
	}
	return benchmark{"sbml-suite", "SBML test cases", func(s *study) error {
		s.note("The CPU engine is held to each case's own tolerances, and its error is the worst share of them. The GPU engine is held to 1e-3 of each variable's largest value. "+
			"In a stochastic case each of %d particles is a sample, and the error is the share of points outside the case's ranges.", samples)
		for _, stem := range stems {
			if err := s.suiteCase(stem); err != nil {
				verdict := fail
				if strings.Contains(err.Error(), "does not support") {
					verdict = refused
				}
				s.Rows = append(s.Rows, row{Check: filepath.Base(stem) + ": " + err.Error(), Verdict: verdict})
			}
		}
		return nil
	}}, nil
}

// An expectation is a suite case's settings and results.
type expectation struct {
	name     string
	settings map[string]string
	columns  map[string][]float64
	times    []float64
}

func (e *expectation) list(setting string) []string {
	return strings.FieldsFunc(e.settings[setting], func(r rune) bool { return strings.ContainsRune(", ()", r) })
}

// number is NaN, which fails every check, if the setting is missing.
func (e *expectation) number(setting string, index int) float64 {
	if items := e.list(setting); index < len(items) {
		if value, err := strconv.ParseFloat(items[index], 64); err == nil {
			return value
		}
	}
	return math.NaN()
}

func readExpectation(stem string) (*expectation, error) {
	e := &expectation{name: filepath.Base(stem), settings: map[string]string{}, columns: map[string][]float64{}}
	settings, errSettings := os.ReadFile(stem + settingsEnding)
	results, errResults := os.ReadFile(stem + "-results.csv")
	records, errRecords := csv.NewReader(strings.NewReader(string(results))).ReadAll()
	if err := errors.Join(errSettings, errResults, errRecords); err != nil {
		return nil, err
	}
	if len(records) < 2 {
		return nil, errors.New("its results are empty")
	}
	for line := range strings.Lines(string(settings)) {
		key, value, _ := strings.Cut(line, ":")
		e.settings[strings.TrimSpace(key)] = strings.TrimSpace(value)
	}
	for i, name := range records[0] {
		name = strings.TrimSpace(name)
		for _, record := range records[1:] {
			value, err := strconv.ParseFloat(strings.TrimSpace(record[i]), 64)
			if err != nil {
				return nil, err
			}
			e.columns[name] = append(e.columns[name], value)
		}
	}
	e.times = e.columns[strings.TrimSpace(records[0][0])]
	return e, nil
}

const samples = 10_000

func (s *study) suiteCase(stem string) error {
	entries, err := os.ReadDir(filepath.Dir(stem))
	path := ""
	for _, entry := range entries { // the last has the latest level
		if name := entry.Name(); strings.HasPrefix(name, filepath.Base(stem)+"-sbml-") && strings.HasSuffix(name, ".xml") {
			path = filepath.Join(filepath.Dir(stem), name)
		}
	}
	if path == "" {
		return errors.Join(errors.New("it has no model"), err)
	}
	overrides := []string{"domain.size=[1.6, 1.6]", "chemistry.sbml='" + path + "'"}
	c, err := s.load(plainBox, overrides)
	if err != nil {
		return err
	}
	e, err := readExpectation(stem)
	if err != nil {
		return err
	}
	overrides = append(overrides, set("time.end", slices.Max(e.times)))
	stochastic := e.settings["meanRange"] != ""
	if stochastic {
		// Each case has its own seed, so that their misses are independent.
		seed, _ := strconv.Atoi(e.name)
		overrides = append(overrides, "domain.size=[20, 20]", set("chemistry.molecules", c.SBML.Volume), set("time.seed", seed))
	}
	if c, err = s.load(plainBox, overrides); err != nil {
		return err
	}
	moments, err := s.suiteMoments(c, e)
	if err != nil {
		return err
	}
	if stochastic {
		return s.judgeSamples(e, moments)
	}
	return s.judgeCourses(e, moments)
}

// suiteMoments gives each variable over the particles, at each time.
func (s *study) suiteMoments(c *casefile.Case, e *expectation) ([][]particle.Moments, error) {
	ids := e.list("variables")
	nodes := make([]*formula.Node, len(ids))
	for i, id := range ids {
		value, isSpecies, err := c.SBML.Value(id)
		if err != nil {
			return nil, err
		}
		if nodes[i] = value; isSpecies && slices.Contains(e.list("amount"), id) {
			nodes[i] = c.SBML.Amount(id)
		}
	}
	evaluator, values := formula.Compile(nodes...).Evaluator(), make([]float64, len(c.Species))
	moments := make([][]particle.Moments, len(ids))
	for i := range moments {
		moments[i] = make([]particle.Moments, len(e.times))
	}
	return moments, s.simulateCase(c, func(simulation *sim.Simulation) error {
		return observe(simulation, e.times, simulation.Frame, func(n int, _ *model.Model, f *particle.Frame) {
			for p := range f.Position {
				for k := range values {
					values[k] = f.Species[k][p]
				}
				for i, value := range evaluator.At(particle.Vector{}, f.Time, values) {
					moments[i][n].Add(value)
				}
			}
		})
	})
}

func (s *study) judgeCourses(e *expectation, moments [][]particle.Moments) error {
	worst := row{Check: e.name, Tolerance: 1}
	if s.target.Backend == sim.GPU {
		worst.Tolerance = 1e-3
	}
	for i, id := range e.list("variables") {
		if e.columns[id] == nil {
			return fmt.Errorf("its results have no column %s", id)
		}
		for n, expected := range e.columns[id] {
			scale := e.number("absolute", 0) + e.number("relative", 0)*math.Abs(expected)
			if largest := floats.Norm(e.columns[id], math.Inf(1)); s.target.Backend == sim.GPU && largest > 0 {
				scale = largest
			}
			if miss := math.Abs(moments[i][n].Mean-expected) / scale; !(miss <= worst.Error) && !math.IsNaN(worst.Error) {
				worst.Check = fmt.Sprintf("%s: %s at t = %g", e.name, id, e.times[n])
				worst.Reference, worst.Measured, worst.Error = expected, moments[i][n].Mean, miss
			}
		}
	}
	s.judge(worst, worst.Error <= worst.Tolerance)
	return nil
}

// judgeSamples applies the suite's statistics Z and Y. A right simulator leaves
// their ranges at 0.3% of the points, and in runs, since a sample is one path. So
// a case fails if a tenth of its points do, or one does by half as much again.
func (s *study) judgeSamples(e *expectation, moments [][]particle.Moments) error {
	points, misses, furthest := 0.0, 0.0, 0.0
	for i, id := range e.list("variables") {
		means, deviations := e.columns[id+"-mean"], e.columns[id+"-sd"]
		if means == nil || deviations == nil {
			return fmt.Errorf("its results have no columns %s-mean and %[1]s-sd", id)
		}
		for n, m := range moments[i] {
			gap, sd := m.Mean-means[n], deviations[n]
			z := math.Sqrt(m.Count) * gap / sd
			y := math.Sqrt(m.Count/2) * ((m.Variance()+gap*gap)/(sd*sd) - 1)
			if sd == 0 {
				z, y = 1e6*gap, 1e6*m.Variance()
			}
			for _, share := range []float64{math.Abs(z) / e.number("meanRange", 1), math.Abs(y) / e.number("sdRange", 1)} {
				if points, furthest = points+1, max(furthest, share); !(share < 1) {
					misses++
				}
			}
		}
	}
	check := fmt.Sprintf("%s: points outside the ranges, of %g (the furthest at %.2f of its range)", e.name, points, furthest)
	s.judge(row{Check: check, Measured: misses, Error: misses / points, Tolerance: 0.1}, misses <= 0.1*points && furthest < 1.5)
	return nil
}
