package geometry

import (
	"iter"
	"math"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model/particle"
)

// Kernel holds the factors of W = Peak (1+3q)(1-q)^3 and F = -W'/r = Slope (1-q)^2,
// with q = r/Cutoff.
type Kernel struct {
	Cutoff, Peak, Slope float64
}

// NewKernel normalises Lucy's kernel.
func NewKernel(dim int, cutoff float64) Kernel {
	w0 := 5 / math.Pi
	if dim == 3 {
		w0 = 105 / (16 * math.Pi)
	}
	peak := w0 / math.Pow(cutoff, float64(dim))
	return Kernel{cutoff, peak, 12 * peak / (cutoff * cutoff)}
}

// Tap is a neighbour on the lattice, in units of the spacing.
type Tap struct {
	Offset      [3]int
	Distance, F float64
}

// Lattice holds sums over a site's neighbours, in units of the spacing.
type Lattice struct {
	Taps    []Tap // the site itself included
	Density float64
	SumF    float64
	Moment  float64 // the sum of F x^2, which is 1 in the continuum
	// NearestW is W(dx) over the kernel's peak.
	NearestW float64
	// ShiftLimit is the largest stable factor of the shift's sum, times the step.
	ShiftLimit float64
}

func newLattice(d casefile.Domain) Lattice {
	var l Lattice
	kernel := NewKernel(d.Dim, d.Cutoff/d.Spacing)
	for offset := range Cube(d.Dim, int(kernel.Cutoff)) {
		r := math.Sqrt(float64(offset[0]*offset[0] + offset[1]*offset[1] + offset[2]*offset[2]))
		if q := r / kernel.Cutoff; q < 1-1e-9 {
			tap := Tap{offset, r, kernel.Slope * (1 - q) * (1 - q)}
			l.Taps = append(l.Taps, tap)
			l.Density += kernel.Peak * ShapeW(q)
			l.SumF += tap.F
			l.Moment += tap.F * float64(offset[0]*offset[0])
		}
	}
	l.NearestW = ShapeW(1 / kernel.Cutoff)
	l.ShiftLimit = 1.5 / l.shiftStiffness(kernel)
	return l
}

// ShapeW is the kernel over its peak, at q = r/h below 1.
func ShapeW(q float64) float64 { return (1 + 3*q) * (1 - q) * (1 - q) * (1 - q) }

// shiftStiffness is the most that the shift's sum changes for a wave of unit displacement.
func (l *Lattice) shiftStiffness(kernel Kernel) (most float64) {
	push := func(x, across float64) float64 {
		q := min(1, math.Hypot(x, across)/kernel.Cutoff)
		return kernel.Slope * (1 - q) * (1 - q) * x * (1 + math.Pow(ShapeW(q)/l.NearestW, 4))
	}
	for k := math.Pi / 8; k < 1.01*math.Pi; k += math.Pi / 8 {
		const nudge = 1e-4
		sum := 0.0
		for _, tap := range l.Taps {
			x, across := float64(tap.Offset[0]), math.Hypot(float64(tap.Offset[1]), float64(tap.Offset[2]))
			sum += (push(x-nudge, across) - push(x+nudge, across)) / (2 * nudge) * (1 - math.Cos(k*x))
		}
		most = max(most, sum)
	}
	return most
}

// Cube yields the offsets whose components are at most reach in size.
func Cube(dim, reach int) iter.Seq[[3]int] {
	return func(yield func([3]int) bool) {
		depth := reach * (dim - 2)
		for z := -depth; z <= depth; z++ {
			for y := -reach; y <= reach; y++ {
				for x := -reach; x <= reach; x++ {
					if !yield([3]int{x, y, z}) {
						return
					}
				}
			}
		}
	}
}

// SiteCell gives a site's place along each axis. Sites count along x first.
func (m *Model) SiteCell(site int) [3]int {
	n := m.Domain.Sites
	return [3]int{site % n[0], site / n[0] % n[1], site / (n[0] * n[1])}
}

// SiteAt wraps a cell across periodic axes, and reports false beyond a wall.
func (m *Model) SiteAt(cell [3]int) (site int, inside bool) {
	for a := 2; a >= 0; a-- {
		n := m.Domain.Sites[a]
		if cell[a] < 0 || cell[a] >= n {
			if m.Walled(a) {
				return 0, false
			}
			cell[a] = (cell[a]%n + n) % n
		}
		site = site*n + cell[a]
	}
	return site, true
}

// SitePosition is that of a site in the box.
func (m *Model) SitePosition(site int) (x particle.Vector) {
	for a, i := range m.SiteCell(site) {
		if a < m.Dim {
			x[a] = (float64(i) + 0.5) * m.Domain.Spacing
		}
	}
	return x
}

// SitesAround yields the sites around a position in the box, with their weights
// in linear interpolation.
func (m *Model) SitesAround(x particle.Vector) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for corner := range 1 << m.Dim {
			var cell [3]int
			weight := 1.0
			for a := range m.Dim {
				along := x[a]/m.Domain.Spacing - 0.5
				cell[a] = int(math.Floor(along)) + corner>>a&1
				weight *= 1 - math.Abs(along-float64(cell[a]))
				if m.Walled(a) {
					cell[a] = max(0, min(cell[a], m.Domain.Sites[a]-1))
				}
			}
			if site, _ := m.SiteAt(cell); !yield(site, weight) {
				return
			}
		}
	}
}

// SitesBeside yields the sites that share a face with a site, as the species see them.
func (m *Model) SitesBeside(site int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for side := range 2 * m.Dim {
			cell, a := m.SiteCell(site), side/2
			cell[a] += 2*(side%2) - 1
			if m.Bounded(a) && (cell[a] < 0 || cell[a] == m.Domain.Sites[a]) {
				continue
			}
			if other, _ := m.SiteAt(cell); !yield(other) {
				return
			}
		}
	}
}
