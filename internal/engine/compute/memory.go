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
	if c.Fluid.KT > 0 {
		return movingLayout(c, world.Rank(), world.Size()).memory()
	}
	return restingLayout(c, world.Rank(), world.Size()).memory()
}
