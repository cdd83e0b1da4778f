package chemistry

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// A jacobian evaluates the sources, and their slopes that are not always 0.
type jacobian struct {
	formulas *formula.Evaluator
	places   []matrixPlace
}

type matrixPlace struct{ row, column int }

func (m *Model) newJacobian() (j jacobian) {
	nodes := slices.Clone(m.Kinetics.Sources)
	for row, slopes := range m.Kinetics.Slopes {
		for column, slope := range slopes[:len(m.Species)] {
			if !slope.Is(0) {
				nodes, j.places = append(nodes, slope), append(j.places, matrixPlace{row, column})
			}
		}
	}
	j.formulas = formula.Compile(nodes...).Evaluator()
	return j
}

// at gives 0 for what is no number.
func (j jacobian) at(x particle.Vector, s sample) (sources, slopes []float64) {
	values := j.formulas.At(x, s.t, s.c)
	for i, value := range values {
		if !particle.Finite(value) {
			values[i] = 0
		}
	}
	return values[:len(s.c)], values[len(s.c):]
}

// fastestReaction is the largest spectral radius of the Jacobian's absolute
// values, by power iteration. It does not depend on the species' units.
func (m *Model) fastestReaction(samples []sample) (rate float64) {
	const warmUp, iterations = 8, 16
	n := len(m.Species)
	slopes := m.newJacobian()
	v, next := make([]float64, n), make([]float64, n)
	for _, s := range thin(samples, 2000) {
		_, entries := slopes.at(m.Absolute(s.x), s)
		growth := 0.0
		copy(v, m.Sizes)
		for round := range warmUp + iterations {
			clear(next)
			for k, place := range slopes.places {
				next[place.row] += math.Abs(entries[k]) * v[place.column]
			}
			norm := floats.Sum(next)
			if floats.ScaleTo(v, 1/norm, next); round >= warmUp {
				growth += math.Log(norm) / iterations
			}
		}
		if particle.Finite(growth) {
			rate = max(rate, math.Exp(growth))
		}
	}
	return rate
}
