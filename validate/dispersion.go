package validate

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// Poiseuille flow with a mean speed of 1 across a gap of 1 carries a long wave of dye.
const shearedDye source = `
parameters = { Pe = 15, N = 40, L = 12, nu = 0.05 }
domain = { size = ["L", 1], spacing = "1/N" }
fluid = { viscosity = "nu", sound_speed = "auto", velocity = ["6*y*(1 - y)", 0], acceleration = ["12*nu", 0] }
species.dye = { diffusivity = "1/Pe", initial = "cos(2*pi*x/L)" }
boundary = { y_min.type = "wall", y_max.type = "wall" }
time.end = 3
`

func dispersion(s *study) error {
	s.note("Taylor-Aris dispersion between plates: the decay of a long wave against D (1 + Pe^2/210), with Pe from the measured mean speed.")
	peclet, times := by(s, 8.0, 15), spaced(by(s, 0.7, 1.5), by(s, 1.0, 2.5), 4)
	var logs, speeds []float64
	var k float64
	overrides := append(by(s, []string{"parameters.N=25", "parameters.L=6"}, nil), set("parameters.Pe", peclet))
	err := s.frames(shearedDye, overrides, times, func(_ int, m *model.Model, f *particle.Frame) {
		var wave complex128
		k = 2 * math.Pi / m.Domain.Size[0]
		for i, x := range f.Position {
			wave += cmplx.Rect(f.Species[0][i], k*x[0])
		}
		logs, speeds = append(logs, math.Log(cmplx.Abs(wave))), append(speeds, stat.Mean(component(f.Velocity, 0), nil))
	})
	if err != nil {
		return err
	}
	measured := peclet * stat.Mean(speeds, nil)
	s.near(fmt.Sprintf("effective diffusivity at Pe = %.3g", measured), (1+measured*measured/210)/peclet, -slope(times, logs)/(k*k), 0.02)
	return nil
}
