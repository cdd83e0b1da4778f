package formula

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func parsed(t *testing.T, text string) *Node {
	t.Helper()
	n, err := Parse(text, scope)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func TestLandmarksLieInEachPulse(t *testing.T) {
	for text, wants := range map[string][]float64{
		"x*exp(-((t - 77.7)/1e-4)^2)": {77.6999, 77.7, 77.7001},
		"t > 61.3 and t < 61.30001":   {61.3, 61.30001},
		"mod(t, 40) < 1e-5":           {1e-5, 40, 40.00001, 80, 80.00001},
		"t*x + sin(x - t)":            nil,
	} {
		times, complete := Landmarks([]*Node{parsed(t, text)}, 100, 100)
		if !complete || !slices.EqualFunc(times, wants, func(a, b float64) bool { return math.Abs(a-b) < 1e-11 }) {
			t.Errorf("%s has the landmarks %v, want %v", text, times, wants)
		}
	}
	if _, complete := Landmarks([]*Node{parsed(t, "floor(10*t)")}, 100, 100); complete {
		t.Error("a thousand landmarks count as a hundred")
	}
}

func TestRoundingIsOfTheTermsThatCancel(t *testing.T) {
	for text, want := range map[string]float64{"x": 3, "1e6*(x - 3)": 6e6, "(x + 1e4) - 1e4": 2e4, "exp(x - 3)": 7} {
		if got := at(parsed(t, text).Rounding(0), 3); got < want/2 || got > 2*want {
			t.Errorf("the rounding of %s is %g, want about %g", text, got, want)
		}
	}
}

func TestOnlyASlightUndershootIsForgiven(t *testing.T) {
	e := Compile(Apply(OpSqrt, Variable(FirstSpecies)).ForgivingUndershoot([]float64{1e-6})).Evaluator()
	root := func(c float64) float64 { return e.At([3]float64{}, 0, []float64{c})[0] }
	if root(4) != 2 || root(-1e-7) != 0 || !math.IsNaN(root(-1e-5)) {
		t.Errorf("the roots are %g, %g and %g", root(4), root(-1e-7), root(-1e-5))
	}
}

func TestOnlyWhatMayLeaveFloat32IsWide(t *testing.T) {
	for text, want := range map[string]bool{
		"x*y^2 - clamp(x, 0, 1)": false, "x*y/(2*(1 + y) + x)": false, "x^2/(1 + x^2)": false,
		"x^8/(1 + x^8)": true, "x^2/(x^2 + y^2)": true, "log(1 + exp(x))": true,
	} {
		code := Compile(parsed(t, text)).GLSL(func(int) Operand { return Operand{Text: "v", Unit: 1, Size: 1} }, []Operand{{Text: "r", Unit: 1}})
		if strings.Contains(code, "Wide") != want {
			t.Errorf("%s gives\n%s", text, code)
		}
	}
}
