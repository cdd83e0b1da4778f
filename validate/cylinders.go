package validate

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
)

// The drag F/(eta U) of a square array of cylinders in Stokes flow, by solid
// share: Table 1 of Sangani and Acrivos (1982), as the cylinders.c test of the
// Basilisk solver quotes it.
var arrayDrag = []struct{ share, drag float64 }{{0.2, 51.53}, {0.1, 24.83}, {0.3, 102.90}}

func cylinders(s *study) error {
	s.note("F/(eta U) for a square array, against Sangani and Acrivos (1982, Table 1, as Basilisk's cylinders.c quotes it). " +
		"U is the flow rate over the cell's side, averaged in time while the particles pass the cylinder, at Re near 0.4.")
	if s.level == short {
		return cylindersBy(s, paperScheme, 1) // the post tries the other
	}
	return errors.Join(cylindersBy(s, schemes[0], len(arrayDrag)), cylindersBy(s, paperScheme, by(s, 1, 1, len(arrayDrag))))
}

func cylindersBy(s *study, scheme string, arrays int) error {
	const side, speed = 8.0, 0.3
	for _, array := range arrayDrag[:arrays] {
		acceleration := array.drag * viscosity * speed / (side * side)
		overrides := []string{
			fmt.Sprintf("domain.size=[%g, %[1]g]", side), fmt.Sprintf("fluid.acceleration=[%g, 0]", acceleration), "fluid.sound_speed=20", scheme,
			fmt.Sprintf(`solids=[{name = "cylinder", distance = "hypot(x - 4, y - 4) - %g"}]`, side*math.Sqrt(array.share/math.Pi)),
			measuring("flow", "integral = 'vx'"), measuring("drag", "force = 'cylinder'"),
		}
		var rates, balances []float64
		err := s.measures(plainBox, overrides, spaced(by(s, 2.5, 5), by(s, 4.0, 9, 60), 99), func(n int, o observation) {
			if rates = append(rates, o.value("flow")/(side*side)); n > 0 {
				balances = append(balances, o.value("drag_x")/o.drive())
			}
		})
		if err != nil {
			return err
		}
		// The acceleration stands for a pressure gradient, which pushes on the whole cell.
		rate, spread := blockMean(rates)
		drag := acceleration * side * side / (viscosity * rate)
		name := fmt.Sprintf("solid share %g, %s", array.share, nameOf(scheme))
		s.near(name, array.drag, drag, 0.05).Spread = drag * spread / rate
		if s.level > short { // the flow is then steady
			s.near(name+": the force on the cylinder, over the drive", 1, stat.Mean(balances, nil), 0.01)
		}
	}
	return nil
}
