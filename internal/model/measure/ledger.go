package measure

import (
	"errors"
	"maps"
	"math"
	"math/big"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model/particle"
)

// Tallies are sums by lane, with no rounding. So neither the order of the particles
// nor the moment of a checkpoint changes them.
type Tallies []*big.Rat

// ErrNotFinite tells that a term of a tally was no number.
var ErrNotFinite = errors.New("a measured force or flux blew up; check the surfaces' formulas, or try a smaller time.step")

// NewTallies makes empty ones.
func NewTallies(lanes int) Tallies {
	t := make(Tallies, lanes)
	for lane := range t {
		t[lane] = new(big.Rat)
	}
	return t
}

// Ledger is what the measures carry from one row of the series to the next. Its
// lists are replaced and never changed, so a copy keeps its values.
type Ledger struct {
	Rows    int64     `json:"rows"`
	Since   float64   `json:"since"`             // the time of the last row
	Rates   []float64 `json:"rates,omitempty"`   // of the lanes, in that row
	Tallies Tallies   `json:"tallies,omitempty"` // since then
	// Profiles are summed over the rows. A negative weight stands for a sum that is NaN.
	Profiles map[string]Bins `json:"profiles,omitempty"`
}

// Valid reports whether a run could have left the ledger so at a time.
func (l Ledger) Valid(time float64) bool {
	for _, bins := range l.Profiles {
		if len(bins.Sums) != len(bins.Weights) {
			return false
		}
	}
	return l.Since >= 0 && l.Since <= time && !slices.Contains(l.Tallies, nil)
}

// Add takes in an engine's tallies.
func (l *Ledger) Add(more Tallies) {
	sums := NewTallies(len(more))
	for lane, sum := range sums {
		if sum.Set(more[lane]); lane < len(l.Tallies) {
			sum.Add(sum, l.Tallies[lane])
		}
	}
	l.Tallies = sums
}

// hasRow reports whether the last row is that of a time.
func (l Ledger) hasRow(time float64) bool { return l.Rows > 0 && l.Since == time }

// rates are the means since the last row or, at its own time, those that it had.
func (l Ledger) rates(lanes int, time float64) []float64 {
	rates := make([]float64, lanes)
	if time == l.Since {
		copy(rates, l.Rates)
		return rates
	}
	for lane, sum := range l.Tallies[:min(lanes, len(l.Tallies))] {
		amount, _ := sum.Float64()
		rates[lane] = amount / (time - l.Since)
	}
	return rates
}

// Row gives the measures' columns at a time, from a reading for each measure.
func (m *Model) Row(l Ledger, time float64, readings []Reading) (values []float64) {
	rates := l.rates(m.Lanes(), time)
	for i, measure := range m.Measures {
		switch {
		case measure.Formula == nil && measure.Coat == nil:
			values = append(values, m.onSurface(measure, rates)...)
		case measure.Kind == casefile.Probe:
			values = append(values, m.fit(readings[i].Near))
		case measure.Kind != casefile.Profile:
			values = append(values, m.reduce(measure.Kind, readings[i]))
		}
	}
	return values
}

// AfterRow gives the ledger once the row of a time has been taken.
func (m *Model) AfterRow(l Ledger, time float64, readings []Reading) Ledger {
	if l.hasRow(time) {
		return l
	}
	next := Ledger{Rows: l.Rows + 1, Since: time, Rates: l.rates(m.Lanes(), time), Profiles: map[string]Bins{}}
	maps.Copy(next.Profiles, l.Profiles)
	for i, measure := range m.Measures {
		if measure.Kind == casefile.Profile && begun(measure, time) {
			next.Profiles[measure.Name] = joined(l.Profiles[measure.Name], readings[i].Bins)
		}
	}
	return next
}

func joined(earlier, now Bins) Bins {
	both := NewBins(len(now.Sums))
	copy(both.Weights, earlier.Weights)
	copy(both.Sums, earlier.Sums)
	for bin, sum := range now.Sums {
		if sum += both.Sums[bin]; both.Weights[bin] < 0 || !particle.Finite(sum) {
			both.Weights[bin], both.Sums[bin] = -1, 0
		} else {
			both.Weights[bin], both.Sums[bin] = both.Weights[bin]+now.Weights[bin], sum
		}
	}
	return both
}

// Profile is a formula's mean in bins along an axis. It is empty until its time has
// come, and NaN in a bin that no particle has counted in.
type Profile struct {
	Name, Axis     string
	Centres, Means []float64
}

// Profiles gives those that a ledger has summed.
func (m *Model) Profiles(l Ledger) (profiles []Profile) {
	for _, measure := range m.Measures {
		if measure.Kind != casefile.Profile {
			continue
		}
		a, bins := measure.Axis, l.Profiles[measure.Name]
		p := Profile{Name: measure.Name, Axis: "xyz"[a : a+1]}
		for bin, weight := range bins.Weights {
			p.Centres = append(p.Centres, m.Domain.Origin[a]+m.Domain.Size[a]*float64(2*bin+1)/float64(2*measure.Bins))
			if p.Means = append(p.Means, math.NaN()); weight > 0 {
				p.Means[bin] = bins.Sums[bin] / weight
			}
		}
		profiles = append(profiles, p)
	}
	return profiles
}
