package flow

import (
	"fmt"
	"math"
	"slices"

	"sdpd/internal/model/particle"
)

// Number is a dimensionless number of a case.
type Number struct {
	Name    string
	Value   float64
	Meaning string
}

// Numbers gives those of Re, Ma, Pe, Sc and Da that are defined, and can be known
// before the run. L is half the narrowest gap between walls, or else the shortest side.
func (m *Model) Numbers() (numbers []Number) {
	nu, length, gap := m.LeastKinematicViscosity(), slices.Min(m.Domain.Size[:m.Dim]), math.Inf(1)
	for a := range m.Dim {
		if m.Walled(a) && !m.Driven(a) {
			gap = min(gap, m.Domain.Size[a])
			length = gap / 2
		}
	}
	speed := 0.0
	if m.Forecast.SpeedKnown {
		speed = m.Forecast.Speed
	}
	add := func(name string, value float64, meaning string, args ...any) {
		if value > 0 && particle.Finite(value) {
			numbers = append(numbers, Number{name, value, fmt.Sprintf(meaning, args...)})
		}
	}
	least := ""
	if m.ViscosityVaries() {
		least = ", at the least viscosity of the start"
	}
	add("Re", speed*length/nu, "U L/nu, with U = %.4g and L = %.4g%s", speed, length, least)
	add("Ma", speed/m.Fluid.SoundSpeed, "U/c")
	for i, s := range m.Species {
		d := m.PeakDiffusivities[i]
		add("Pe "+s.Name, speed*length/d, "U L/D, with D = %.4g", d)
		add("Sc "+s.Name, nu/d, "nu/D%s", least)
		add("Da "+s.Name, m.Reaction*length*length/d, "k L^2/D, with L = %.4g and k the fastest rate", length)
	}
	return numbers
}
