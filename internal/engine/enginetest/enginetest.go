// Package enginetest helps tests to run on both engines.
package enginetest

import (
	"os"
	"testing"

	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// Check ends a test at an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// GPU fails a test that finds no OpenGL, unless SDPD_SKIP_GPU=1. It turns on the
// driver's debug output, poisoned buffers and guard words.
func GPU(t testing.TB) sim.Target {
	t.Helper()
	if os.Getenv("SDPD_SKIP_GPU") == "1" {
		t.Skip("SDPD_SKIP_GPU is set")
	}
	Check(t, os.Setenv("SDPD_GL_DEBUG", "1")) //nolint:usetesting // it holds for all tests, parallel ones too
	target, err := sim.Choose(sim.GPU, 0)
	Check(t, err)
	return target
}

// OnBoth runs a test on each engine.
func OnBoth(t *testing.T, test func(*testing.T, sim.Target)) {
	t.Helper()
	t.Run(sim.GPU, func(t *testing.T) { test(t, GPU(t)) })
	t.Run(sim.CPU, func(t *testing.T) { test(t, sim.Target{Backend: sim.CPU}) })
}

// Box is a small periodic box of the paper's fluid, to which overrides add.
const Box = "domain = { size = [3.2, 3.2], spacing = 0.2 }\ntime.end = 100\n"

// Case parses a case.
func Case(t testing.TB, text string, overrides ...string) *casefile.Case {
	t.Helper()
	c, err := casefile.Parse("test.toml", []byte(text), overrides)
	Check(t, err)
	return c
}

// Start opens a case, after edit has changed its starting state, until the test ends.
func Start(t testing.TB, target sim.Target, c *casefile.Case, edit func(*particle.State)) *sim.Simulation {
	t.Helper()
	m, source, err := target.Prepare(c)
	Check(t, err)
	if edit != nil {
		state, err := particle.Collect(source, m.Particles)
		Check(t, err)
		edit(state)
		source = state.Source()
	}
	s, err := target.Start(m, source, model.Clock{})
	Check(t, err)
	t.Cleanup(func() { Check(t, s.Close()) })
	return s
}

// Open starts Box with overrides.
func Open(t testing.TB, target sim.Target, overrides ...string) *sim.Simulation {
	t.Helper()
	return Start(t, target, Case(t, Box, overrides...), nil)
}

// Frame advances to a time, and reads the particles.
func Frame(t testing.TB, s *sim.Simulation, time float64) *particle.Frame {
	t.Helper()
	Check(t, s.AdvanceTo(time))
	f, err := s.Frame()
	Check(t, err)
	return f
}

// Statistics advances to a time, and summarises the particles.
func Statistics(t testing.TB, s *sim.Simulation, time float64) particle.Statistics {
	t.Helper()
	Check(t, s.AdvanceTo(time))
	now, err := s.Statistics()
	Check(t, err)
	return now
}

// Near fails a test if a value is further from what is wanted than the tolerance.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(got-want <= tolerance && want-got <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g within %.3g", what, got, want, tolerance)
	}
}
