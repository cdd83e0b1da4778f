package bodies

import (
	"math"

	"sdpd/internal/model/noise"

	"gonum.org/v1/gonum/spatial/r3"
)

// What the pairs across a body's surface come to, in a fluid that is evenly spread.

// ball is a grid round 0 that holds a cutoff.
func (s *Shape) ball(cutoff float64) Grid {
	reach := int(cutoff / s.Step)
	ball := Grid{Dim: s.Dim, Step: s.Step, Nodes: [3]int{1, 1, 1}}
	for a := range s.Dim {
		ball.Low[a], ball.Nodes[a] = -float64(reach)*s.Step, 2*reach+1
	}
	return ball
}

// Grip is the most friction that the body has on a particle, over that of the fluid all round a particle.
func (s *Shape) Grip(cutoff float64) (most float64) {
	distance := LeastDepth * s.spacing
	const mostPoints = 300
	ball := s.ball(cutoff)
	for i := 0; i < len(s.Points); i += 1 + len(s.Points)/mostPoints {
		normal, inside, all := s.Normal(s.Points[i]), 0.0, 0.0
		x, member := r3.Add(s.Points[i], r3.Scale(distance, normal)), Member{Curvature: s.curvature(s.Points[i])}
		for node := range ball.count() {
			r := ball.at(node)
			if length := r3.Norm(r); length > 0 && length < cutoff {
				weight := (1/length - 1/cutoff) * r3.Dot(r, normal)
				if all, member.Depth = all+weight*weight, -s.Depth(r3.Add(x, r)); member.Depth > 0 {
					inside += weight * weight * member.Lever(distance, s.spacing, FlowBend)
				}
			}
		}
		if all > 0 {
			most = max(most, inside/all)
		}
	}
	return most
}

// areaScale is the true area over the sum of 2 F (a + b), by which a flux is shared among the
// particles. That sum is the area of a flat surface, and falls short on a small or thin body.
func (s *Shape) areaScale(cutoff float64) float64 {
	const mostNodes = 5000
	var inside []int
	for node, depth := range s.Depths {
		if depth < 0 && float64(-depth) < cutoff {
			inside = append(inside, node)
		}
	}
	ball, taken, sum, moment := s.ball(cutoff), min(len(inside), mostNodes), 0.0, 0.0
	for n := range ball.count() {
		r, offset := ball.at(n), 0
		weight := math.Pow(max(0, 1-r3.Norm(r)/cutoff), 2)
		for a := range s.Dim {
			offset += (ball.cell(n)[a] - ball.Nodes[a]/2) * s.Stride(a)
		}
		moment += weight * r.X * r.X
		for i := 0; weight > 0 && i < taken; i++ {
			node := inside[i]
			if share := noise.Spread(i); taken < len(inside) {
				node = inside[int(share*float64(len(inside)))]
			}
			if beyond := s.Depths[node+offset]; beyond >= 0 {
				sum += 2 * weight * float64(beyond-s.Depths[node])
			}
		}
	}
	return s.area * moment * float64(taken) / (sum * float64(len(inside)) * math.Pow(s.Step, float64(s.Dim)))
}
