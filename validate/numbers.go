package validate

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sdpd/internal/model/particle"
)

// spaced gives the ends of n equal intervals.
func spaced(first, last float64, n int) []float64 {
	return floats.Span(make([]float64, n+1), first, last)
}

func mapped[T any](items []T, f func(T) float64) []float64 {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = f(item)
	}
	return values
}

func component(vectors []particle.Vector, axis int) []float64 {
	return mapped(vectors, func(v particle.Vector) float64 { return v[axis] })
}

func slope(x, y []float64) float64 {
	_, beta := stat.LinearRegression(x, y, nil, false)
	return beta
}

func meanAndError(samples []float64) (mean, standardError float64) {
	if len(samples) < 2 {
		return samples[0], 0
	}
	mean, deviation := stat.MeanStdDev(samples, nil)
	return mean, stat.StdErr(deviation, float64(len(samples)))
}
