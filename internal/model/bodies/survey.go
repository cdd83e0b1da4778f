package bodies

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// A survey turns a formula that has only the right sign into a Shape.
type survey struct {
	casefile.Domain
	formula *formula.Evaluator
	err     error // at the first point near the body where it is no number

	Grid
	inside    []bool // by node
	crossings []crossing
}

// A crossing is where the surface cuts the edge from a node along an axis.
type crossing struct {
	at, normal r3.Vec
	node, axis int
}

var (
	errNowhere   = errors.New("is not negative anywhere that the lattice could hold, so the body is missing or too thin; a distance is negative inside, in the body's own frame")
	errUnbounded = errors.New("is negative further from its origin than the box is long; a body must be bounded, and its distance is negative inside")
)

func (v *survey) level(x r3.Vec) float64 { return v.formula.At(particle.Array(x), 0, nil)[0] }

// newShape also gives the moments of the body's volume, about the origin of its frame.
func newShape(d casefile.Domain, distance *formula.Node) (*Shape, moments, error) {
	v := &survey{Domain: d, formula: formula.Compile(distance).Evaluator()}
	low, high, err := v.findBounds()
	if err != nil {
		return nil, moments{}, err
	}
	v.layGrid(low, high)
	if v.findCrossings(); v.err != nil {
		return nil, moments{}, v.err
	}
	s := &Shape{Grid: v.Grid, Depths: v.distances(), Points: v.points(), area: v.area(), spacing: d.Spacing}
	return s, v.moments(s), nil
}

// findBounds looks at ever larger and coarser cubes round the origin. They are whole numbers of spacings.
func (v *survey) findBounds() (low, high [3]int, err error) {
	half, found, longest := []int{128, 24}[v.Domain.Dim-2], false, slices.Max(v.Sites[:])
	for step := 1; step == 1 || step*half < 2*(longest+2); step *= 2 {
		g := Grid{Dim: v.Domain.Dim, Step: float64(step) * v.Spacing, Nodes: [3]int{1, 1, 1}}
		reach := min(half, longest/step+2)
		for a := range g.Dim {
			g.Low[a], g.Nodes[a] = -float64(reach)*g.Step, 2*reach+1
		}
		for node := range g.count() {
			if !(v.level(g.at(node)) < 0) {
				continue
			}
			for a := range g.Dim {
				at := (g.cell(node)[a] - reach) * step
				if max(at, -at) > longest {
					return low, high, errUnbounded
				}
				if !found {
					low[a], high[a] = at, at
				}
				low[a], high[a] = min(low[a], at-step), max(high[a], at+step)
			}
			found = true
		}
	}
	if !found {
		return low, high, errNowhere
	}
	return low, high, nil
}

// layGrid takes two nodes a spacing, or one for a large body. It widens the bounds
// until they hold the thin tips that a coarser look has missed.
func (v *survey) layGrid(low, high [3]int) {
	const mostFine, most = 4 << 20, 64 << 20
	margin := int(math.Ceil(v.Cutoff/v.Spacing)) + 1
	for grown := true; grown; {
		for fineness := 2; fineness == 2 || fineness == 1 && v.count() > mostFine; fineness-- {
			v.Grid = Grid{Dim: v.Domain.Dim, Step: v.Spacing / float64(fineness), Nodes: [3]int{1, 1, 1}}
			for a := range v.Grid.Dim {
				v.Low[a], v.Nodes[a] = float64(low[a]-margin)*v.Spacing, (high[a]-low[a]+2*margin)*fineness+1
			}
		}
		if v.count() > most {
			v.err = fmt.Errorf("gives a body whose bounds hold %d sites, and the limit is %d", v.count(), most)
			return
		}
		v.inside, grown = make([]bool, v.count()), false
		for node := range v.inside {
			x := v.at(node)
			level := v.level(x)
			if v.inside[node] = level < 0; math.IsNaN(level) {
				v.err = fmt.Errorf("is not a number at %s", describe(x, v.Grid.Dim))
				return
			}
			for a := 0; v.inside[node] && a < v.Grid.Dim; a++ {
				at := particle.Array(x)[a] / v.Spacing
				if math.Abs(at) > float64(slices.Max(v.Sites[:])) {
					v.err = errUnbounded
					return
				}
				if at < float64(low[a]) || at > float64(high[a]) {
					low[a], high[a], grown = min(low[a], int(math.Floor(at))), max(high[a], int(math.Ceil(at))), true
				}
			}
		}
	}
}

func describe(x r3.Vec, dim int) string {
	text := fmt.Sprintf("x = %.6g, y = %.6g", x.X, x.Y)
	if dim == 3 {
		text += fmt.Sprintf(", z = %.6g", x.Z)
	}
	return text
}

func (v *survey) findCrossings() {
	for a := 0; v.err == nil && a < v.Grid.Dim; a++ {
		v.sweep(a, 1, func(node, before int) {
			if v.inside[node] != v.inside[before] {
				v.crossings = append(v.crossings, v.cross(before, a))
			}
		})
	}
}

