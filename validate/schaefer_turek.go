package validate

import (
	"errors"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/results/chart"
)

// The channel is L spacings long. With 354 it is the benchmark's 2.2.
const cylinderInAChannel source = `
parameters = { H = 0.41, peak = 0.3, N = 66, L = 354 }
domain = { size = ["L*H/N", "H"], spacing = "H/N" }
fluid = { viscosity = 0.001, sound_speed = "auto" }
boundary.x_min = { type = "inlet", velocity = ["4*peak*y*(H - y)/H^2", 0] }
boundary.x_max.type = "outlet"
boundary.y_min.type = "wall"
boundary.y_max.type = "wall"
solids = [{ name = "cylinder", distance = "hypot(x - 0.2, y - 0.2) - 0.05" }]
time.end = 6
[measure]
force.force = "cylinder"
front = { probe = "pressure", at = [0.15, 0.2] }
back = { probe = "pressure", at = [0.25, 0.2] }
`

const cylinderDiameter = 0.1

func schaeferTurek(s *study) error {
	s.note("A cylinder in a channel with a parabolic inflow, against Schäfer and Turek (1996), at 16 spacings a diameter. " +
		"Only the full version has the channel's whole length; the others end four diameters behind the cylinder.")
	if s.level < full {
		return steadyWake(s)
	}
	return errors.Join(steadyWake(s), vortexStreet(s))
}

func steadyWake(s *study) error {
	const mean = 0.2
	var drags, drops []float64
	overrides := []string{set("parameters.L", by(s, 95, 104, 354))}
	err := s.measures(cylinderInAChannel, overrides, spaced(by(s, 1.0, 1.5, 3), by(s, 1.4, 2.5, 4), 40), func(n int, o observation) {
		if n > 0 {
			drags, drops = append(drags, 2*o.value("force_x")/(mean*mean*cylinderDiameter)), append(drops, o.value("front")-o.value("back"))
		}
	})
	if err != nil {
		return err
	}
	drag, spread := blockMean(drags)
	s.near("Re 20: the drag coefficient", 5.5795, drag, 0.04).Spread = spread
	drop, spread := blockMean(drops)
	s.near("Re 20: the pressure drop from front to back", 0.11752, drop, 0.04).Spread = spread
	return nil
}

// vortexStreet starts with a push across the wake, which only brings the shedding forward.
func vortexStreet(s *study) error {
	var lifts []float64
	times := spaced(2.5, 4.5, 200)
	overrides := []string{"parameters.peak=1.5", "fluid.velocity=[0, 'exp(-((x - 0.33)^2 + (y - 0.2)^2)/0.003)']"}
	err := s.measures(cylinderInAChannel, overrides, times, func(_ int, o observation) {
		lifts = append(lifts, 2*o.value("force_y")/cylinderDiameter)
	})
	if err != nil {
		return err
	}
	plot := chart.Chart{Title: "Re 100", X: "t", Y: "lift coefficient"}
	plot.Add("sdpd", chart.Line, 0, times[1:], lifts[1:])
	s.charts = append(s.charts, plot)
	s.near("Re 100: the Strouhal number", 0.3, cylinderDiameter*frequency(times[1:], lifts[1:]), 0.04)
	return nil
}

// frequency counts the rises through the mean that follow a trough.
func frequency(times, values []float64) float64 {
	mean, deviation := stat.MeanStdDev(values, nil)
	var rises, counts []float64
	for k, low := 1, false; k < len(values); k++ {
		if low = low || values[k] < mean-deviation/2; low && values[k] >= mean {
			share := (values[k] - mean) / (values[k] - values[k-1])
			rises, counts, low = append(rises, times[k]-share*(times[k]-times[k-1])), append(counts, float64(len(rises))), false
		}
	}
	return slope(rises, counts)
}
