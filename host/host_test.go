package host

import (
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
)

func TestFieldsAndMisuse(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s, err := Load("so3", Options{Backend: target.Backend, Set: []string{"domain.size=[2, 2]", "fluid.velocity=[0, 2]", "time.step=0.001"}})
		enginetest.Check(t, err)
		enginetest.Check(t, s.Step(10))
		for name, want := range map[string]float64{"x": 0.3, "y": 0.12, "vx": 0, "vy": 2, "density": 1.00063} {
			values, err := s.Field(name)
			enginetest.Check(t, err)
			enginetest.Near(t, name, values[1], want, 1e-4)
		}
		if _, err := s.Field("z"); err == nil || s.AdvanceTo(0) == nil || s.Step(-1) == nil {
			t.Error("a misuse gives no error")
		}
		enginetest.Check(t, s.Close())
		if s.Close() != nil || s.Step(1) == nil {
			t.Error("closing fails, or a closed simulation steps")
		}
	})
}
