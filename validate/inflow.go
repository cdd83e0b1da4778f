package validate

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/results/chart"
)

// A plug enters a slit of width 1.
const fedSlit source = `
parameters = { N = 20, L = 3 }
domain = { size = ["L", 1], spacing = "1/N" }
fluid = { viscosity = 0.1, sound_speed = "auto" }
boundary.x_min = { type = "inlet", velocity = [1, 0] }
boundary.x_max.type = "outlet"
boundary.y_min.type = "wall"
boundary.y_max.type = "wall"
time.end = 3
[measure]
u = { profile = "vx", along = "y", where = "abs(x - 0.55*L) < 0.2" }
p = { profile = "pressure", along = "x" }
`

const slitViscosity = 0.1

func inflow(s *study) error {
	s.note("A plug that an inlet drives into a slit: steady, against Poiseuille; to and fro, against Womersley; and with noise.")
	if s.level == short {
		return developingFlow(s)
	}
	return errors.Join(developingFlow(s), wallFriction(s), pulsingFlow(s), noisyInflow(s), manyPassages(s))
}

// gradient is that of the pressure where the flow has developed.
func (o observation) gradient() float64 {
	x, p := o.profile("p")
	from, to := len(x)*4/10, len(x)*8/10
	return slope(x[from:to], p[from:to])
}

func developingFlow(s *study) error {
	var gradients []float64
	times := spaced(by(s, 0.7, 1.5), by(s, 1.2, 3), 99)
	err := s.measures(fedSlit, []string{set("parameters.N", by(s, 16, 20))}, times, func(n int, o observation) {
		if gradients = append(gradients, o.gradient()); n == len(times)-1 {
			y, u := o.profile("u")
			s.worst("the developed profile, against its peak", mapped(y, func(y float64) float64 { return 6 * y * (1 - y) }), u, 1.5, 0.03)
		}
	})
	if err != nil {
		return err
	}
	gradient, spread := blockMean(gradients)
	s.near("its pressure gradient", -12*slitViscosity, gradient, 0.03).Spread = spread
	return nil
}

// wallFriction comes after two passages, when the inlet has placed nearly all particles.
func wallFriction(s *study) error {
	const length = 2
	overrides := []string{
		set("parameters.L", length), "boundary.x_min.velocity=['6*y*(1 - y)', 0]", measuring("low", "force = 'y_min'"), measuring("high", "force = 'y_max'"),
	}
	return s.measures(fedSlit, overrides, []float64{4, 8}, func(n int, o observation) {
		if n > 0 {
			s.near("fed with a parabola: the force on the lower wall", 6*slitViscosity*length, o.value("low_x"), 0.04)
			s.near("and on the upper", 6*slitViscosity*length, o.value("high_x"), 0.04)
		}
	})
}

// With the mean speed sin(w t) and k^2 = i w/nu, the profile is the imaginary part of
// exp(i w t) (1 - cosh(k (y - 1/2))/cosh(k/2))/(1 - tanh(k/2)/(k/2)).
func pulsingFlow(s *study) error {
	const womersley = 4
	const w = 4 * womersley * womersley * slitViscosity
	k := cmplx.Sqrt(complex(0, w/slitViscosity))
	var wanted, got []float64
	plot := chart.Chart{Title: "Womersley flow, at eighths of the period", X: "y", Y: "vx"}
	overrides := []string{"parameters.L=2", fmt.Sprintf("boundary.x_min.velocity=['sin(%v*t)', 0]", w)}
	err := s.measures(fedSlit, overrides, spaced(1.5*math.Pi/w, 3.25*math.Pi/w, 7), func(n int, o observation) {
		y, u := o.profile("u")
		exact := mapped(y, func(y float64) float64 {
			return imag(cmplx.Rect(1, w*o.time) * (1 - cmplx.Cosh(k*complex(y-0.5, 0))/cmplx.Cosh(k/2)) / (1 - cmplx.Tanh(k/2)/(k/2)))
		})
		wanted, got = append(wanted, exact...), append(got, u...)
		plot.Add("", chart.Line, n, y, exact)
		plot.Add("", chart.Points, n, y, u)
	})
	if err != nil {
		return err
	}
	s.worst("Womersley number 4, against the amplitude of the mean speed", wanted, got, 1, 0.03)
	s.charts = append(s.charts, plot)
	return nil
}

func noisyInflow(s *study) error {
	const kT, speed = 1e-3, 0.5 // so that the Reynolds number of a spacing is within what the scheme takes
	var temperatures, flows []float64
	overrides := []string{
		set("fluid.kT", kT), fmt.Sprintf("boundary.x_min.velocity=[%v, 0]", speed),
		measuring("across", "mean = 'vy^2', where = 'abs(x - 1.75) < 0.75'"), meanOf("flow", "vx"),
	}
	err := s.measures(fedSlit, overrides, spaced(1, by(s, 3.0, 3, 10), 399), func(_ int, o observation) {
		temperatures, flows = append(temperatures, o.Mass*o.value("across")), append(flows, o.value("flow"))
	})
	if err != nil {
		return err
	}
	temperature, spread := blockMean(temperatures)
	s.near("with noise: kT in the bulk", kT, temperature, 0.02).Spread = spread
	s.near("with noise: the mean speed", speed, stat.Mean(flows, nil), 0.01)
	return nil
}

// manyPassages looks for a drift of the density, by the pressure, which would show it a hundredfold.
func manyPassages(s *study) error {
	if s.level < full {
		return nil
	}
	var pressures []float64
	err := s.measures(fedSlit, []string{"parameters.N=16", "time.end=300", meanOf("level", "pressure")}, spaced(3, 303, 599), func(_ int, o observation) {
		pressures = append(pressures, o.value("level"))
	})
	if err != nil {
		return err
	}
	s.near("the mean pressure in the last ten of 100 passages, over that in the first ten", 1, stat.Mean(pressures[540:], nil)/stat.Mean(pressures[:60], nil), 0.02)
	return nil
}
