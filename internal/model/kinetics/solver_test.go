package kinetics

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sdpd/internal/input/formula"
)

var nowhere [3]float64

// parse reads a formula of t and the species A to F.
func parse(t *testing.T, text string) *formula.Node {
	t.Helper()
	n, err := formula.Parse(text, formula.Scope{Lookup: func(name string) (*formula.Node, error) {
		return formula.Variable(strings.Index("xyztABCDEF", name)), nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func systemOf(stiff bool, sources ...*formula.Node) *System {
	s := NewSystem(sources)
	s.Stiff, s.Tolerance = stiff, 1e-7
	s.Floors, s.Peaks = slices.Repeat([]float64{1e-8}, len(sources)), slices.Repeat([]float64{1}, len(sources))
	return s
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g within %.3g", what, got, want, tolerance)
	}
}

// A' = -2 t A^2 has the solution 1/(1 + t^2).
func TestBothMethodsAreOfThirdOrder(t *testing.T) {
	for _, stiff := range []bool{false, true} {
		s := systemOf(stiff, parse(t, "-2*t*A^2")).Solver()
		miss := func(steps int) float64 {
			c, h := []float64{1}, 2/float64(steps)
			for i := range steps {
				s.step(nowhere, float64(i)*h, h, c)
				s.accept(c)
			}
			return math.Abs(c[0] - 0.2)
		}
		near(t, "the order", math.Log2(miss(200)/miss(400)), 3, 0.1)
	}
}

// The values are those that Hairer and Wanner tabulate.
func TestRobertsonsProblemTakesFewSteps(t *testing.T) {
	system := systemOf(true, parse(t, "1e4*B*C - 0.04*A"), parse(t, "0.04*A - 1e4*B*C - 3e7*B^2"), parse(t, "3e7*B^2"))
	system.Laws = FindLaws([][]float64{{-1, 1, 0}, {0, -1, 1}}, []float64{1, 1e-5, 0.1})
	s, c := system.Solver(), []float64{1, 0, 0}
	s.MaxAttempts = 3000
	if _, converged := s.Advance(nowhere, 0, 40, c); !converged {
		t.Fatal("it does not converge")
	}
	for i, want := range []float64{0.7158271, 9.185535e-6, 0.2841637} {
		near(t, "a species", c[i], want, 1e-6*want)
	}
	near(t, "the total", floats.Sum(c), 1, 1e-14)
}

func TestLinearNetworksFollowTheMatrixExponential(t *testing.T) {
	const n = 6
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 40 {
		stiff, rates := trial%2 == 0, mat.NewDense(n, n, nil)
		sources := slices.Repeat([]*formula.Node{formula.Constant(0)}, n)
		var directions [][]float64
		for range 7 {
			ends, k := random.Perm(n), math.Pow(10, map[bool]float64{false: 2, true: 7}[stiff]*random.Float64()-1)
			from, direction := ends[0], make([]float64, n)
			direction[from], direction[ends[1]] = -1, 1
			for i, count := range direction {
				rates.Set(i, from, rates.At(i, from)+count*k)
				sources[i] = formula.Add(sources[i], formula.Mul(formula.Constant(count*k), formula.Variable(formula.FirstSpecies+from)))
			}
			directions = append(directions, direction)
		}
		c, system := []float64{1, 0, 0.5, 0, 2, 0}, systemOf(stiff, sources...)
		system.Laws = FindLaws(directions, c)
		var flow mat.Dense
		var want mat.VecDense
		flow.Exp(rates)
		want.MulVec(&flow, mat.NewVecDense(n, c))
		if _, converged := system.Solver().Advance(nowhere, 0, 1, c); !converged {
			t.Fatalf("network %d does not converge", trial)
		}
		near(t, "the largest error", floats.Distance(c, want.RawVector().Data, math.Inf(1)), 0, 1e-6)
		near(t, "the total", floats.Sum(c), 3.5, 1e-13)
	}
}

func TestLawsHoldAlongEveryDirection(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		n, directions := 2+random.IntN(7), make([][]float64, 1+random.IntN(7))
		sizes, matrix := make([]float64, n), mat.NewDense(len(directions), n, nil)
		for r := range directions {
			for s := range sizes {
				sizes[s], directions[r] = random.Float64(), append(directions[r], float64(random.IntN(4)-1))
			}
			matrix.SetRow(r, directions[r])
		}
		var svd mat.SVD
		svd.Factorize(matrix, mat.SVDNone)
		laws := FindLaws(directions, sizes)
		near(t, "the number of laws", float64(len(laws)), float64(n-svd.Rank(1e-10)), 0)
		for _, law := range laws {
			for _, direction := range directions {
				change := 0.0
				for _, term := range law.From {
					if change += term.Count * direction[term.Species]; sizes[term.Species] > sizes[law.Species] {
						t.Error("a species takes the rounding of a larger one")
					}
				}
				near(t, "the change by a law", change, direction[law.Species], 1e-9)
			}
		}
	}
}

func TestNoStepCrossesABlowUp(t *testing.T) {
	for _, stiff := range []bool{false, true} {
		s := systemOf(stiff, parse(t, "-A"), parse(t, "B^2")).Solver()
		if culprit, converged := s.Advance(nowhere, 0, 2, []float64{1, 1}); converged || culprit != 1 {
			t.Errorf("converged is %v, and the culprit %d", converged, culprit)
		}
	}
}

func TestAJumpFromNothingIsCrossed(t *testing.T) {
	for _, stiff := range []bool{false, true} {
		system, c := systemOf(stiff, parse(t, "t > 30")), []float64{0}
		system.Floors[0] = 1e-40
		if _, converged := system.Solver().Advance(nowhere, 0, 32, c); !converged {
			t.Error("it does not converge")
		}
		near(t, "A", c[0], 2, 1e-6)
	}
}

func TestOnlyTheSameProblemHasTheSameAnswer(t *testing.T) {
	for text, wants := range map[string][4]float64{"t": {0.5, 0.5, 1.5, 2.5}, "x": {1, 2, 2, 3}} {
		s := systemOf(false, parse(t, text)).Solver()
		for i, call := range []struct{ x, t, c float64 }{{1, 0, 0}, {2, 0, 0}, {2, 1, 0}, {2, 1, 1}} {
			c := []float64{call.c}
			s.Advance([3]float64{call.x}, call.t, 1, c)
			near(t, "the integral of "+text, c[0], wants[i], 1e-12)
		}
	}
}
