package bodies

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model/particle"
)

// Finder tells which body is nearest to a point. Each of its cells lists the bodies
// within a cutoff of it. Any number of goroutines may ask at once.
type Finder struct {
	*Set
	State []particle.Body
	Axes  []Axes
	cells [3]int
	lists [][]int32
}

// None is the body of a point that is a cutoff or more from all.
const None = -1

// Cells is how many of a Finder's there are along each axis. They are about a cutoff wide.
func (s *Set) Cells() [3]int {
	cells := [3]int{1, 1, 1}
	for a := range s.domain.Dim {
		cells[a] = int(s.domain.Size[a]/s.domain.Cutoff + 1e-9)
	}
	return cells
}

// Span is the most cells along each axis that a body is listed in.
func (s *Set) Span(k *Kind) [3]int {
	span := [3]int{1, 1, 1}
	for a := range s.domain.Dim {
		span[a] = int(2*s.Reach(k)*float64(s.Cells()[a])/s.domain.Size[a]) + 2
	}
	return span
}

// Reach is how far from its pivot a body can be felt.
func (s *Set) Reach(k *Kind) float64 { return k.Radius + s.domain.Cutoff + s.domain.Spacing }

// ListedWithin is the distance to a cell's centre below which a body is listed there.
func (s *Set) ListedWithin() float64 {
	diagonal := 0.0
	for a := range s.domain.Dim {
		diagonal = math.Hypot(diagonal, s.domain.Size[a]/float64(s.Cells()[a]))
	}
	return s.domain.Cutoff + diagonal/2 + s.domain.Spacing/4
}

// NewFinder looks among bodies in a state, which it does not copy.
func (s *Set) NewFinder(state []particle.Body) *Finder {
	f := &Finder{Set: s, cells: s.Cells()}
	f.lists = make([][]int32, f.cells[0]*f.cells[1]*f.cells[2])
	f.Follow(state)
	return f
}

// Follow takes up another state.
func (f *Finder) Follow(state []particle.Body) {
	for cell := range f.lists {
		f.lists[cell] = f.lists[cell][:0]
	}
	f.State, f.Axes = state, f.Axes[:0]
	for body := range state {
		f.Axes = append(f.Axes, AxesOf(&state[body]))
		f.enlist(body)
	}
}

func (f *Finder) enlist(body int) {
	b, k, within := &f.State[body], f.KindOf(body), f.ListedWithin()
	for cell, arm := range f.around(b.Position, f.Reach(k), f.cells) {
		if k.Depth(f.Axes[body].In(arm)) < within {
			f.lists[cell] = append(f.lists[cell], int32(body))
		}
	}
}

// around yields the cells of a grid over the box that lie within reach of x along each axis, with the way to their centres.
func (s *Set) around(x particle.Vector, reach float64, cells [3]int) iter.Seq2[int, r3.Vec] {
	return func(yield func(int, r3.Vec) bool) {
		var first [3]int
		var side particle.Vector
		block := Grid{Nodes: [3]int{1, 1, 1}}
		for a := range s.domain.Dim {
			side[a] = s.domain.Size[a] / float64(cells[a])
			last := int(math.Floor((x[a] + reach) / side[a]))
			if first[a] = int(math.Floor((x[a] - reach) / side[a])); s.walled[a] {
				first[a], last = max(first[a], 0), min(last, cells[a]-1)
			}
			block.Nodes[a] = max(0, last-first[a]+1)
		}
		for n := range block.count() {
			var way particle.Vector
			cell, offset := 0, block.cell(n)
			for a := s.domain.Dim - 1; a >= 0; a-- {
				at := first[a] + offset[a]
				cell, way[a] = cell*cells[a]+(at%cells[a]+cells[a])%cells[a], (float64(at)+0.5)*side[a]-x[a]
			}
			if !yield(cell, particle.Vec(way)) {
				return
			}
		}
	}
}

// Arm runs from a body's pivot to a position in the box, by the shortest way.
func (f *Finder) Arm(body int, x particle.Vector) r3.Vec {
	for a, size := range f.domain.Size[:f.domain.Dim] {
		if x[a] -= f.State[body].Position[a]; math.Abs(x[a]) > size/2 && !f.walled[a] {
			x[a] -= size * math.Round(x[a]/size)
		}
	}
	return particle.Vec(x)
}

// Own gives a position in the box in a body's own frame.
func (f *Finder) Own(body int, x particle.Vector) r3.Vec { return f.Axes[body].In(f.Arm(body, x)) }

// depthTo is the distance to one body's surface, and negative inside.
func (f *Finder) depthTo(body int, x particle.Vector) float64 {
	return f.KindOf(body).Depth(f.Own(body, x))
}

// NormalAt points away from a body.
func (f *Finder) NormalAt(body int, x particle.Vector) r3.Vec {
	return f.Axes[body].Out(f.KindOf(body).Normal(f.Own(body, x)))
}

// Foot is the point of a body's surface that is nearest to x, in the frame of its formulas.
func (f *Finder) Foot(body int, x particle.Vector) particle.Vector {
	k, own := f.KindOf(body), f.Own(body, x)
	return particle.Array(r3.Add(k.Pivot, r3.Sub(own, r3.Scale(k.Depth(own), k.Normal(own)))))
}

func (f *Finder) listAt(x particle.Vector) []int32 {
	cell := 0
	for a := f.domain.Dim - 1; a >= 0; a-- {
		n := f.cells[a]
		at := int(math.Floor(x[a] / f.domain.Size[a] * float64(n)))
		if f.walled[a] {
			at = max(0, min(at, n-1))
		} else if at < 0 || at >= n {
			at = (at%n + n) % n
		}
		cell = cell*n + at
	}
	return f.lists[cell]
}

// Nearest gives that body, leaving one out, and the distance to it; or else None and the cutoff.
func (f *Finder) Nearest(x particle.Vector, but int) (body int, depth float64) {
	body, depth = None, f.domain.Cutoff
	for _, other := range f.listAt(x) {
		if int(other) == but {
			continue
		}
		if d := f.depthTo(int(other), x); d < depth {
			body, depth = int(other), d
		}
	}
	return body, depth
}

// Depth is the distance to the nearest body, up to the cutoff. With a nil Finder it is infinite.
func (f *Finder) Depth(x particle.Vector) float64 {
	if f == nil {
		return math.Inf(1)
	}
	_, depth := f.Nearest(x, None)
	return depth
}
