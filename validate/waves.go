package validate

import (
	"fmt"
	"math"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// decay measures the diffusivity at which the longest wave of a field dies away.
func (s *study) decay(overrides []string, field string) (float64, error) {
	times := []float64{0.05, 0.1, 0.15, 0.2}
	var logs []float64
	overrides = append(overrides, "time.step=0.001", by(s, "domain.size=[10, 1.6]", "domain.size=[10, 10]"))
	err := s.measures(plainBox, append(overrides, waveOf("field", field, 10)...), times, func(_ int, o observation) {
		logs = append(logs, math.Log(o.amplitude("field")))
	})
	if err != nil {
		return 0, err
	}
	k := 2 * math.Pi / 10
	return -slope(times, logs) / (k * k), nil
}

func waves(s *study) error {
	s.note("The first references come from an independent float64 implementation of the same equations: the lattice's own values, not the continuum's 1 and 3.")
	for i, size := range []string{"[2, 2]", "[2, 2, 2]"} {
		err := s.statistics(plainBox, []string{"domain.size=" + size}, []float64{0}, func(_ int, m *model.Model, now particle.Statistics) {
			s.near(fmt.Sprintf("density of the lattice, %dD", m.Dim), []float64{1.00063, 1.00012}[i], now.Density.Mean, 1e-5)
		})
		if err != nil {
			return err
		}
	}
	d, err := s.decay([]string{"species.C.diffusivity=1", "species.C.initial=cos(2*pi*x/10)"}, "C")
	if err != nil {
		return err
	}
	s.near("diffusivity, from a wave of C", 0.9962, d, 0.005)
	for a, reference := range []float64{2.949, 2.974, 3.000} {
		overrides := []string{paperScheme, set("fluid.bulk_viscosity", 6-3*a), `fluid.velocity=[0, "0.01*cos(2*pi*x/10)"]`}
		nu, err := s.decay(overrides, "vy")
		if err != nil {
			return err
		}
		s.near(fmt.Sprintf("viscosity, from a shear wave, a/eta = %d", a), reference, nu, 0.005)
	}
	return thinFluids(s)
}

// thinFluids follows weak shear waves for long enough to show a lattice that is elastic.
func thinFluids(s *study) error {
	const k = 2 * math.Pi / 12
	for _, scheme := range schemes {
		for _, box := range []struct {
			size, velocity string
			end            float64
		}{
			{"[12, 1.6]", `[0, "0.01*cos(2*pi*x/12)"]`, by(s, 1.0, 4)},
			{"[12, 1.6, 1.6]", `[0, "0.01*cos(2*pi*x/12)", 0]`, by(s, 0.3, 0.6, 4)},
		} {
			for _, viscosity := range by(s, []float64{0.003}, []float64{3, 0.03, 0.003}) {
				var logs []float64
				dim, times := 0, spaced(0, min(box.end, 2/viscosity), 4)
				overrides := []string{scheme, "domain.size=" + box.size, "fluid.velocity=" + box.velocity, set("fluid.viscosity", viscosity)}
				err := s.measures(plainBox, append(overrides, waveOf("vy", "vy", 12)...), times, func(_ int, o observation) {
					dim, logs = o.Dim, append(logs, math.Log(o.amplitude("vy")))
				})
				if err != nil {
					return err
				}
				s.near(fmt.Sprintf("the input viscosity, from a weak shear wave, %dD, %s", dim, nameOf(scheme)), viscosity, -slope(times, logs)/(k*k), 0.03)
			}
		}
	}
	return nil
}
