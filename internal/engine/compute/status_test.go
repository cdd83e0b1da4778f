package compute_test

import (
	"reflect"
	"slices"
	"testing"

	"sdpd/internal/base/gltrace"
	"sdpd/internal/engine/enginetest"
	"sdpd/internal/model/particle"
)

// oscillator needs many passes in a step.
var oscillator = []string{
	"species.A={diffusivity=1e-4, initial='1 + x/10', source='60*B'}", "species.B.source='-60*A'",
	"chemistry.solver=explicit", "time.step=2", "domain.cutoff=0.5", "output={every=100, series_every=100}",
}

// llvmpipe forgives both faults, so they are looked for in the GL calls.
func TestTheDeviceIsNeverLeftIdleInALeg(t *testing.T) {
	for name, overrides := range map[string][]string{
		"thermal":   {"fluid.kT=1", "species.A={diffusivity=1, initial='x'}"},
		"stiff":     {"species={A={diffusivity=0.1, initial='x'}, B={}}", "reactions=[{equation='A <-> B', k=1e6, k_reverse=1e6}]", "domain.cutoff=0.5"},
		"molecules": {"species={A={diffusivity=0.1, initial=9}, B={}}", "reactions=[{equation='A <-> B', k=1, k_reverse=1}]", "chemistry.molecules=10"},
		"passes":    oscillator,
		"measured": {
			"fluid.velocity=['sin(pi*y/2)', 0]", "species.A={diffusivity=0.1, initial='x'}", "boundary={y_min={type='wall', value={A=1}}, y_max={type='wall'}}",
			"measure={drag={force='y_min'}, taken={flux='A', through='y_min'}}",
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := enginetest.Open(t, enginetest.GPU(t), overrides...)
			enginetest.Check(t, s.Step(8)) // which compiles, and learns how many passes it takes
			trace, legs := gltrace.Start(nil), 0
			defer trace.Stop()
			for last := s.Clock.Step + 32; s.Clock.Step < last; legs++ {
				enginetest.Check(t, s.PlanSteps(last-s.Clock.Step))
				for s.Clock.InLeg() {
					enginetest.Check(t, s.Continue())
				}
			}
			enginetest.Frame(t, s, s.Clock.Time)
			calls := trace.Stop()
			if drains := gltrace.Drains(calls); drains > legs+1 || legs > 5 {
				t.Errorf("the device ran dry %d times in %d legs and a frame", drains, legs)
			}
			calls = slices.DeleteFunc(calls, func(c gltrace.Call) bool { return c.Kind != gltrace.Read })
			if len(calls) == 0 || slices.ContainsFunc(calls, func(c gltrace.Call) bool { return c.Name != gltrace.Staging }) {
				t.Errorf("the reads are %v", calls)
			}
		})
	}
}

func TestTheGuessOfPassesChangesNoBit(t *testing.T) {
	var frames []*particle.Frame
	for _, extra := range []uint32{0, 200} {
		s := enginetest.Open(t, enginetest.GPU(t), oscillator...)
		s.Compute().GuessPasses(extra)
		trace := gltrace.Start(nil)
		enginetest.Check(t, s.Step(5))
		if stalled := gltrace.Drains(trace.Stop()) > 1; stalled != (extra == 0) {
			t.Errorf("with %d more passes, stalled is %t", extra, stalled)
		}
		frames = append(frames, enginetest.Frame(t, s, s.Clock.Time))
	}
	if !reflect.DeepEqual(frames[0], frames[1]) {
		t.Error("the results differ")
	}
}
