package kinetics

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sdpd/internal/input/formula"
)

// The rates grow with x, so that a row has particles that take one step and others that take many.
func TestARowGivesWhatItsParticlesDoAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for trial := range 32 {
		stiff, predicts, cut, mixed := trial&1 != 0, trial&2 != 0, trial&4 != 0, trial&8 != 0
		rate := map[bool]string{false: "x^4*(A*B - C*t)", true: "A*B - C*t"}[mixed]
		system := systemOf(stiff, parse(t, "-("+rate+")"), parse(t, "-("+rate+")"), parse(t, rate))
		system.Laws = FindLaws([][]float64{{-1, -1, 1}}, []float64{1, 2, 3})
		if cut {
			system.Landmarks = []float64{1.04}
		}
		n := 1 + random.IntN(formula.RowLength)
		row, supply := &formula.Row{Position: make([][3]float64, n), Time: 1, Species: make([]float64, 3*n)}, make([]float64, 3*n)
		for k := range supply {
			row.Position[k%n][0], row.Species[k], supply[k] = 2*random.Float64(), math.Pow(random.Float64(), 3), random.Float64()-0.5
			if mixed {
				row.Species[k], supply[k] = row.Species[k/n*n], supply[k/n*n]
			}
		}
		before := slices.Clone(row.Species)
		if _, _, converged := system.RowSolver().Advance(row, 0.1, supply, predicts); !converged {
			t.Fatalf("trial %d does not converge", trial)
		}
		alone := system.Solver()
		for k := range n {
			c := []float64{before[k], before[n+k], before[2*n+k]}
			alone.advanceAlong(row.Place(k), 1, 0.1, c, []float64{supply[k], supply[n+k], supply[2*n+k]}, predicts)
			near(t, "A + C", row.Species[k]+row.Species[2*n+k], c[0]+c[2], 1e-14)
			for s, want := range c {
				near(t, "a species", row.Species[s*n+k], want, 2e-7*math.Abs(want)+1e-12)
			}
		}
	}
}

func TestARowNamesItsFirstParticleToBlowUp(t *testing.T) {
	row := &formula.Row{Position: make([][3]float64, 3), Species: []float64{1, 1, 1, 0, 1, 1}}
	particle, culprit, converged := systemOf(false, parse(t, "0"), parse(t, "B^2")).RowSolver().Advance(row, 2, make([]float64, 6), false)
	if converged || particle != 1 || culprit != 1 {
		t.Errorf("converged is %v, the particle %d and the culprit %d", converged, particle, culprit)
	}
}
