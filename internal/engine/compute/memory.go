package compute

import (
	"sdpd/internal/engine/cluster"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
)

// RankBytes is the sum of this rank's buffers.
func RankBytes(m *model.Model, world cluster.World) int64 {
	return newLayout(m, world.Rank(), world.Size()).memory()
}

// LeastRankBytes is a lower bound of RankBytes that needs no model.
func LeastRankBytes(c *casefile.Case, world cluster.World) int64 {
	return leastLayout(c, world).memory()
}

// Bytes is the exact sum of a model's buffers, over all ranks.
func Bytes(m *model.Model, ranks int) (sum int64) {
	for rank := range ranks {
		sum += newLayout(m, rank, ranks).memory()
	}
	return sum
}

func (l layout) memory() (total int64) {
	for _, a := range new(buffers).plan(l) {
		total += 4 * int64(max(a.words, 4))
	}
	return total
}
