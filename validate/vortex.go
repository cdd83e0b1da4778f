package validate

import (
	"fmt"
	"math"
)

// The tracer is the stream function, which the flow leaves as it is. A background pressure must do nothing.
const taylorGreen source = `
parameters = { Re = 100, k = "2*pi" }
domain = { size = [1, 1], spacing = 0.02 }
fluid = { viscosity = "1/Re", sound_speed = 10, background_pressure = 5, velocity = ["-cos(k*x)*sin(k*y)", "sin(k*x)*cos(k*y)"] }
species.tracer.initial = "cos(k*x)*cos(k*y)"
time.end = 1
`

func vortex(s *study) error {
	s.note("The Taylor-Green vortex on 50 x 50 particles at t = L/U, against its closed form. The tracer does not diffuse, and should keep its shape.")
	for _, c := range []struct{ reynolds, tolerance float64 }{{100, 0.02}, {1000, 0.05}} {
		const decay = "exp(-2*k^2*t/Re)"
		overrides := []string{
			set("parameters.Re", c.reynolds), meanOf("velocity_error", "(vx/"+decay+" + cos(k*x)*sin(k*y))^2 + (vy/"+decay+" - sin(k*x)*cos(k*y))^2"),
			meanOf("tracer_error", "(tracer - cos(k*x)*cos(k*y))^2"), meanOf("tracer", "tracer"),
		}
		err := s.measures(taylorGreen, overrides, []float64{1}, func(_ int, o observation) {
			s.within(fmt.Sprintf("Re %g: rms error of the velocity, over its rms", c.reynolds), 0, math.Sqrt(2*o.value("velocity_error")), 1, c.tolerance)
			if c.reynolds == 100 {
				s.within("Re 100: rms error of the tracer", 0, math.Sqrt(o.value("tracer_error")), 1, 0.012)
				s.within("Re 100: the tracer's mean", 0, o.value("tracer"), 1, 1e-7)
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}
