package sim_test

import (
	"bytes"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
)

const binding = `
domain = { size = [3.2, 3.2], spacing = 0.2 }
species.A = { diffusivity = 1, initial = "1 + 0.5*sin(2*pi*x/3.2)" }
species.site = { on = ["y_min", "post"], initial = "2 + random()" }
species.bound = { on = ["y_min", "post"] }
reactions = [{ equation = "A + site <-> bound", k = 1e5, k_reverse = 2e4 }]
boundary = { y_min = { type = "wall" }, y_max = { type = "wall" } }
solids = [{ name = "post", distance = "min(hypot(x - 0.33, y - 1.77), hypot(x - 3.53, y - 1.77)) - 0.8" }]
time.end = 100
[measure]
free = { integral = "A" }
held = { integral = "bound" }
sites = { integral = "site + bound" }
wall = { flux = "A", through = "y_min" }
post = { flux = "A", through = "post" }
`

// rowAt gives the columns of the surface species and the measures.
func rowAt(t *testing.T, s *sim.Simulation, time float64) map[string]float64 {
	t.Helper()
	enginetest.Check(t, s.AdvanceTo(time))
	row, err := s.TakeRow()
	enginetest.Check(t, err)
	names, columns := s.Model.SeriesColumns(), map[string]float64{}
	for i, name := range names[len(names)-len(row):] {
		columns[name] = row[i]
	}
	return columns
}

func TestSurfaceSpeciesKeepTotalsAndRestartExactly(t *testing.T) {
	for name, overrides := range map[string][]string{
		"at rest, in 3D": {"domain.size=[3.2, 3.2, 1.6]", "species.A.diffusivity=0.1"},
		"with noise":     {"fluid.kT=0.5", "species.A.diffusivity='1 + 0.1*A'"},
		"shifted":        {"fluid={acceleration=[30, 0], sound_speed=20}"},
	} {
		t.Run(name, func(t *testing.T) {
			var held []float64
			enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
				const end = 0.03
				c, rounding := enginetest.Case(t, binding, overrides...), map[string]float64{sim.CPU: 1e-13, sim.GPU: 1e-7}[target.Backend]
				s := enginetest.Start(t, target, c, nil)
				first, half := rowAt(t, s, 0), rowAt(t, s, end/2)
				enginetest.Near(t, "the total of A", (half["free"]+half["held"])/first["free"], 1, rounding)
				enginetest.Near(t, "the total of sites", half["sites"]/first["sites"], 1, rounding)
				enginetest.Near(t, "the flux over the gain", -(half["wall"]+half["post"])*end/2/half["held"], 1, 10*rounding)
				held = append(held, half["held"])

				stored, err := s.Checkpoint()
				enginetest.Check(t, err)
				var file bytes.Buffer
				enginetest.Check(t, stored.Encode(&file))
				stored, err = checkpoint.Decode(file.Bytes())
				enginetest.Check(t, err)
				m, err := target.PrepareStored(c, stored)
				enginetest.Check(t, err)
				resumed, err := target.Resume(m, stored)
				enginetest.Check(t, err)
				if !reflect.DeepEqual(enginetest.Frame(t, s, end), enginetest.Frame(t, resumed, end)) {
					t.Error("the resumed run differs")
				}
				enginetest.Check(t, resumed.Close())
			})
			enginetest.Near(t, "one engine's bound amount over the other's", held[0]/held[len(held)-1], 1, 2e-3)
		})
	}
}

const enzymeWall = `
domain = { size = [1.6, 1.6], spacing = 0.2 }
species = { A = { diffusivity = 2, initial = 1 }, T = { diffusivity = 1, initial = 7 }, P = {}, E = { on = "y_min", initial = 1 } }
reactions = [{ equation = "A -> P", rate = "E*A" }]
boundary = { y_min = { type = "wall", value = { T = 3 } }, y_max = { type = "wall", value = { A = 1 } } }
measure = { taken = { flux = "A", through = "y_min" }, made = { flux = "P", through = "y_min" } }
time.end = 100
`

// At a steady state the rate is (D/L) (1 - C_s), with D/L = 1.25.
func TestTheConcentrationAtTheSurfaceReacts(t *testing.T) {
	for rate, flux := range map[string]float64{
		"E*T/3*1.25*A":      0.625, // with T as the wall fixes it
		"1e12*E*A":          1.25,
		"50*E*A/(1e-5 + A)": 1.25, // which also balances at a false C_s below 0
		"15*E*A^2":          0.9375,
	} {
		t.Run(rate, func(t *testing.T) {
			check := func(t *testing.T, target sim.Target) {
				s := enginetest.Start(t, target, enginetest.Case(t, enzymeWall, "reactions.1.rate="+rate), nil)
				rowAt(t, s, 5)
				row := rowAt(t, s, 6)
				enginetest.Near(t, "the flux", -row["taken"]/1.6, flux, 0.003*flux)
				enginetest.Near(t, "the product's flux", row["made"], -row["taken"], 1e-6)
			}
			if strings.Contains(rate, "1e-5") {
				enginetest.OnBoth(t, check)
			} else {
				check(t, sim.Target{Backend: sim.CPU})
			}
		})
	}
}

func TestSurfaceReactionsHappenWhereTheirSpeciesLive(t *testing.T) {
	const text = `
domain = { size = [1.6, 1.6], spacing = 0.2 }
species = { a = { on = ["y_min", "y_max"], initial = 1 }, b = { on = "y_max", source = "if(0.5 < t < 0.5001, 1e4, 0)" } }
reactions = [{ equation = "a -> b", k = "1 + x" }]
boundary = { y_min = { type = "wall" }, y_max = { type = "wall" } }
measure = { low = { probe = "a", at = [0.7, 0] }, high = { probe = "a", at = [0.7, 1.6] }, both = { mean = "a + b" } }
time.end = 1
`
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		row := rowAt(t, enginetest.Start(t, target, enginetest.Case(t, text), nil), 1)
		for name, want := range map[string]float64{"low": 1, "high": math.Exp(-1.7), "both": 2, "max_a": 1, "min_a": math.Exp(-2.5)} {
			enginetest.Near(t, name, row[name], want, 3e-4)
		}
	})
}

func TestSurfaceReactionsSayWhatIsWrong(t *testing.T) {
	cpu := sim.Target{Backend: sim.CPU}
	s := enginetest.Start(t, cpu, enginetest.Case(t, enzymeWall, "species.E.source=E^2"), nil)
	if err := s.AdvanceTo(2); err == nil || !strings.Contains(err.Error(), "on a surface") {
		t.Errorf("a blow-up gives %v", err)
	}
	for end, warns := range map[float64]bool{0.01: true, 5: false} {
		s = enginetest.Start(t, cpu, enginetest.Case(t, enzymeWall, "reactions.1.rate=1e6*E*A", "time.end="+strconv.FormatFloat(end, 'g', -1, 64)), nil)
		enginetest.Check(t, s.AdvanceTo(end))
		if slices.ContainsFunc(s.Warnings(), func(text string) bool { return strings.Contains(text, "reacting surface") }) != warns {
			t.Errorf("by t = %g the warnings are %q", end, s.Warnings())
		}
	}
}
