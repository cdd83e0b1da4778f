package checkpoint

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

func sample(dim, species int, value func() float64) *Checkpoint {
	c := &Checkpoint{
		Header: Header{Dim: dim, Sites: [3]int{2, 2, dim - 1}, Spacing: 0.5, FluidParticles: 3, Species: slices.Repeat([]string{"A"}, species)},
		State:  particle.NewState(4*(dim-1), species),
	}
	c.Course = model.Course{Scheme: "sdpd", SoundSpeed: 50, Seed: 1<<53 - 1, Cautions: []casefile.Caution{{Kind: "hole", Text: "a hole"}}}
	if c.Shifting = species%2 == 1; c.Shifting {
		c.State.AddShifting()
	}
	_ = c.eachParticle(func(floats [][]float64, laps []int32) error {
		for _, list := range floats[1:] {
			for k := range list {
				list[k] = value()
			}
		}
		floats[0][1], laps[0] = 0.3, -2
		return nil
	})
	return c
}

func encoded(c *Checkpoint) []byte {
	var data bytes.Buffer
	_ = c.Encode(&data) // into memory
	return data.Bytes()
}

func TestRoundTrip(t *testing.T) {
	t.Setenv("RAPID_SEED", "1")
	rapid.Check(t, func(t *rapid.T) {
		c := sample(rapid.IntRange(2, 3).Draw(t, "dim"), rapid.IntRange(0, 5).Draw(t, "species"), func() float64 { return rapid.Float64().Draw(t, "value") })
		c.Clock.Time = rapid.Float64Min(0).Draw(t, "time")
		if again, err := Decode(encoded(c)); err != nil || !reflect.DeepEqual(c, again) {
			t.Fatalf("got %+v, error %v", again, err)
		}
	})
}

func TestAnyDamageIsReported(t *testing.T) {
	data := encoded(sample(2, 1, func() float64 { return 1 }))
	for i := range data {
		flipped := slices.Clone(data)
		flipped[i] ^= 2
		for _, bad := range [][]byte{data[:i], flipped} {
			if _, err := Decode(bad); err == nil || !strings.Contains(err.Error(), "damaged") {
				t.Fatalf("byte %d: got %v", i, err)
			}
		}
	}
	data[len(magic)]++
	if _, err := Decode(data); err == nil || !strings.Contains(err.Error(), "newer") {
		t.Errorf("got %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(encoded(sample(2, 1, func() float64 { return 1 })))
	f.Fuzz(func(t *testing.T, data []byte) {
		if c, err := Decode(data); err == nil && len(c.State.Position) < c.FluidParticles {
			t.Errorf("got %+v", c.Header)
		}
	})
}
