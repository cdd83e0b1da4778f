package host

import (
	"context"
	"errors"
	"fmt"

	"sdpd/internal/engine/sim"
)

// Comparison is how far the two engines differ.
type Comparison struct {
	Differences []Difference
	Warnings    []string
}

// Difference is how far one field differs between the engines.
type Difference struct {
	Field   string
	Largest float64 // over the particles
	Scale   float64 // the field's largest value or, for positions, the spacing
	Error   float64 // Largest as a share of Scale
	Agrees  bool
	// OfMeans marks whole molecules, whose means must agree within five standard errors.
	OfMeans bool
}

// Compare takes the same steps with the same noise on both engines, as `sdpd
// compare` does. If they disagree, it returns the comparison and an error.
func (c Case) Compare(ctx context.Context, steps int) (result Comparison, err error) {
	if steps < 1 {
		return result, refuse("a comparison needs at least 1 step, not %d", steps)
	}
	switch c.backend() {
	case sim.CPU:
		return result, refuse("a comparison needs the GPU engine, and the backend is cpu")
	case sim.Auto:
		c.Backend = sim.GPU
	}
	s, err := c.Start()
	if err != nil {
		return result, err
	}
	differences, err := sim.CompareWithCPU(ctx, s.inner, int64(steps))
	result.Warnings = s.Warnings()
	for _, d := range differences {
		agrees := d.Relative() <= sim.Agreement
		result.Differences = append(result.Differences, Difference{d.Field, d.Largest, d.Scale, d.Relative(), agrees, d.Chance})
		if !agrees {
			err = fmt.Errorf("the engines differ by more than %g", sim.Agreement)
		}
	}
	return result, markUnder(ctx, errors.Join(err, s.inner.Close()))
}
