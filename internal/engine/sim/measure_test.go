package sim_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model/particle"
)

// row advances to a time, and takes the measures' row there.
func row(t *testing.T, s *sim.Simulation, time float64) map[string]float64 {
	t.Helper()
	enginetest.Check(t, s.AdvanceTo(time))
	values, err := s.TakeRow()
	enginetest.Check(t, err)
	names, named := s.Model.SeriesColumns(), map[string]float64{}
	for k, name := range names[len(names)-len(values):] {
		named[name] = values[k]
	}
	return named
}

func rounding(target sim.Target) float64 {
	if target.Backend == sim.GPU {
		return 2e-6
	}
	return 1e-12
}

func TestReadingsAreThoseOfTheFrame(t *testing.T) {
	const text = `
domain = { size = [3.2, 3.2], origin = [1, -1], spacing = 0.2 }
parameters.density = 2
fluid = { kT = 0.1, velocity = [1, 0], background_pressure = 3 }
species.C.initial = "x*y"
boundary = { y_min.type = "wall", y_max.type = "wall" }
solids = [{ distance = "hypot(x - 2.6, y - 0.8) - 0.7" }]
time.end = 1
[measure]
mean = { mean = "density*C*vy + speed*t", where = "x < 3" }
integral = { integral = "density*C*vy + speed*t", where = "x < 3" }
min = { min = "density*C*vy + speed*t", where = "x < 3" }
max = { max = "density*C*vy + speed*t", where = "x < 3" }
pressure = { mean = "pressure" }
nowhere = { max = "1", where = "x > 9" }
undefined = { min = "log(y)" }
on_wall = { probe = "1 + x*y - 2*y^2", at = [2, -1] }
on_solid = { probe = "1 + x*y - 2*y^2", at = [1.9, 0.8] }
`
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Start(t, target, enginetest.Case(t, text), nil)
		got, f := row(t, s, 0.05), enginetest.Frame(t, s, 0.05)
		var values, pressures particle.Moments
		for i, v := range f.Velocity {
			if pressures.Add(s.Model.Pressure(f.Density[i])); f.Position[i][0] < 3 {
				values.Add(2*f.Species[0][i]*v[1] + math.Hypot(v[0], v[1])*0.05)
			}
		}
		for name, want := range map[string]float64{"mean": values.Mean, "integral": values.Mean * values.Count * 0.04, "min": values.Min, "max": values.Max} {
			enginetest.Near(t, name, got[name], want, 10*rounding(target))
		}
		enginetest.Near(t, "the pressure", got["pressure"], pressures.Mean, 100*rounding(target))
		enginetest.Near(t, "a probe on a wall", got["on_wall"], -3, 1e-3)
		enginetest.Near(t, "a probe on a solid", got["on_solid"], 1.24, 1e-3)
		if !math.IsNaN(got["nowhere"]) || !math.IsNaN(got["undefined"]) {
			t.Errorf("got %v", got)
		}
	})
}

// The cube of C is beyond float32, and the bins do not fit the lattice.
func TestReadingsAtRestInSIUnits(t *testing.T) {
	const text = `
domain = { size = [1e-6, 8e-7, 2e-6], spacing = 1e-7 }
fluid = { density = 1000, viscosity = 1e-3, background_pressure = 1e5 }
species.C.initial = "1e20*(1 + z/1e-6)"
boundary = { z_min.type = "wall", z_max.type = "wall" }
time.end = 3
[measure]
top = { max = "C^3" }
mass = { integral = "density" }
at_edge = { probe = "C", at = [0, 3e-7, 1.234e-6] }
lid = { force = "z_max" }
tilt = { torque = "z_max", about = [0, 0, 0] }
layers = { profile = "C*t", along = "z", bins = 8, from = 1 }
`
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := enginetest.Start(t, target, enginetest.Case(t, text), nil)
		got := row(t, s, 0)
		for name, want := range map[string]float64{
			"top": 2.95e20 * 2.95e20 * 2.95e20, "mass": s.Model.RestDensity() * 1.6e-18, "at_edge": 2.234e20, "lid_z": 8e-8, "tilt_x": 8e-8 * 4e-7, "tilt_y": -8e-8 * 5e-7,
		} {
			enginetest.Near(t, name, got[name]/want, 1, 1e-6)
		}
		for _, time := range []float64{1, 2, 2, 3} {
			row(t, s, time)
		}
		p := s.Model.Profiles(s.Clock.Ledger)[0]
		for bin := range 8 {
			z := (float64(bin) + 0.5) * 2.5e-7
			enginetest.Near(t, "a bin's centre", p.Centres[bin]/z, 1, 1e-12)
			enginetest.Near(t, "its mean", p.Means[bin]/2e20, 1+z/1e-6, 0.0051) // a twentieth of a spacing
		}
	})
}

// halfStepMomentum is what the next drift moves with, so it has felt each force in full.
func halfStepMomentum(t *testing.T, s *sim.Simulation, axis int) (sum float64) {
	t.Helper()
	state, err := s.State()
	enginetest.Check(t, err)
	for i := range s.Model.FluidParticles {
		sum += s.Model.Mass * (state.Velocity[i][axis] + s.Model.Time.Step/2*state.Acceleration[i][axis])
	}
	return sum
}

