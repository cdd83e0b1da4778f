package chemistry_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/modeltest"
	"sdpd/internal/model/particle"
)

func TestMassActionAndItsLaws(t *testing.T) {
	m, _ := modeltest.Build(t, "species={A={initial=1}, B={initial=2}, C={}}", "reactions=[{equation='2 A + B <-> 3 C', k=5, k_reverse=0.5}]")
	sources, random := formula.Compile(m.Kinetics.Sources...).Evaluator(), rand.New(rand.NewPCG(1, 2))
	for range 50 {
		c := []float64{random.Float64(), random.Float64(), random.Float64()}
		got, rate := sources.At(particle.Vector{}, 0, c), 5*c[0]*c[0]*c[1]-0.5*c[2]*c[2]*c[2]
		for s, count := range []float64{-2, -1, 3} {
			modeltest.Close(t, "a source", got[s], count*rate, 1e-10)
		}
	}
	if len(m.Kinetics.Laws) != 2 {
		t.Errorf("the laws are %v", m.Kinetics.Laws)
	}
}

func TestTheForecastDoesNotDependOnUnits(t *testing.T) {
	for _, unit := range []string{"1e-20", "1", "1e20"} {
		m, _ := modeltest.Build(t, "parameters.u="+unit, "species={A={initial='u', source='-3*A'}, B={source='3*A - 0.1*B'}}")
		u, _ := strconv.ParseFloat(unit, 64)
		modeltest.Close(t, "the fastest rate", m.Reaction, 3, 0.02)
		modeltest.Close(t, "the peak of B", m.Kinetics.Peaks[1], u*math.Pow(30, -0.1/2.9), 0.05)
	}
}

func TestATraceThatBreedsLiesAboveItsFloor(t *testing.T) {
	m, _ := modeltest.Build(t, "species.A={initial=1e-25, source='A*(1 - A)'}")
	if k := m.Kinetics; k.Floors[0] > 1e-25 || k.Peaks[0] < 0.9 {
		t.Errorf("the floor is %g, and the peak %g", k.Floors[0], k.Peaks[0])
	}
}

func TestMoleculesCountCombinations(t *testing.T) {
	m, _ := modeltest.Build(t, "chemistry.molecules=10", "species.A.initial=1", "reactions=[{equation='2 A ->', k=3}]")
	propensity := formula.Compile(m.Network.Events[0].Propensity).Evaluator()
	for n := range 6 {
		modeltest.Close(t, "the propensity", propensity.At(particle.Vector{}, 0, []float64{float64(n) / 10})[0], 3*float64(n*(n-1))/10, 1e-12)
	}
}

// Float32 holds 1 to 6e-8, which is 2% of a remainder of 3e-6.
func TestARuleThatLosesItsDigitsNamesTheCPUEngine(t *testing.T) {
	const model = `<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model>
<listOfCompartments><compartment id="c" size="1"/></listOfCompartments>
<listOfSpecies><species id="bound" compartment="c" initialConcentration="1"/><species id="free" compartment="c"/></listOfSpecies>
<listOfParameters><parameter id="total" value="2"/></listOfParameters>
<listOfRules><assignmentRule variable="free"><math xmlns="http://www.w3.org/1998/Math/MathML">
<apply><minus/><ci>total</ci><ci>bound</ci></apply></math></assignmentRule></listOfRules></model></sbml>`
	path := filepath.Join(t.TempDir(), "model.xml")
	if err := os.WriteFile(path, []byte(model), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		total, source string
		warns         bool
	}{
		{"2", "0", false}, {"2", "-0.1*bound", false}, {"1.000003", "-0.1*bound", false}, {"1", "0", false},
		{"1.000003", "0", true}, {"1.000003", "1e-8", true}, {"2", "1e-7", true},
	} {
		m, _ := modeltest.Build(t, "chemistry.sbml='"+path+"'", "parameters.total="+c.total, "species.bound.source='"+c.source+"'")
		got := strings.Join(m.Warnings, "\n")
		if warned := strings.Contains(got, "the rule for free") && strings.Contains(got, "--backend cpu"); warned != c.warns {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
