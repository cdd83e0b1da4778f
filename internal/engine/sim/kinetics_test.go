package sim_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/model"
)

// wellMixed is the smallest box, run to a time.
func wellMixed(end float64, overrides ...string) []string {
	return append([]string{"domain={size=[0.8, 0.8], spacing=0.2, cutoff=0.4}", fmt.Sprint("time.end=", end)}, overrides...)
}

func logistic(start, time float64) float64 { return 1 / (1 + math.Exp(-time)/start) }

// Each case gives the value of its last species.
func TestKineticsThatStrainFloat32(t *testing.T) {
	hill := func(x float64) float64 { return 1 / (1 + math.Pow(0.5/x, 8)) }
	for _, c := range []struct {
		name, species string
		end, want     float64
	}{
		{"a rate that starts as rounding", "I={initial=1.25, source='0.01*t'}, X={source='0.03*(I/0.05 - 25) - 0.03*X'}", 100,
			0.1 * (1e4 - 200/0.03 + 2*(1-math.Exp(-3))/(0.03*0.03))},
		{"a cascade", "A={source='0.1*(1 - A)'}, B={source='A^8/(0.5^8 + A^8) - B'}, C={source='B^8/(0.5^8 + B^8) - C'}", 200, hill(hill(1))},
		{"a power that overflows", "T={initial=1e-9, source='-T'}, P={source='(1e-9/T)^4/(1 + (1e-9/T)^4)'}", 60, 60 - math.Ln2/4},
		{"an exponential that overflows", "V={source='10'}, P={source='exp(V - 200)/(1 + exp(V - 200))'}", 60, 40},
		{"a ratio of powers that underflow", "A={initial=1, source='-A'}, B={initial=2, source='-B'}, P={source='A^4/(A^4 + B^4)'}", 50, 50.0 / 17},
		{"a fractional power of what dies out", "T={initial=1, source='-T'}, P={source='T^3.3/(0.1 + T^3.3)'}", 200, math.Log(11) / 3.3},
		{"a pulse", "A={source='exp(-(t - 20)^2)'}", 40, math.SqrtPi},
		{"a late and narrow pulse", "A={source='exp(-((t - 777.7)/0.01)^2)'}", 1000, 0.01 * math.SqrtPi},
		{"a short dose", "A={source='if(t > 61.3 and t < 61.31, 5, 0)'}", 100, 0.05},
		{"a trace that grows by 35 orders", "A={initial=1e-35, source='A*(1 - A)', diffusivity=0.01}", 81, logistic(1e-35, 81)},
		{"a trace that is fed", "A={source='1e-25 + A*(1 - A)'}", 58, logistic(1e-25, 58)},
		{"a loop that dips and comes back", "A={initial=1, source='B*t/4 - 3*A'}, B={initial=1, source='A*t/4 - 3*B'}", 24, 1},
	} {
		for _, solver := range []string{"explicit", "stiff"} {
			t.Run(c.name+"/"+solver, func(t *testing.T) {
				enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
					s := enginetest.Open(t, target, wellMixed(c.end, "species={"+c.species+"}", "chemistry.solver="+solver)...)
					species := enginetest.Frame(t, s, c.end).Species
					enginetest.Near(t, "the last species", species[len(species)-1][0], c.want, 5e-4*c.want)
					if strings.Contains(fmt.Sprint(s.Model.Warnings), "float32") {
						t.Errorf("it warns: %v", s.Model.Warnings)
					}
				})
			})
		}
	}
}

func TestWhatNothingMakesStaysAtZero(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Open(t, target, wellMixed(5000, "species={E={initial=1000}, S={initial=300}, ES={}, P={}, EP={}, I={}, EI={}}",
			"reactions=[{equation='E + S <-> ES', k=0.02, k_reverse=1}, {equation='ES -> E + P', k=0.01}, "+
				"{equation='E + P -> EP', k=0}, {equation='E + I <-> EI', k=3, k_reverse=1}]")...)
		for i, want := range map[int]float64{3: 300, 4: 0, 5: 0, 6: 0} {
			enginetest.Near(t, s.Model.Species[i].Name, enginetest.Frame(t, s, 5000).Species[i][0], want, 1e-5*want)
		}
	})
}

func TestTheLimitsOfFloat32NameTheOtherEngine(t *testing.T) {
	deepDip := wellMixed(40, "species.A={initial=1, source='(t - 20)*A'}") // down to e^-200
	cpu := enginetest.Open(t, sim.Target{Backend: sim.CPU}, deepDip...)
	enginetest.Near(t, "A on the CPU engine", enginetest.Frame(t, cpu, 40).Species[0][0], 1, 1e-3)

	target := enginetest.GPU(t)
	m, state, err := target.Prepare(enginetest.Case(t, enginetest.Box, deepDip...))
	enginetest.Check(t, err)
	_, refusal := target.Start(m, state, model.Clock{})
	overflow := enginetest.Open(t, target, wellMixed(150, "species.A={initial=1, source='A'}")...).AdvanceTo(150)
	remainder := enginetest.Open(t, target, wellMixed(100, "species={I={initial=1.25, source='1e-9*t'}, X={source='I/0.05 - 25'}}")...)
	for _, message := range []string{fmt.Sprint(refusal), fmt.Sprint(overflow), fmt.Sprint(remainder.Model.Warnings)} {
		if !strings.Contains(message, "float32") || !strings.Contains(message, "--backend cpu") {
			t.Errorf("got %s", message)
		}
	}
}

// A is held just above B, by less than float32 resolves well.
func TestASlightMovementKeepsItsDigits(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Open(t, target, wellMixed(10, "species={A={initial=1.68, source='1e4*(B - A) + 0.01*t'}, B.initial=1.68}")...)
		for _, time := range []float64{3, 7, 10} {
			enginetest.Near(t, "the movement", enginetest.Frame(t, s, time).Species[0][0]-1.68, 1e-6*(time-1e-4), 2e-9)
		}
	})
}

// The species that is largest at first dwindles in a fast equilibrium.
func TestALawDoesNotHoldTheStepsDown(t *testing.T) {
	s := enginetest.Open(t, sim.Target{Backend: sim.CPU}, wellMixed(100, "species={ATP.initial=0.01, ADP.initial=0.2, AMP.initial=4}",
		"reactions=[{equation='ATP + AMP <-> 2 ADP', k=1e6, k_reverse=1e6}, {equation='ADP -> ATP', k=1}, {equation='ATP -> ADP', k=0.1}]")...)
	solver, steps := s.Model.Kinetics.Solver(), 0
	solver.MaxAttempts, solver.Visit = 20_000, func(float64, []float64) { steps++ }
	c := []float64{0.01, 0.2, 4}
	if _, converged := solver.Advance([3]float64{}, 0, 100, c); !converged {
		t.Fatalf("%d steps are not enough", steps)
	}
	enginetest.Near(t, "ATP", c[0], 4.21/1.11, 1e-5)
}
