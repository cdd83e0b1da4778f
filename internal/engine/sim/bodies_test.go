package sim_test

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/model/bodies"
	"sdpd/internal/model/particle"
)

// A heavy bead falls on the floor beside a neutral one, and a paddle that gives off a species is driven across the periodic edge.
const tank = `
domain = { size = [7.2, 4.4], spacing = 0.2 }
fluid = { viscosity = 0.3, sound_speed = 15, acceleration = [0, -1] }
boundary = { y_min.type = "wall", y_max.type = "wall" }
species.C.diffusivity = 0.3
bodies = [
	{ name = "heavy", distance = "hypot(x, y) - 0.8", positions = [[4, 1.05]], density = 20, start_velocity = [0, -0.5] },
	{ name = "paddle", distance = "hypot(x, y/0.6) - 1", positions = [[7.1, 2.4]], velocity = ["0.5*t", 0], spin = "2*t", flux = { C = 1 }, slip = { C = 0.1 } },
]
measure = { given = { flux = "C", through = "paddle" }, total.integral = "C", lift.force = "heavy" }
time.end = 1
`

func stateOfBodies(t *testing.T, s *sim.Simulation) []particle.Body {
	t.Helper()
	state, err := s.Bodies()
	enginetest.Check(t, err)
	return state
}

func encoded(t *testing.T, s *sim.Simulation) []byte {
	t.Helper()
	stored, err := s.Checkpoint()
	enginetest.Check(t, err)
	var data bytes.Buffer
	stored.Output.Seconds = 0
	enginetest.Check(t, stored.Encode(&data))
	return data.Bytes()
}

func TestBodiesInATank(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Start(t, target, enginetest.Case(t, tank), nil)
		for time := 0.1; time < 0.85; time += 0.1 {
			f := enginetest.Frame(t, s, time)
			x, y := f.Bodies[0].Position[0], f.Bodies[0].Position[1]
			for _, p := range f.Position {
				if math.Hypot(p[0]-x, p[1]-y) < 0.8 || y < 0.8 {
					t.Fatalf("at t = %g the bead at %g, %g has fluid inside, or is in the floor", time, x, y)
				}
			}
		}
		stored, err := checkpoint.Decode(encoded(t, s))
		enginetest.Check(t, err)
		resumed, err := target.Resume(s.Model, stored)
		enginetest.Check(t, err)
		defer func() { enginetest.Check(t, resumed.Close()) }()
		enginetest.Check(t, s.AdvanceTo(1))
		if enginetest.Check(t, resumed.AdvanceTo(1)); !bytes.Equal(encoded(t, s), encoded(t, resumed)) {
			t.Error("the resumed run differs")
		}

		paddle := &stateOfBodies(t, s)[1]
		x, _ := s.Model.Rigid.Origin(1, paddle)
		enginetest.Near(t, "the paddle's x", x[0], 7.35, 1e-5)
		enginetest.Near(t, "its angle", bodies.Angle(paddle), 1, 1e-5)
		row, err := s.TakeRow()
		enginetest.Check(t, err)
		const perimeter = 5.1054
		enginetest.Near(t, "its flux", row[0], perimeter, 0.03*perimeter)
		enginetest.Near(t, "the species' total", row[1], row[0], 0.01*perimeter)
	})
}

func TestANeutralBodyFloatsUnderItsOwnWeight(t *testing.T) {
	c := enginetest.Case(t, tank, `bodies=[{name = "heavy", distance = "hypot(x, y) - 1", positions = [[4.1, 2.1]]}]`, "species={}", "measure={lift.force = 'heavy'}")
	s := enginetest.Start(t, sim.Target{Backend: sim.CPU}, c, nil)
	enginetest.Check(t, s.AdvanceTo(1))
	row, err := s.TakeRow()
	enginetest.Check(t, err)
	enginetest.Near(t, "the buoyancy", row[1], math.Pi, 0.003)
	enginetest.Near(t, "the height", stateOfBodies(t, s)[0].Position[1], 2.1, 1e-3)
}

// A disc that turns in a fluid of viscosity eta(r) feels a torque of 2 pi Omega / the integral of dr/(eta r^3).
func TestATurningBodyFeelsTheViscosityRoundIt(t *testing.T) {
	const rotor = `
domain = { size = [6.4, 6.4], origin = [-3.2, -3.2], spacing = 0.2 }
fluid = { viscosity = "if(hypot(x, y) < 2.2, 1, 3)", sound_speed = 5 }
solids = [{ distance = "2.8 - hypot(x, y)" }]
bodies = [{ distance = "hypot(x, y) - 1.2", positions = [[0, 0]], velocity = [0, 0], spin = 0.05 }]
measure.drag = { torque = "body1", about = [0, 0] }
time.end = 2
`
	resistance := (1/(1.2*1.2)-1/(2.2*2.2))/2 + (1/(2.2*2.2)-1/(2.8*2.8))/6
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Start(t, target, enginetest.Case(t, rotor), nil)
		var row []float64
		for _, time := range []float64{0.6, 0.7} {
			enginetest.Check(t, s.AdvanceTo(time))
			var err error
			row, err = s.TakeRow()
			enginetest.Check(t, err)
		}
		want := -2 * math.Pi * 0.05 / resistance
		enginetest.Near(t, "the torque", row[0], want, -0.08*want) // the layers are only 5 and 3 spacings thick
	})
}

func TestAGivenMotionIntoAWallFails(t *testing.T) {
	c := enginetest.Case(t, tank, `bodies=[{name = "ram", distance = "hypot(x, y) - 1", positions = [[4, 1.2]], velocity = [0, -1]}]`, "species={}", "measure={}")
	if err := enginetest.Start(t, sim.Target{Backend: sim.CPU}, c, nil).AdvanceTo(1); err == nil || !strings.Contains(err.Error(), "ram (bodies[1]) has been pressed into") {
		t.Errorf("got %v", err)
	}
}

func TestTheEnginesAgreeOnBodies(t *testing.T) {
	const tumbling = `
domain = { size = [4.4, 2.8, 2.4], spacing = 0.2 }
fluid = { viscosity = 0.3, sound_speed = 15, kT = 0.0005 }
species.C = { diffusivity = 0.3, initial = "x" }
solids = [{ distance = "abs(y - 2.4) - 0.4" }]
bodies = [
	{ distance = "sqrt(((x - 0.1)/0.75)^2 + (y/0.6)^2 + (z/0.5)^2) - 1", positions = [[1, 0.75, 0.1]], angles = [[0.3, 0, 0]], density = 5, start_velocity = [1, -1, 0], start_spin = [2, 1, 1], slip = { C = 0.3 } },
	{ distance = "sqrt(x^2 + y^2 + z^2) - 0.6", positions = [[2.57, 0.75, 0.1]], torque = [0, "x", 0], value = { C = "1 + z" } },
]
time.end = 1
`
	for _, text := range []string{tank, tumbling, strings.Replace(tank, "viscosity = 0.3", `viscosity = "0.1 + 0.05*y + C"`, 1)} {
		differences, err := sim.Compare(enginetest.Case(t, text), enginetest.GPU(t), 20)
		enginetest.Check(t, err)
		for _, d := range differences {
			enginetest.Near(t, "the difference in "+d.Field, d.Relative(), 0, sim.Agreement)
		}
	}
}
