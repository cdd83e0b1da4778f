package formula

import (
	"errors"
	"math"
	"strings"
	"testing"
)

var scope = Scope{Lookup: func(name string) (*Node, error) {
	if slot := strings.Index("xyzt", name); len(name) == 1 && slot >= 0 {
		return Variable(slot), nil
	}
	return nil, errors.New("unknown name")
}}

func at(n *Node, x float64) float64 {
	return Compile(n).Evaluator().At([3]float64{x, -2, 0}, 0, nil)[0]
}

func TestValues(t *testing.T) {
	for text, want := range map[string]float64{ // at x = 3, y = -2
		"-x^2": -9, "2^x^2": 512, "2^-x": 0.125, "1/2": 0.5, "x - 1 - 1": 1, "y^3": -8, "x**2": 9, "x²": 9, "2×10⁻³": 0.002, "−x\u00a0+ .5": -2.5,
		"mod(y, x)": 1, "mod(x, y)": -1, "1 < x < 2": 0, "x >= 3 and not y > 0": 1, "x == 2 or y != 0": 1, "not x < 2": 1, "x AND y": 1,
		"if(x > 2, y, 1/0)": -2, "min(x, y, 0)": -2, "max(x, y)": 3, "clamp(x, 0, 1)": 1, "abs(y)*sign(y)": -2, "floor(x/y) + ceil(x/y)": -3,
		"sqrt(x*x)": 3, "log(exp(x))": 3, "floor(log10(1000))": 3, "log10(100*x/3)": 2, "pow(x, 0.5)^2": 3, "sin(pi/2) + cos(pi)": 0, "tan(pi*x/12)": 1,
		"tanh(log(x))": 0.8, "atan2(y, y)": -0.75 * math.Pi, "hypot(x, 2*y)": 5, "hypot(x, y, 6)": 7, "erf(x/3)": 0.8427007929497149,
	} {
		if n, err := Parse(text, scope); err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := at(n, 3); !(math.Abs(got-want) < 1e-12) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"": "ends where a value", "(x": `")"`, "2 x": "write * to multiply", "x = 1": "==", "0,5*x": "decimal comma", "max(0,5, x)": "decimal comma",
		"sine(x)": "did you mean sin?", "mod(x)": "takes 2 arguments", "random()": "starting values", "1e999": "not a finite",
		"x + nope*2":                      "unknown name\n    x + nope*2\n        ^",
		strings.Repeat("(", 5000):         "limit of 200",
		strings.Repeat("-", 5000):         "limit of 200",
		strings.Repeat("x+", 20000):       "limit is 20000",
		strings.Repeat("x+", 5000) + "$ ": `unexpected "$"`,
	} {
		if _, err := Parse(text, scope); err == nil || !strings.Contains(err.Error(), want) || len(err.Error()) > 300 {
			t.Errorf("%.20s: got %v, want %q", text, err, want)
		}
	}
}

func TestDerivativesMatchDifferences(t *testing.T) {
	for _, text := range []string{
		"x^3/(1 + x)", "x^x", "x^1.5 - 2^x", "sqrt(x)*exp(-x)", "log(x) + log10(x)", "sin(x)*cos(2*x) + tan(x)", "tanh(x) + erf(x)",
		"atan2(x, x*y + 1)", "hypot(x, y*x)", "abs(y*x) + floor(x)", "mod(5*x, x + 1)", "clamp(x*x, 0, 9) + min(x, y)", "if(x > 0, x*x, x)",
	} {
		n, err := Parse(text, scope)
		if err != nil {
			t.Fatal(err)
		}
		if got, want := at(n.Derivative(X), 0.7), (at(n, 0.70001)-at(n, 0.69999))/2e-5; !(math.Abs(got-want) < 1e-6) {
			t.Errorf("the slope of %s is %v, want %v", text, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("if(hypot(mod(x + 7.5, 15), y) < 4.5 and not t, -x^2, 2×10⁻³)")
	f.Fuzz(func(t *testing.T, text string) {
		n, err := Parse(text, scope)
		if err != nil {
			if len(err.Error()) > 1500 {
				t.Errorf("the message has %d bytes", len(err.Error()))
			}
			return
		}
		again, err := Parse(" "+text, scope)
		if len(text) < MaxLength && (err != nil || again.Canonical() != n.Canonical()) {
			t.Errorf("a space changes the formula; error %v", err)
		}
		at(n.Derivative(X), 1)
	})
}
