package checkpoint

import (
	"encoding/binary"
	"math"
	"slices"

	"sdpd/internal/model/particle"
)

// readBodies reads what stands before the first chunk: the fields of each Body in turn.
func (r *reader) readBodies(chunk *particle.State) error {
	for chunk.Bodies = nil; chunk.First == 0 && len(chunk.Bodies) < r.Bodies; {
		var b particle.Body
		if err := binary.Read(r.summed, le, &b); err != nil {
			return damagedBy(err)
		}
		q := b.Orientation
		numbers := slices.Concat(b.Position[:], b.Velocity[:], b.Spin[:], b.Acceleration[:], b.AngularAcceleration[:])
		if !(math.Abs(q[0]*q[0]+q[1]*q[1]+q[2]*q[2]+q[3]*q[3]-1) < 1e-3) || slices.ContainsFunc(numbers, func(v float64) bool { return !particle.Finite(v) }) {
			return damaged("the state of a body makes no sense")
		}
		chunk.Bodies = append(chunk.Bodies, b)
	}
	return nil
}
