// Package modeltest helps the layers of the model to test themselves with no engine.
package modeltest

import (
	"math"
	"testing"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// Build makes the model of a small periodic box of the paper's fluid, with overrides.
func Build(t testing.TB, overrides ...string) (*model.Model, *particle.State) {
	t.Helper()
	c, err := casefile.Parse("test.toml", []byte("domain = { size = [8, 8], spacing = 0.2 }\ntime.end = 100\n"), overrides)
	if err != nil {
		t.Fatal(err)
	}
	m, source, err := model.New(c, nil)
	if err != nil {
		t.Fatal(err)
	}
	state, err := particle.Collect(source, m.Particles)
	if err != nil {
		t.Fatal(err)
	}
	return m, state
}

// Close fails a test unless a value is within a share of what is wanted.
func Close(t testing.TB, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %.10g, want %.10g within %.3g of it", what, got, want, share)
	}
}

// The faces of a channel along x, and of a closed box.
const (
	Channel = "boundary={y_min={type='wall'}, y_max={type='wall'}}"
	Closed  = "boundary={x_min={type='wall'}, x_max={type='wall'}, y_min={type='wall'}, y_max={type='wall'}}"
)
