package measure

import (
	"math"

	"sdpd/internal/input/casefile"
)

// Reading is what an engine finds of a measure's formula, at one time.
type Reading struct {
	Bins        // a reduction has one
	Least, Most float64
	Near        []Neighbour // of a probe
}

// Bins hold particles, or their shares, and the sums of their values. A sum is NaN if
// any of its values is not finite.
type Bins struct {
	Weights []float64 `json:"weights"`
	Sums    []float64 `json:"sums"`
}

// NewBins makes empty ones.
func NewBins(n int) Bins { return Bins{make([]float64, n), make([]float64, n)} }

// Sliver is the least that a particle counts in a bin, as a share of the narrower of
// the two. Less may be the rounding of its position.
const Sliver = 0.01

// Reads reports whether the engines read a measure from the particles at a time.
func Reads(measure casefile.Measure, time float64) bool {
	return measure.Formula != nil && begun(measure, time)
}

func begun(measure casefile.Measure, time float64) bool { return time >= measure.From*(1-1e-12) }

func (m *Model) reduce(kind casefile.MeasureKind, r Reading) float64 {
	switch count, sum := r.Weights[0], r.Sums[0]; {
	case kind == casefile.Integral:
		return sum * m.Volume
	case count == 0 || math.IsNaN(sum):
		return math.NaN()
	case kind == casefile.Min:
		return r.Least
	case kind == casefile.Max:
		return r.Most
	default:
		return sum / count
	}
}
