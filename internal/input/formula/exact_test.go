package formula

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"sdpd/gpu"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// division finds those of the emitter, of exactQuotient and of wideQuotient.
var division = regexp.MustCompile(`\bf\d+ / f\d+|\ba / b\b|a\.fraction / divisor`)

func roughShader(t *testing.T, formulas string, columns int) string {
	t.Helper()
	read := func(path string) string {
		text, err := os.ReadFile(path)
		must(t, err)
		return string(text)
	}
	library := strings.Replace(read("../../../shaders/common/wide.glsl"), `#include "common/formula.glsl"`, read("../../../shaders/common/formula.glsl"), 1)
	return strings.NewReplacer("LIBRARY", division.ReplaceAllString(library, "rough($0)"), "FORMULAS", division.ReplaceAllString(formulas, "rough($0)"),
		"COLUMNS", fmt.Sprintf("%du", columns)).Replace(read("testdata/rough.comp"))
}

// For whole x and y, float64 has the true values. The last two are SBML's quotient and rem.
func TestJumpsAreExactWhereDivisionIsRough(t *testing.T) {
	if os.Getenv("SDPD_SKIP_GPU") == "1" {
		t.Skip("SDPD_SKIP_GPU is set")
	}
	texts := []string{
		"mod(x, y)", "mod(y, y)", "mod(x/4, y/8)", "floor(x/y)", "ceil(y/(2*y) + 0.5) + ceil(x/y)", "x/y == 3", "floor(sqrt(y*y))", "hypot(3*y, 4*y) <= 5*abs(y)",
		"if(x/y - 1, 5, 7)", "sign(x/y)*floor(abs(x/y))", "x - y*sign(x/y)*floor(abs(x/y))",
	}
	columns := 2 + len(texts)
	var formulas []*Node
	var results []Operand
	for k, text := range texts {
		node, err := Parse(text, Scope{Lookup: func(name string) (*Node, error) { return Variable(strings.Index("xy", name)), nil }})
		must(t, err)
		formulas, results = append(formulas, node), append(results, Operand{Text: fmt.Sprintf("values[at + %du]", 2+k), Unit: 1})
	}
	var table []float32
	for y := -100; y <= 700; y++ {
		for _, times := range []int{-5, 0, 1, 3, 4099, 8_000_000 / max(y, -y, 1)} {
			for beside := -1; beside <= 1 && y != 0; beside++ {
				table = append(append(table, float32(times*y+beside), float32(y)), make([]float32, len(texts))...)
			}
		}
	}
	device, err := gpu.Open(0)
	must(t, err)
	defer func() { must(t, device.Close()) }()
	buffer, program := device.NewBuffer("values", len(table)), Compile(formulas...)
	gpu.Write(buffer, 0, table)
	variable := func(slot int) Operand { return Operand{Text: fmt.Sprintf("values[at + %du]", slot), Unit: 1, Size: 1} }
	for _, narrow := range []bool{true, false} {
		shader, err := device.Compile("rough", roughShader(t, program.write(variable, results, func(int, float64) bool { return narrow }), columns))
		must(t, err)
		for _, ulps := range []float64{-3, -1, 0, 2} {
			shader.Dispatch(0, len(table)/columns, gpu.Storage("Values", buffer), gpu.Float("ulps", ulps))
			must(t, gpu.Read(buffer, 0, table))
			for row, evaluator := table, program.Evaluator(); len(row) > 0; row = row[columns:] {
				for k, want := range evaluator.At([3]float64{float64(row[0]), float64(row[1])}, 0, nil) {
					if got := float64(row[2+k]); got != want {
						t.Fatalf("%s at %v is %v, want %v (off by %v, in floats: %t)", texts[k], row[:2], got, want, ulps, narrow)
					}
				}
			}
		}
	}
}

func TestSmoothFormulasDoNotPayForExactness(t *testing.T) {
	x, y := Variable(X), Variable(Y)
	code := Compile(If(Apply(OpLess, x, y), Div(x, y), Apply(OpSqrt, x))).PlainGLSL(
		func(int) Operand { return Operand{Text: "v", Unit: 1} }, []Operand{{Text: "result", Unit: 1}})
	if strings.Contains(code, "exact") {
		t.Error(code)
	}
}
