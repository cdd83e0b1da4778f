package validate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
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
		err := s.frames(taylorGreen, []string{set("parameters.Re", c.reynolds)}, []float64{1}, func(_ int, _ *model.Model, f *particle.Frame) {
			decay := math.Exp(-8 * math.Pi * math.Pi * f.Time / c.reynolds)
			var velocity, tracer []float64
			for i, x := range f.Position {
				sinX, cosX := math.Sincos(2 * math.Pi * x[0])
				sinY, cosY := math.Sincos(2 * math.Pi * x[1])
				velocity = append(velocity, math.Hypot(f.Velocity[i][0]+decay*cosX*sinY, f.Velocity[i][1]-decay*sinX*cosY))
				tracer = append(tracer, f.Species[0][i]-cosX*cosY)
			}
			s.within(fmt.Sprintf("Re %g: rms error of the velocity, over its rms", c.reynolds), 0, rms(velocity), decay/math.Sqrt2, c.tolerance)
			if c.reynolds == 100 {
				s.within("Re 100: rms error of the tracer", 0, rms(tracer), 1, 0.012)
				s.within("Re 100: the tracer's mean", 0, stat.Mean(f.Species[0], nil), 1, 1e-7)
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}
