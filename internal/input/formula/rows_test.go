package formula

import (
	"math"
	"math/rand/v2"
	"testing"
)

// randomFormulas share their parts, and are rich in what a blend takes.
func randomFormulas(random *rand.Rand, species int) []*Node {
	var nodes []*Node
	for slot := range FirstSpecies + species {
		nodes = append(nodes, Variable(slot))
	}
	pick := func() *Node {
		if random.IntN(3) == 0 {
			return Constant([]float64{0, 1, -1, 0.3, -2.5, 7, math.Inf(1), math.NaN()}[random.IntN(6+random.IntN(3))])
		}
		return nodes[len(nodes)-1-random.IntN(1+random.IntN(len(nodes)))]
	}
	for range random.IntN(25) {
		op := []Op{OpAdd, OpSub, OpMul, OpMin, OpMax, OpNeg, OpAdd + Op(random.IntN(int(OpErf-OpAdd)+1))}[random.IntN(7)]
		args := []*Node{pick(), pick(), pick()}
		switch {
		case op == OpNeg || op >= OpAbs && op != OpMod && op != OpAtan2 && op != OpHypot:
			args = args[:1]
		case op != OpIf:
			args = args[:2]
		}
		nodes = append(nodes, Apply(op, args...))
	}
	return []*Node{nodes[len(nodes)-1], pick(), pick(), pick()}
}

func TestRowsGiveExactlyWhatSingleParticlesDo(t *testing.T) {
	const species = 2
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		formulas := randomFormulas(random, species)
		program := Compile(formulas...)
		rows, single := program.RowEvaluator(), program.Evaluator()
		for _, n := range []int{3, 1 + random.IntN(RowLength), 1} {
			row := &Row{Position: make([][3]float64, n), Origin: [3]float64{1, -2, 3}, Time: random.Float64(), Species: make([]float64, species*n)}
			for k := range row.Species {
				row.Species[k], row.Position[k%n][k%3] = random.NormFloat64(), random.NormFloat64()
			}
			results := make([]float64, len(formulas)*n)
			rows.Over(row, results)
			for k := range n {
				for f, want := range single.At(row.Place(k), row.Time, []float64{row.Species[k], row.Species[n+k]}) {
					if got := results[f*n+k]; got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
						t.Fatalf("%s is %v, want %v", formulas[f].Canonical(), got, want)
					}
				}
			}
		}
	}
}
