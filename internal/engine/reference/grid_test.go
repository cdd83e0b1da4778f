package reference

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

func TestTheGridFindsTheSamePairsAsAllPairs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 12 {
		size := fmt.Sprintf("%d, %d", 8+random.IntN(20), 8+random.IntN(20)*(trial%3))
		if trial%4 == 0 {
			size = fmt.Sprintf("8, 9, %d", 8+random.IntN(6))
		}
		c, err := casefile.Parse("a.toml", []byte("time.end = 1\ndomain = { spacing = 1, size = ["+size+"] }"), nil)
		if err != nil {
			t.Fatal(err)
		}
		m, _, err := model.New(c, nil)
		if err != nil {
			t.Fatal(err)
		}
		state := particle.NewState(particle.Range{Count: m.Particles}, 0)
		state.AddMotion()
		for i := range state.Position {
			for a, length := range c.Domain.Size { // most gather at a corner
				state.Position[i][a] = math.Mod(1+math.Pow(2*random.Float64()-1, 5)/2, 1) * length
			}
		}
		g := newGrid(m)
		g.sort(state.Position, 2)
		found := make([][]int32, m.Particles)
		for slot, e := range g.entries {
			for _, p := range g.ahead(slot, &[3]bool{}, nil) {
				found[e.id], found[p.j] = append(found[e.id], p.j), append(found[p.j], e.id)
			}
		}
		for i, x := range state.Position {
			var want, around []int32
			for j, other := range state.Position {
				squared := 0.0
				for a, length := range c.Domain.Size[:m.Dim] {
					r := math.Remainder(x[a]-other[a], length)
					squared += r * r
				}
				if squared < 16 {
					want = append(want, int32(j))
				}
			}
			for _, p := range g.around(x, [3]bool{}, nil) {
				around = append(around, p.j)
			}
			for _, got := range [][]int32{around, append(found[i], int32(i))} {
				if slices.Sort(got); !slices.Equal(got, want) {
					t.Fatalf("box %s, particle %d: got %v, want %v", size, i, got, want)
				}
			}
		}
	}
}