func (v *survey) cross(node, axis int) crossing {
	from, share := v.at(node), 0.5
	for width := 0.25; width > 1e-7; width /= 2 {
		if v.level(r3.Add(from, along(axis, share*v.Step))) < 0 == v.inside[node] {
			share += width
		} else {
			share -= width
		}
	}
	c := crossing{at: r3.Add(from, along(axis, share*v.Step)), node: node, axis: axis}
	for a := range v.Grid.Dim {
		c.normal = r3.Add(c.normal, along(a, v.level(r3.Add(c.at, along(a, v.Step/2)))-v.level(r3.Sub(c.at, along(a, v.Step/2)))))
	}
	if length := r3.Norm(c.normal); length > 0 && !math.IsInf(length, 0) {
		c.normal = r3.Scale(1/length, c.normal)
	} else {
		c.normal = along(axis, 1)
	}
	return c
}

// distances hands each node's nearest crossing on to its neighbours, and takes the distance to the tangent plane there.
func (v *survey) distances() []float32 {
	nearest, squares := make([]int32, v.count()), slices.Repeat([]float64{math.Inf(1)}, v.count())
	offer := func(node int, c int32) {
		if square := r3.Norm2(r3.Sub(v.at(node), v.crossings[c].at)); square < squares[node] {
			nearest[node], squares[node] = c, square
		}
	}
	for i, c := range v.crossings {
		offer(c.node, int32(i))
		offer(c.node+v.Stride(c.axis), int32(i))
	}
	for round := range 6 * v.Grid.Dim {
		v.sweep(round/2%v.Grid.Dim, 1-round%2*2, func(node, before int) {
			if !math.IsInf(squares[before], 1) && (nearest[before] != nearest[node] || math.IsInf(squares[node], 1)) {
				offer(node, nearest[before])
			}
		})
	}
	distances := make([]float32, v.count())
	for node, square := range squares {
		c := v.crossings[nearest[node]]
		across := r3.Dot(r3.Sub(v.at(node), c.at), c.normal)
		beyond := max(0, math.Sqrt(max(0, square-across*across))-v.Step) // a crossing stands for a step of surface around it
		if distances[node] = float32(math.Hypot(across, beyond)); v.inside[node] {
			distances[node] *= -1
		}
	}
	return distances
}

// points are the crossings on lines a spacing apart, and the corners that those would miss.
func (v *survey) points() (points []r3.Vec) {
	fineness := int(math.Round(v.Spacing / v.Step))
	for _, c := range v.crossings {
		cell := v.cell(c.node)
		if cell[c.axis] = 0; cell[0]%fineness+cell[1]%fineness+cell[2]%fineness == 0 && math.Abs(particle.Array(c.normal)[c.axis]) > 0.5 {
			points = append(points, c.at)
		}
	}
	regular := len(points)
	for way := range []int{9, 27}[v.Grid.Dim-2] {
		towards := r3.Vec{X: float64((way+1)%3 - 1), Y: float64((way/3+1)%3 - 1), Z: float64((way/9+1)%3 - 1)}
		reached := math.Inf(-1)
		for _, p := range points[:regular] {
			reached = max(reached, r3.Dot(p, towards))
		}
		tip := slices.MaxFunc(v.crossings, func(a, b crossing) int { return int(math.Copysign(1, r3.Dot(r3.Sub(a.at, b.at), towards))) })
		if r3.Dot(tip.at, towards) > reached+0.1*v.Spacing*r3.Norm(towards) {
			points = append(points, tip.at)
		}
	}
	return points
}

// moments sums over the cell round each node. Where the surface may cut it, the parts lie on
// a skew lattice, so that no two share a coordinate and a flat face is found finely too.
func (v *survey) moments(s *Shape) (sum moments) {
	skew := [][4]int{{610, 1, 377}, {185, 1, 26, 64}}[s.Dim-2] // the number of parts, then a stride for each axis
	if len(v.crossings) > 20_000 {
		skew = [][4]int{{34, 1, 21}, {35, 1, 11, 16}}[s.Dim-2]
	}
	parts := skew[0]
	side := s.Step / math.Pow(float64(parts), 1/float64(s.Dim))
	for node, distance := range s.Depths {
		if math.Abs(float64(distance)) > s.Step {
			if distance < 0 {
				sum.add(s.at(node), s.Step, s.Dim)
			}
			continue
		}
		for part := range parts {
			x := s.at(node)
			for a := range s.Dim {
				x = r3.Add(x, along(a, s.Step*((float64(part*skew[1+a]%parts)+0.5)/float64(parts)-0.5)))
			}
			if v.level(x) < 0 {
				sum.add(x, side, s.Dim)
			}
		}
	}
	return sum
}

// area counts each crossing for the patch of the grid that it stands for.
func (v *survey) area() (sum float64) {
	for _, c := range v.crossings {
		sum += math.Abs(particle.Array(c.normal)[c.axis])
	}
	return sum * math.Pow(v.Step, float64(v.Grid.Dim-1))
}
