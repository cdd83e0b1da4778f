package particle

import "math"

// Moments summarise a quantity over some particles.
type Moments struct {
	Count, Mean float64
	Squares     float64 // the sum of squared deviations from the mean
	Min, Max    float64
}

// Merge takes in another group of particles.
func (m *Moments) Merge(other Moments) {
	if other.Count == 0 {
		return
	}
	if m.Count == 0 {
		*m = other
		return
	}
	count, gap := m.Count+other.Count, other.Mean-m.Mean
	m.Squares += other.Squares + gap*gap*m.Count*other.Count/count
	m.Mean += gap * other.Count / count
	m.Count, m.Min, m.Max = count, min(m.Min, other.Min), max(m.Max, other.Max)
}

// Add takes in one particle.
func (m *Moments) Add(value float64) { m.Merge(Moments{Count: 1, Mean: value, Min: value, Max: value}) }

// Variance is that of the population.
func (m Moments) Variance() float64 { return m.Squares / m.Count }

// Statistics summarise the fluid particles.
type Statistics struct {
	Velocity            [3]Moments
	Speed, Density      Moments
	SquaredDisplacement Moments
	DiffusivityBound    Moments
	Viscosity           Moments // empty unless it varies
	Species             []Moments
}

// AddParticle takes in one particle's velocity and density.
func (s *Statistics) AddParticle(v Vector, density float64) {
	for a := range v {
		s.Velocity[a].Add(v[a])
	}
	s.Speed.Add(math.Sqrt(v[0]*v[0] + v[1]*v[1] + v[2]*v[2]))
	s.Density.Add(density)
}

// VelocityRange is the widest of the components' ranges.
func (s Statistics) VelocityRange() (widest float64) {
	for _, v := range s.Velocity {
		widest = max(widest, v.Max-v.Min)
	}
	return widest
}
