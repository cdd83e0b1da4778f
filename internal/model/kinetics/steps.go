package kinetics

import (
	"math"

	"sdpd/internal/base/parallel"
)

// stages hold a step's work, and its outcome in change and error.
type stages struct {
	k                [4][]float64
	y, change, error []float64
}

func vector(n int) []float64 { return parallel.Scratch[float64](n) }

func newStages(n int) stages {
	return stages{k: [4][]float64{vector(n), vector(n), vector(n), vector(n)}, y: vector(n), change: vector(n), error: vector(n)}
}

// explicitStep is the Bogacki-Shampine pair, of orders 3 and 2. c may hold the species
// of one particle or of many.
func (s *stages) explicitStep(t, h float64, c []float64, rates func(t float64, c, rates []float64)) {
	n := len(c)
	k1, k2, k3, k4, y, change, errors := s.k[0][:n], s.k[1][:n], s.k[2][:n], s.k[3][:n], s.y[:n], s.change[:n], s.error[:n]
	half, threeQuarters, ninth, errorWeight := h/2, 3*h/4, h/9, h/72
	rates(t, c, k1)
	for i := range y {
		y[i] = c[i] + half*k1[i]
	}
	rates(t+half, y, k2)
	for i := range y {
		y[i] = c[i] + threeQuarters*k2[i]
	}
	rates(t+threeQuarters, y, k3)
	for i := range y {
		change[i] = ninth * (2*k1[i] + 3*k2[i] + 4*k3[i])
		y[i] = c[i] + change[i]
	}
	rates(t+h, y, k4)
	for i := range y {
		// The pair's own estimate vanishes for dC/dt = -C/h. The third
		// difference of the stages does not.
		errors[i] = errorWeight * (math.Abs(-5*k1[i]+6*k2[i]+8*k3[i]-9*k4[i]) + math.Abs(-k1[i]+6*k2[i]-8*k3[i]+3*k4[i]))
	}
}

// rosenbrockStep is RODAS3: L-stable, of orders 3 and 2. Each stage solves
// (2/h - J) k = S(t', C') + earlier stages / h + gamma h dS/dt.
func (s *Solver) rosenbrockStep(x [3]float64, t, h float64, c []float64) {
	k1, k2, k3, k4, y, n := s.k[0], s.k[1], s.k[2], s.k[3], s.y, len(c)
	if culprit, safe := s.matrix.factor(x, t, c, 2/h); !safe {
		clear(s.error)
		s.error[culprit] = math.Inf(1)
		return
	}
	// A law's row holds for what the reactions change. A supply alone would give each stage its share of the step.
	solve, timeSlopes := func(k []float64, share float64) { s.matrix.solve(k, s.unlawful, share*h) }, s.matrix.timeSlopes

	f := s.total
	s.rates(x, t, c, f)
	for i := range n {
		k1[i] = f[i] + h/2*timeSlopes[i]
	}
	solve(k1, 0.5)
	for i := range n {
		k2[i] = f[i] + 4*k1[i]/h + 3*h/2*timeSlopes[i]
		y[i] = c[i] + 2*k1[i]
	}
	solve(k2, 1.5)
	s.rates(x, t+h, y, f)
	for i := range n {
		k3[i] = f[i] + (k1[i]-k2[i])/h
	}
	solve(k3, 0)
	for i := range n {
		y[i] += k3[i]
	}
	s.rates(x, t+h, y, f)
	for i := range n {
		k4[i] = f[i] + (k1[i]-k2[i]-8*k3[i]/3)/h
	}
	solve(k4, 0)
	for i := range n {
		s.change[i], s.error[i] = 2*k1[i]+k3[i]+k4[i], k4[i]
	}
}
