package chart

import (
	"math"
	"strconv"
	"strings"
)

// Scale is the values at the two ends of an axis or a colour bar.
type Scale struct {
	Least, Most float64
	Log         bool
}

// Share is how far along the scale a value lies, from 0 to 1.
func (s Scale) Share(value float64) float64 {
	if !s.Log {
		return (value - s.Least) / (s.Most - s.Least)
	}
	return (math.Log(max(value, math.SmallestNonzeroFloat64)) - math.Log(s.Least)) / (math.Log(s.Most) - math.Log(s.Least))
}

// Value undoes Share.
func (s Scale) Value(share float64) float64 {
	if !s.Log {
		return s.Least + share*(s.Most-s.Least)
	}
	return math.Exp(math.Log(s.Least) + share*(math.Log(s.Most)-math.Log(s.Least)))
}

// Tick is a mark on a scale. A minor one has no label.
type Tick struct {
	Value float64
	Label string
}

func decadeOf(size float64) int { return int(math.Floor(math.Log10(size) + 1e-9)) }

// RoundStep is the largest of 1, 2 or 5 times a power of ten that is at most the given size.
func RoundStep(most float64) float64 {
	decade := math.Pow10(decadeOf(most))
	for _, digit := range []float64{5, 2} {
		if digit*decade <= most*(1+1e-9) {
			return digit * decade
		}
	}
	return decade
}

// Ticks marks round values, with at most about the given number of labels.
func (s Scale) Ticks(labels int) []Tick {
	if labels = max(labels, 2); s.Log && s.Most > 5*s.Least {
		return s.decades(labels)
	}
	span := s.Most - s.Least
	step := RoundStep(span / float64(labels) * 2.5)
	count := func() float64 { return math.Floor(s.Most/step+1e-6) - math.Ceil(s.Least/step-1e-6) + 1 }
	if count() < 2 {
		step = RoundStep(0.9 * step)
	}
	exponent := decadeOf(max(math.Abs(s.Least), math.Abs(s.Most)))
	if isPlain(exponent) {
		exponent = 0
	}
	var ticks []Tick
	for n := range int(min(count(), 100)) {
		value := (math.Ceil(s.Least/step-1e-6)+float64(n))*step + 0
		label := withPower(strconv.FormatFloat(value/math.Pow10(exponent), 'f', max(0, exponent-decadeOf(step)), 64), exponent)
		if value == 0 {
			label = "0"
		}
		ticks = append(ticks, Tick{value, label})
	}
	return ticks
}

// decades labels powers of ten and, where those are few, 2 and 5 times them.
func (s Scale) decades(labels int) (ticks []Tick) {
	span := math.Log10(s.Most) - math.Log10(s.Least)
	every := int(math.Ceil(span / float64(labels)))
	for power := decadeOf(s.Least); power <= decadeOf(s.Most); power++ {
		for digit := 1; digit <= 9 && (digit == 1 || span <= 8); digit++ {
			tick := Tick{Value: float64(digit) * math.Pow10(power)}
			switch {
			case tick.Value < s.Least*(1-1e-9) || tick.Value > s.Most*(1+1e-9):
				continue
			case span < 2 && (digit == 1 || digit == 2 || digit == 5):
				tick.Label = Number(tick.Value, 1)
			case span >= 2 && digit == 1 && power%every == 0:
				tick.Label = "10" + superscript(power)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

func isPlain(exponent int) bool { return exponent >= -3 && exponent <= 4 }

var raised = strings.NewReplacer("-", "⁻", "0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")

func superscript(n int) string { return raised.Replace(strconv.Itoa(n)) }

func withPower(mantissa string, exponent int) string {
	if mantissa = strings.Replace(mantissa, "-", "−", 1); exponent == 0 {
		return mantissa
	}
	return mantissa + "×10" + superscript(exponent)
}

// Number writes a value as print does, with at most the given digits: 0.25 or −1.5×10⁻⁶.
func Number(value float64, digits int) string {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(value+0, 'e', digits-1, 64), "e")
	exponent, _ := strconv.Atoi(power) // 0 for what is no number
	if isPlain(exponent) && power != "" {
		mantissa, exponent = mantissa+"e"+power, 0
	}
	rounded, _ := strconv.ParseFloat(mantissa, 64)
	return withPower(strconv.FormatFloat(rounded, 'f', -1, 64), exponent)
}

// WithUnit is the label of an axis, such as "t (s)".
func WithUnit(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}
