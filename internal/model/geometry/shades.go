package geometry

import (
	"math"

	"sdpd/internal/base/parallel"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model/particle"
)

// Picture is one whose shades serve as values. Every pixel counts by its area, so
// that no small bright spot is lost. It is kept no finer than the lattice.
type Picture struct {
	box    *Model
	size   [3]int
	shades []float64
}

// Picture decodes one.
func (m *Model) Picture(keys *casefile.Picture) (*Picture, error) {
	whole, err := m.decode(keys)
	if err != nil {
		return nil, err
	}
	pixels := whole.pixels
	if white, guessed := pixels.GuessedWhite(); guessed {
		whole.caution("white", "%s, so the shade 1 is taken to be the pixel value %g; %g*image gives the pixel values", pixels.Range(), white, white)
	}
	p := &Picture{box: m}
	for a := range p.size {
		p.size[a] = min(pixels.Size[a], m.Domain.Sites[a])
	}
	p.shades = make([]float64, p.size[0]*p.size[1]*p.size[2])
	parallel.For(parallel.Workers(), len(p.shades), func(_, first, end int) {
		for i := first; i < end; i++ {
			var part [3]span
			for a, cell := range [3]int{i % p.size[0], i / p.size[0] % p.size[1], i / (p.size[0] * p.size[1])} {
				part[a] = span{float64(cell*pixels.Size[a]) / float64(p.size[a]), float64((cell+1)*pixels.Size[a]) / float64(p.size[a])}
			}
			p.shades[i] = meanOver(part, pixels.Shade)
		}
	})
	return p, nil
}

// ShadeAt is the mean over a spacing round a position in the box: 0 for black, and 1 for white.
func (p *Picture) ShadeAt(x particle.Vector) float64 {
	d, part := p.box.Domain, [3]span{{0, 1}, {0, 1}, {0, 1}}
	for a := range p.box.Dim {
		const grain = 1 << 24 // so that a site's rounding takes in nothing of the next pixel
		edge := func(along float64) float64 { return math.Round(along/d.Size[a]*float64(p.size[a])*grain) / grain }
		part[a] = span{edge(x[a] - d.Spacing/2), edge(x[a] + d.Spacing/2)}
	}
	return meanOver(part, func(x, y, z int) float64 {
		return p.shades[(p.inside(z, 2)*p.size[1]+p.inside(y, 1))*p.size[0]+p.inside(x, 0)]
	})
}

func (p *Picture) inside(pixel, axis int) int {
	n := p.size[axis]
	if p.box.Walled(axis) {
		return max(0, min(pixel, n-1))
	}
	return (pixel%n + n) % n
}

// A span is in pixels.
type span struct{ from, to float64 }

// overlaps gives each pixel that it covers, and by how much.
func (s span) overlaps(yield func(pixel int, share float64) bool) {
	for edge := math.Floor(s.from); edge < s.to; edge++ {
		if !yield(int(edge), min(edge+1, s.to)-max(edge, s.from)) {
			return
		}
	}
}

func meanOver(part [3]span, shade func(x, y, z int) float64) float64 {
	var sum, volume float64
	for z, depth := range part[2].overlaps {
		for y, height := range part[1].overlaps {
			for x, width := range part[0].overlaps {
				weight := depth * height * width
				sum, volume = sum+weight*shade(x, y, z), volume+weight
			}
		}
	}
	return sum / volume
}
