package checkpoint

import (
	"bytes"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

func sample(dim, species, side int, moving bool, value func() float64) (*Checkpoint, *particle.State) {
	c := &Checkpoint{Header: Header{
		Dim: dim, Sites: [3]int{side, side, dim - 1}, Spacing: 0.5, FluidParticles: 3, Species: slices.Repeat([]string{"A"}, species),
		Moving: moving, Shifting: moving && species%2 == 1,
	}}
	c.Course = model.Course{Scheme: "sdpd", SoundSpeed: 50, Seed: 1<<53 - 1, Cautions: []casefile.Caution{{Kind: "hole", Text: "a hole"}}}
	s := particle.NewState(particle.Range{Count: c.Count()}, species)
	if c.Moving {
		s.AddMotion()
	}
	if c.Shifting {
		s.AddShifting()
	}
	for _, values := range c.columns(s) {
		for i := range s.Count {
			values.set(i, value())
		}
	}
	for i := range s.Position {
		s.Position[i], s.Laps[i] = particle.Vector{0, 0.3 / float64(i+1)}, [3]int32{int32(i) - 2}
	}
	c.Particles = s.Source()
	return c, s
}

func tiny() []byte {
	c, _ := sample(2, 1, 2, true, func() float64 { return 1 })
	return encoded(c)
}

func decoded(data []byte) (*Checkpoint, *particle.State, error) {
	c, err := Decode(data)
	if err != nil {
		return nil, nil, err
	}
	s, err := particle.Collect(c.Particles, c.Count())
	return c, s, err
}

func encoded(c *Checkpoint) []byte {
	var data bytes.Buffer
	_ = c.Encode(&data) // into memory
	return data.Bytes()
}

func TestRoundTrip(t *testing.T) {
	t.Setenv("RAPID_SEED", "1")
	rapid.Check(t, func(t *rapid.T) {
		c, state := sample(rapid.IntRange(2, 3).Draw(t, "dim"), rapid.IntRange(1, 5).Draw(t, "species"), 2, rapid.Bool().Draw(t, "moving"),
			func() float64 { return rapid.Float64().Draw(t, "value") })
		c.Clock.Time = rapid.Float64Min(0).Draw(t, "time")
		if again, got, err := decoded(encoded(c)); err != nil || !reflect.DeepEqual(c.Header, again.Header) || !reflect.DeepEqual(state, got) {
			t.Fatalf("got %+v, error %v", got, err)
		}
	})
}

func TestValuesTakeNoMoreBytesThanTheyHave(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, c := range map[string]struct {
		unit  float64
		value func() float64
		bytes int
	}{
		"uniform":   {1, func() float64 { return math.Pi }, 0},
		"float32":   {0x1p-200, func() float64 { return 0x1p-200 * float64(random.Float32()) }, 4},
		"molecules": {1.0 / 49, func() float64 { return float64(random.IntN(1000)) / 49 }, 4},
		"fixed":     {0.3, func() float64 { return 0.3 * float64(random.Uint32()) }, 4},
		"float64":   {1, random.Float64, 8},
	} {
		stored, state := sample(2, 1, 200, false, c.value) // of two chunks
		state.Units.Species = []float64{c.unit}
		data := encoded(stored)
		if _, got, err := decoded(data); err != nil || !slices.Equal(got.Species, state.Species) || !slices.Equal(got.Residual, state.Residual) {
			t.Errorf("%s values change: %v", name, err)
		}
		if got := len(data) / (2 * state.Count); got != c.bytes {
			t.Errorf("%s values take %d bytes", name, got)
		}
	}
}

func TestAnyDamageIsReported(t *testing.T) {
	data := tiny()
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
	f.Add(tiny())
	f.Fuzz(func(t *testing.T, data []byte) {
		if c, s, err := decoded(data); err == nil && len(s.Species) != c.Count()*len(c.Species) {
			t.Errorf("got %+v", c.Header)
		}
	})
}