// gaugeAll measures every surface that is there, as m0, m1 and so on.
func gaugeAll(t *testing.T, text, format string, overrides []string) (*casefile.Case, []string) {
	t.Helper()
	var names []string
	for i, surface := range enginetest.Case(t, text, overrides...).SurfaceNames() {
		if surface != "" {
			names, overrides = append(names, fmt.Sprint("m", i)), append(slices.Clip(overrides), fmt.Sprintf("measure.m%d="+format, i, surface))
		}
	}
	return enginetest.Case(t, text, overrides...), names
}

// Hot particles rebound. One solid stands on a wall, and one lies across the periodic edge.
const obstacles = `
domain = { size = [4, 3.2], spacing = 0.2 }
fluid = { kT = 5, acceleration = [3, -2] }
boundary = { y_min.type = "wall", y_max = { type = "wall", velocity = [1, 0] } }
solids = [{ name = "bump", distance = "hypot(x - 2, y) - 0.9" }, { name = "post", distance = "hypot(min(x, 4 - x), y - 1.9) - 0.7", velocity = [0, 1] }]
time = { end = 1, step = 0.0005 }
`

func TestForcesAreTheMomentumThatTheFluidLoses(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		for _, overrides := range [][]string{
			nil,
			{"fluid={velocity=['sin(2*y)', 'cos(pi*x/2)'], bulk_viscosity=2}", "time.step=0.0002"},
			{"domain.size=[1.6, 1.6, 1.6]", "solids=[]", "fluid={kT=0.2, bulk_viscosity=2}", "boundary.y_max={type='wall'}", "boundary.x_min.type=wall", "boundary.x_max.type=wall"},
		} {
			c, names := gaugeAll(t, obstacles, "{force='%s'}", overrides)
			s := enginetest.Start(t, target, c, nil)
			row(t, s, 0.001)
			before := []float64{halfStepMomentum(t, s, 0), halfStepMomentum(t, s, 1)}
			span := float64(140-40*c.Domain.Dim) * c.Time.Step
			forces := row(t, s, 0.001+span)
			for a, axis := range []string{"_x", "_y"} {
				sum, size := 0.0, 0.0
				for _, name := range names {
					sum, size = sum+forces[name+axis], size+math.Abs(forces[name+axis])
				}
				drive := c.Fluid.Acceleration[a].Value * s.Model.Mass * float64(s.Model.FluidParticles)
				enginetest.Near(t, fmt.Sprint(overrides, axis), sum, drive-(halfStepMomentum(t, s, a)-before[a])/span, 10*rounding(target)*size)
			}
		}
	})
}

// Both solids hold A, and a particle at rest touches the post.
const reactor = `
domain = { size = [4.8, 3.2], spacing = 0.2 }
species.B = { diffusivity = "0.3 + 0.1*A", initial = "x/4" }
species.A = { diffusivity = 0.5, initial = "1 + sin(3*x*y)", source = 0.25, cross_diffusivity.B = 0.1 }
boundary.x_min = { type = "inlet", value = { A = 2, B = 1 } }
boundary.x_max = { type = "outlet" }
boundary.y_min = { type = "wall", value = { A = "1 + x*cos(9*t)", B = 0 } }
boundary.y_max = { type = "wall", flux = { A = "1 - 2*A" } }
solids = [{ name = "bump", distance = "hypot(x - 1.2, y) - 0.8", value.A = 0 }, { name = "post", distance = "hypot(x - 3.1, y - 2.1) - 0.78", value.A = 3, flux.B = "-B" }]
time.end = 1
`

func TestFluxesAndSourcesAreTheChangeOfTheTotal(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		for _, overrides := range [][]string{
			nil,
			{"fluid={velocity=[2, 0], viscosity=0.3, sound_speed=30}"},
			{"fluid={velocity=[1, 0], kT=1}", "species.A={diffusivity=0.5, initial=1}", "chemistry.molecules=20", "solids.2={name='post', distance='hypot(x - 3.1, y - 2.1) - 0.78', flux.A=-2}"},
		} {
			c, names := gaugeAll(t, reactor, "{flux='A', through='%s'}", append(overrides, "measure.total.integral=A"))
			s := enginetest.Start(t, target, c, nil)
			before, after := row(t, s, 0), row(t, s, 0.1)
			gain := c.Species[1].Source.Value * s.Model.Volume * float64(s.Model.FluidParticles)
			for _, name := range names {
				gain += after[name]
			}
			enginetest.Near(t, fmt.Sprint(overrides), before["total"]+0.1*gain, after["total"], rounding(target)*after["total"])
			t.Log(after)
		}
	})
}

func TestTheEnginesShareOutForcesAndFluxesAlike(t *testing.T) {
	measures := []string{"fluid={velocity=[2, 0], viscosity=0.3, sound_speed=30, acceleration=[1, -3]}", "time.step=0.001"}
	for _, surface := range []string{"y_min", "y_max", "bump", "post"} {
		measures = append(measures, fmt.Sprintf("measure.f%s.force=%[1]s", surface), fmt.Sprintf("measure.t%s={torque='%[1]s', about=[1, 2]}", surface))
	}
	c, _ := gaugeAll(t, reactor, "{flux='B', through='%s'}", measures)
	want := row(t, enginetest.Start(t, sim.Target{Backend: sim.CPU}, c, nil), 0.06)
	for name, value := range row(t, enginetest.Start(t, enginetest.GPU(t), c, nil), 0.06) {
		enginetest.Near(t, name, value, want[name], 1e-3*max(math.Abs(want[name]), 0.1))
	}
}
