package bodies

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model/particle"
)

// Shape is a body's distance to its surface, on a grid in its own frame. Positions run from its pivot.
type Shape struct {
	Grid
	// Depths are by node, and negative inside. The grid reaches over a cutoff beyond the surface.
	Depths []float32
	// Points lie on the surface, about a spacing apart. Contacts are found at them.
	Points []r3.Vec
	// Radius is that of the ball round the pivot that holds the body.
	Radius float64

	area, spacing float64
}

// Grid is a box of nodes, counted along x first.
type Grid struct {
	Dim   int
	Low   particle.Vector
	Step  float64
	Nodes [3]int
}

func (g *Grid) count() int { return g.Nodes[0] * g.Nodes[1] * g.Nodes[2] }

// Stride is how far apart the numbers of two neighbours along an axis are.
func (g *Grid) Stride(axis int) int { return [3]int{1, g.Nodes[0], g.Nodes[0] * g.Nodes[1]}[axis] }

func (g *Grid) cell(node int) [3]int {
	return [3]int{node % g.Nodes[0], node / g.Nodes[0] % g.Nodes[1], node / (g.Nodes[0] * g.Nodes[1])}
}

func (g *Grid) at(node int) r3.Vec {
	c := g.cell(node)
	return r3.Add(particle.Vec(g.Low), r3.Scale(g.Step, r3.Vec{X: float64(c[0]), Y: float64(c[1]), Z: float64(c[2])}))
}

func along(axis int, length float64) r3.Vec {
	var v particle.Vector
	v[axis] = length
	return particle.Vec(v)
}

// Depth interpolates Depths. Beyond the grid it is a lower bound.
func (s *Shape) Depth(own r3.Vec) float64 {
	var share particle.Vector
	node, beyond := 0, 0.0
	for a, x := range particle.Array(own) {
		if a < s.Dim {
			free := (x - s.Low[a]) / s.Step
			held := max(0, min(free, float64(s.Nodes[a]-1)))
			cell := min(int(held), s.Nodes[a]-2)
			node, share[a], beyond = node+cell*s.Stride(a), held-float64(cell), beyond+(free-held)*(free-held)
		}
	}
	depth := s.inPlane(node, share)
	if s.Dim == 3 {
		depth += share[2] * (s.inPlane(node+s.Stride(2), share) - depth)
	}
	if beyond > 0 {
		return math.Sqrt(depth*depth + beyond*s.Step*s.Step)
	}
	return depth
}

func (s *Shape) inPlane(node int, share particle.Vector) float64 {
	inRow := func(node int) float64 {
		return (1-share[0])*float64(s.Depths[node]) + share[0]*float64(s.Depths[node+1])
	}
	return (1-share[1])*inRow(node) + share[1]*inRow(node+s.Nodes[0])
}

// Normal points out of the body. It fades to 0 midway between two sides.
func (s *Shape) Normal(own r3.Vec) r3.Vec {
	var slope particle.Vector
	for a := range s.Dim {
		slope[a] = s.Depth(r3.Add(own, along(a, s.spacing/2))) - s.Depth(r3.Sub(own, along(a, s.spacing/2)))
	}
	return r3.Scale(1/max(r3.Norm(particle.Vec(slope)), 0.1*s.spacing), particle.Vec(slope))
}

// curvature is the mean one at a point of the surface, and positive where that bulges.
// An edge counts as no sharper than a ball of two spacings.
func (s *Shape) curvature(own r3.Vec) float64 {
	reach, sum := 1.5*s.spacing, 0.0
	for a := range s.Dim {
		sum += s.Depth(r3.Add(own, along(a, reach))) + s.Depth(r3.Sub(own, along(a, reach))) - 2*s.Depth(own)
	}
	return max(-0.2/s.spacing, min(sum/(reach*reach*float64(s.Dim-1)), 0.5/s.spacing))
}

// moveOrigin lets positions run from another point.
func (s *Shape) moveOrigin(to r3.Vec) {
	s.Low, s.Radius = particle.Array(r3.Sub(particle.Vec(s.Low), to)), 0
	for i, p := range s.Points {
		s.Points[i] = r3.Sub(p, to)
		s.Radius = max(s.Radius, r3.Norm(s.Points[i]))
	}
}

// thinAt finds a point of the surface that is far from any place half a cutoff deep.
// The fluid could feel through the body there. Corners are close enough.
func (s *Shape) thinAt(cutoff float64) (r3.Vec, bool) {
	deep, reach := float32(0.75*s.spacing-cutoff/2), int(2*cutoff/s.Step)
	backed := make([]bool, len(s.Depths))
	for node, distance := range s.Depths {
		backed[node] = distance < deep
	}
	for a := range s.Dim {
		for _, way := range []int{1, -1} {
			since := make([]int, len(backed)) // 0 if no backed node lies that way
			s.sweep(a, way, func(node, before int) {
				if backed[before] {
					since[node] = 1
				} else if since[before] > 0 && since[before] < reach {
					since[node] = since[before] + 1
				}
			})
			for node, steps := range since {
				backed[node] = backed[node] || steps > 0
			}
		}
	}
	for _, p := range s.Points {
		node := 0
		for a := range s.Dim {
			node += int((particle.Array(p)[a]-s.Low[a])/s.Step+0.5) * s.Stride(a)
		}
		if !backed[node] {
			return p, true
		}
	}
	return r3.Vec{}, false
}

// sweep visits each node after its neighbour along an axis, going up for way 1 and down for -1.
func (g *Grid) sweep(axis, way int, visit func(node, before int)) {
	stride, n := g.Stride(axis), g.Nodes[axis]
	for k := range g.count() {
		if k/stride%n == 0 {
			continue
		}
		if way < 0 {
			k = g.count() - 1 - k
		}
		visit(k, k-way*stride)
	}
}
