package noise

import "math"

// Stream is one particle's sequence of numbers in one step.
type Stream struct {
	counter, key uint32
}

// Stream starts a particle's sequence.
func (k Keys) Stream(id uint32) Stream {
	return Stream{mix32(mix32(id) ^ k[0]), mix32(mix32(id+k[1]) + k[0])}
}

// Uniform draws from (0, 1).
func (s *Stream) Uniform() float64 {
	s.counter++
	return (float64(mix32(mix32(s.counter)^s.key)) + 0.5) / (1 << 32)
}

// Above this mean a count is drawn from a Gaussian with the right skew.
const largeMean = 30

// largeCount has the given mean and variance, and a third cumulant of skew times the variance.
func (s *Stream) largeCount(mean, variance, skew float64) float64 {
	z := math.Sqrt(-2*math.Log(s.Uniform())) * math.Cos(2*math.Pi*s.Uniform())
	const rounding = 1.0 / 12 // the variance that rounding adds
	return max(0, math.Floor(mean+math.Sqrt(variance-rounding)*z+skew*(z*z-1)/6+0.5))
}

// smallCount inverts a distribution with P(0) = exp(logNone) and
// P(k+1)/P(k) = (a - b k)/(k+1). It works from the tail, to keep tiny chances.
func (s *Stream) smallCount(logNone, a, b, most float64) float64 {
	u, chance, tail, k := s.Uniform(), math.Exp(logNone), -math.Expm1(logNone), 0.0
	for u < tail && k < most {
		chance *= (a - b*k) / (k + 1)
		tail -= chance
		k++
	}
	return k
}

// Poisson draws a count of the given mean.
func (s *Stream) Poisson(mean float64) float64 {
	if mean > largeMean {
		return s.largeCount(mean, mean, 1)
	}
	return s.smallCount(-mean, mean, 0, 4*largeMean)
}

// Binomial draws the successes among n trials of chance p.
func (s *Stream) Binomial(n, p float64) float64 {
	if p > 0.5 {
		return n - s.Binomial(n, max(0, 1-p))
	}
	if n*p > largeMean {
		return min(n, s.largeCount(n*p, n*p*(1-p), 1-2*p))
	}
	odds := p / (1 - p)
	return s.smallCount(n*math.Log1p(-p), n*odds, odds, min(n, 4*largeMean))
}

// Spread is the ith of some shares that cover [0, 1) evenly, and never fall in step with a period.
func Spread(i int) float64 {
	_, share := math.Modf(float64(i) * math.Phi)
	return share
}
