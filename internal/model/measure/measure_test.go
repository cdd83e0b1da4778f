package measure_test

import (
	"strings"
	"testing"

	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/measure"
	"sdpd/internal/model/modeltest"
)

func TestBadMeasuresNameTheirCause(t *testing.T) {
	const text = `
domain = { size = [8, 8], spacing = 0.2 }
species.C = {}
boundary = { x_min.type = "inlet", x_max.type = "outlet" }
solids = [{ name = "post", distance = "hypot(x - 4, y - 4) - 1" }, { distance = "y - 1" }]
time.end = 1
`
	for override, want := range map[string]string{
		"measure.a=vx":                                 "must say what to measure",
		"measure.a={average='vx'}":                     "exactly one of mean",
		"measure.a={min='vx', max='vx'}":               "exactly one of mean",
		"measure.a.mean=vz":                            "a 2D case has no vz",
		"measure.a.mean=presure":                       "did you mean pressure",
		"fluid.acceleration=[vx, 0]":                   "unknown name",
		"measure.a={probe='C'}":                        "at: is missing",
		"measure.a={probe='C', at=[1, 9]}":             "outside the box",
		"measure.a={probe='C', at=[4, 4.5]}":           "inside a solid",
		"measure.a={probe='C', at=[1, 2], where=1}":    "where: unknown key",
		"measure.a.force=posts":                        "did you mean post",
		"measure.a.force=''":                           "has no face, named solid or body",
		"measure.a.force=y_min":                        "has no [boundary.y_min]",
		"measure.a.force=X_min":                        "is an inlet",
		"measure.a={flux='D', through='post'}":         "has no species",
		"measure.a={profile='C', along='z'}":           "the choices are x, y",
		"measure.a={profile='C', along='x', bins=0}":   "whole number from 1",
		"measure.x={profile='C', along='x'}":           "first column",
		"measure.mean_C.mean=C":                        "has a column mean_C",
		"measure.momentum.force=post":                  "has a column momentum_x",
		"measure={'../a'={profile='C', along='x'}}":    "only letters",
		"solids.2.name=post":                           "is taken",
		"solids.2.name=y_max":                          "is a face of the box",
		"measure={a.force='post', a_y.integral='1'}":   "has a column a_y",
		"measure={a={torque='post', about=[1, 2, 3]}}": "2 components",
	} {
		c, err := casefile.Parse("test.toml", []byte(text), []string{override})
		if err == nil {
			_, _, err = model.New(c, nil)
		}
		if !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", override, err, want)
		}
	}
}

// With a unit of force at its centre, a solid's torque tells where that is taken to be.
func TestASolidAcrossAPeriodicEdgeCountsAsWhole(t *testing.T) {
	for _, c := range []struct {
		distance, about string
		arm             float64
	}{
		{"hypot(x - 7, y - 4) - 1", "[0, 4]", 7},
		{"hypot(min(abs(x - 0.4), abs(x - 8.4)), y - 4) - 1", "[0, 4]", 0.4},
		{"hypot(min(abs(x - 0.4), abs(x - 8.4)), y - 4) - 1", "[7, 4]", 1.4},
		{"abs(y - 4) - 1", "[1, 4]", 3},
	} {
		m, _ := modeltest.Build(t, "solids=[{name='s', distance='"+c.distance+"'}]", "measure.a={torque='s', about="+c.about+"}")
		tallies := measure.NewTallies(m.Lanes())
		tallies[measure.ImpulseLanes+1].SetInt64(2)
		modeltest.Close(t, c.distance, m.Row(measure.Ledger{Tallies: tallies}, 2, nil)[0], c.arm, 1e-12)
	}
}
