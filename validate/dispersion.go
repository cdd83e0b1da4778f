package validate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
)

// Poiseuille flow with a mean speed of 1 across a gap of 1 carries a long wave of dye.
const shearedDye source = `
parameters = { Pe = 15, N = 40, L = 12, nu = 0.05 }
domain = { size = ["L", 1], spacing = "1/N" }
fluid = { viscosity = "nu", sound_speed = "auto", velocity = ["6*y*(1 - y)", 0], acceleration = ["12*nu", 0] }
species.dye = { diffusivity = "1/Pe", initial = "cos(2*pi*x/L)" }
boundary = { y_min.type = "wall", y_max.type = "wall" }
measure = { speed.mean = "vx", even.mean = "dye*cos(2*pi*x/L)", odd.mean = "dye*sin(2*pi*x/L)" }
time.end = 3
`

func dispersion(s *study) error {
	s.note("Taylor-Aris dispersion between plates: the decay of a long wave against D (1 + Pe^2/210), with Pe from the measured mean speed.")
	peclet, times := by(s, 8.0, 15), spaced(by(s, 0.7, 1.5), by(s, 1.0, 2.5), 4)
	var logs, speeds []float64
	var k float64
	overrides := append(by(s, []string{"parameters.N=25", "parameters.L=6"}, nil), set("parameters.Pe", peclet))
	err := s.measures(shearedDye, overrides, times, func(_ int, o observation) {
		k = 2 * math.Pi / o.Domain.Size[0]
		logs, speeds = append(logs, math.Log(math.Hypot(o.value("even"), o.value("odd")))), append(speeds, o.value("speed"))
	})
	if err != nil {
		return err
	}
	measured := peclet * stat.Mean(speeds, nil)
	s.near(fmt.Sprintf("effective diffusivity at Pe = %.3g", measured), (1+measured*measured/210)/peclet, -slope(times, logs)/(k*k), 0.02)
	return nil
}
