package kinetics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"sdpd/internal/base/parallel"
	"sdpd/internal/input/formula"
)

// MaxAttempts bounds the steps or events of one particle in one span.
const MaxAttempts = 1_000_000

// Solver integrates a System with error control. It serves one goroutine.
type Solver struct {
	// MaxAttempts bounds the steps of one Advance, rejected ones included.
	MaxAttempts int
	// Visit, if set, sees the state after each step.
	Visit func(time float64, c []float64)

	system           *System
	sources, slopes  *formula.Evaluator
	k                [4][]float64
	y, change, error []float64
	matrix           blas64.General
	pivots           []int
}

// Solver makes a solver of the system.
func (s *System) Solver() *Solver {
	n := len(s.Sources)
	vector := func() []float64 { return parallel.Scratch[float64](n) }
	return &Solver{
		MaxAttempts: MaxAttempts,
		system:      s,
		sources:     formula.Compile(s.Sources...).Evaluator(),
		slopes:      formula.Compile(slices.Concat(s.Slopes...)...).Evaluator(),
		k:           [4][]float64{vector(), vector(), vector(), vector()},
		y:           vector(), change: vector(), error: vector(),
		matrix: blas64.General{Rows: n, Cols: n, Stride: n, Data: parallel.Scratch[float64](n * n)},
		pivots: parallel.Scratch[int](n),
	}
}

// Advance integrates c over a span of time. If it cannot, it names the species
// with the largest error.
func (s *Solver) Advance(x [3]float64, t, span float64, c []float64) (culprit int, converged bool) {
	elapsed, h := 0.0, span
	for range s.MaxAttempts {
		last := h >= span-elapsed
		if last {
			h = span - elapsed
		}
		if s.system.Stiff {
			s.rosenbrockStep(x, t+elapsed, h, c)
		} else {
			s.explicitStep(x, t+elapsed, h, c)
		}
		var size float64
		if size, culprit = s.errorSize(c); size <= 1 {
			s.accept(c)
			if elapsed += h; s.Visit != nil {
				s.Visit(t+elapsed, c)
			}
			if last {
				return 0, true
			}
		}
		// Both error estimates are of third order in h.
		if h *= max(0.1, min(5, 0.9/math.Cbrt(size))); h < 1e-30*span || elapsed+h == elapsed {
			break
		}
	}
	return culprit, false
}

// errorSize is the largest error over its tolerance; infinite if one is no number.
func (s *Solver) errorSize(c []float64) (size float64, culprit int) {
	for i, e := range s.error {
		scale := max(math.Abs(c[i]), math.Abs(c[i]+s.change[i]), s.system.Floors[i])
		ratio := math.Abs(e) / (s.system.Tolerance * scale)
		if math.IsNaN(ratio) || math.IsInf(scale, 0) {
			return math.Inf(1), i
		}
		if ratio > size {
			size, culprit = ratio, i
		}
	}
	return size, culprit
}

func (s *Solver) accept(c []float64) {
	for _, law := range s.system.Laws {
		s.change[law.Species] = 0
		for _, term := range law.From {
			s.change[law.Species] += term.Count * s.change[term.Species]
		}
	}
	for i := range c {
		c[i] += s.change[i]
	}
}

// explicitStep is the Bogacki-Shampine pair, of orders 3 and 2.
func (s *Solver) explicitStep(x [3]float64, t, h float64, c []float64) {
	k1, k2, k3, y := s.k[0], s.k[1], s.k[2], s.y
	copy(k1, s.sources.At(x, t, c))
	for i := range y {
		y[i] = c[i] + h/2*k1[i]
	}
	copy(k2, s.sources.At(x, t+h/2, y))
	for i := range y {
		y[i] = c[i] + 3*h/4*k2[i]
	}
	copy(k3, s.sources.At(x, t+3*h/4, y))
	for i := range y {
		s.change[i] = h * (2*k1[i] + 3*k2[i] + 4*k3[i]) / 9
		y[i] = c[i] + s.change[i]
	}
	k4 := s.sources.At(x, t+h, y)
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
	slopes := s.slopes.At(x, t, c)
	slope := func(i, j int) float64 {
		if value := slopes[i*(n+1)+j]; math.Abs(value) < math.MaxFloat64 {
			return value
		}
		return 0 // as for sqrt at 0; error control makes up for it
	}
	for i := range n {
		for j := range n {
			s.matrix.Data[i*n+j] = -slope(i, j)
		}
		s.matrix.Data[i*n+i] += 2 / h
	}
	if culprit, safe := s.factor(); !safe {
		clear(s.error)
		s.error[culprit] = math.Inf(1)
		return
	}
	solve := func(k []float64) {
		lapack64.Getrs(blas.NoTrans, s.matrix, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: k}, s.pivots)
	}

	f := s.sources.At(x, t, c)
	for i := range n {
		k1[i] = f[i] + h/2*slope(i, n)
	}
	solve(k1)
	for i := range n {
		k2[i] = f[i] + 4*k1[i]/h + 3*h/2*slope(i, n)
		y[i] = c[i] + 2*k1[i]
	}
	solve(k2)
	f = s.sources.At(x, t+h, y)
	for i := range n {
		k3[i] = f[i] + (k1[i]-k2[i])/h
	}
	solve(k3)
	for i := range n {
		y[i] += k3[i]
	}
	f = s.sources.At(x, t+h, y)
	for i := range n {
		k4[i] = f[i] + (k1[i]-k2[i]-8*k3[i]/3)/h
	}
	solve(k4)
	for i := range n {
		s.change[i], s.error[i] = 2*k1[i]+k3[i]+k4[i], k4[i]
	}
}

// factor reports false if something grows faster than 2/h. The method could then
// step across a blow-up, as for dC/dt = C^2, and see no error.
func (s *Solver) factor() (culprit int, safe bool) {
	diagonal := func(i int) float64 { return s.matrix.Data[i*s.matrix.Stride+i] }
	for i := range s.pivots {
		if diagonal(i) < diagonal(culprit) {
			culprit = i
		}
	}
	if diagonal(culprit) <= 0 || !lapack64.Getrf(s.matrix, s.pivots) {
		return culprit, false
	}
	positive := true // the determinant
	for i, pivot := range s.pivots {
		positive = positive == ((diagonal(i) > 0) == (pivot == i))
	}
	return culprit, positive
}
