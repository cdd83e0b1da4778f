package kinetics

import "math"

// explicitStep is the Bogacki-Shampine pair, of orders 3 and 2.
func (s *Solver) explicitStep(x [3]float64, t, h float64, c []float64) {
	k1, k2, k3, y := s.k[0], s.k[1], s.k[2], s.y
	copy(k1, s.rates(x, t, c))
	for i := range y {
		y[i] = c[i] + h/2*k1[i]
	}
	copy(k2, s.rates(x, t+h/2, y))
	for i := range y {
		y[i] = c[i] + 3*h/4*k2[i]
	}
	copy(k3, s.rates(x, t+3*h/4, y))
	for i := range y {
		s.change[i] = h * (2*k1[i] + 3*k2[i] + 4*k3[i]) / 9
		y[i] = c[i] + s.change[i]
	}
	k4 := s.rates(x, t+h, y)
	for i := range y {
		s.error[i] = h * (-5*k1[i] + 6*k2[i] + 8*k3[i] - 9*k4[i]) / 72
		// The pair's own estimate vanishes for dC/dt = -C/h. The third
		// difference of the stages does not.
		s.error[i] = math.Abs(s.error[i]) + math.Abs(h*(-k1[i]+6*k2[i]-8*k3[i]+3*k4[i])/72)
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

	f := s.rates(x, t, c)
	for i := range n {
		k1[i] = f[i] + h/2*timeSlopes[i]
	}
	solve(k1, 0.5)
	for i := range n {
		k2[i] = f[i] + 4*k1[i]/h + 3*h/2*timeSlopes[i]
		y[i] = c[i] + 2*k1[i]
	}
	solve(k2, 1.5)
	f = s.rates(x, t+h, y)
	for i := range n {
		k3[i] = f[i] + (k1[i]-k2[i])/h
	}
	solve(k3, 0)
	for i := range n {
		y[i] += k3[i]
	}
	f = s.rates(x, t+h, y)
	for i := range n {
		k4[i] = f[i] + (k1[i]-k2[i]-8*k3[i]/3)/h
	}
	solve(k4, 0)
	for i := range n {
		s.change[i], s.error[i] = 2*k1[i]+k3[i]+k4[i], k4[i]
	}
}
