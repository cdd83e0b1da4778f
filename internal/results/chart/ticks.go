package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// RoundStep is the largest of 1, 2 or 5 times a power of ten that is at most the given size.
func RoundStep(most float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(most)+1e-9))
	for _, digit := range []float64{5, 2} {
		if digit*decade <= most*(1+1e-9) {
			return digit * decade
		}
	}
	return decade
}

// Ticks marks round values in a range. The library's own labels lose their digits in SI units.
func Ticks(least, most float64) (ticks []plot.Tick) {
	step := RoundStep((most - least) / 3)
	for n := math.Ceil(least/step - 1e-6); n <= most/step+1e-6 && len(ticks) < 12; n++ {
		value := n*step + 0
		digits := max(5, 2+int(math.Log10(max(math.Abs(n), 1))))
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'g', digits, 64)})
	}
	return ticks
}

type linearTicks struct{}

func (linearTicks) Ticks(least, most float64) []plot.Tick { return Ticks(least, most) }
