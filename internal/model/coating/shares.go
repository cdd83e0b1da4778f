package coating

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
)

// A particle's share of a patch is a function of its depth in front of the patch, times
// (1 - t^2/Radius^2)^2 of its distance t from the patch's axis. It fades out over the last
// Fade before the cutoff, and over Fade behind the patch. Lengths are in spacings.
const (
	Radius         = 1.3
	Fade           = 0.25
	SharesASpacing = 4 // entries of Shares
)

// LeastShares is the sum below which a patch has no fluid in front of it.
const LeastShares = 1e-3

// Shares are the parts of a flux that the particles at some depths must take, for a straight
// profile to stay as it is. They make up for what the diffusion operator misses beyond the surface.
type Shares []float64

func newShares(box *geometry.Model) (shares [2]Shares) {
	cutoff := box.Domain.Cutoff / box.Domain.Spacing
	for k := range int(cutoff*SharesASpacing) + 2 {
		depth, wall, solid := float64(k)/SharesASpacing, 0.0, 0.0
		for offset := range geometry.Cube(box.Dim, int(cutoff)) {
			aside := math.Hypot(float64(offset[1]), float64(offset[2]))
			if image := float64(offset[0]) + 0.5; image > 0 { // a mirror shows C(b) in place of C(-b)
				u := max(0, 1-math.Hypot(depth+image, aside)/cutoff)
				wall += u * u * image
			}
			if offset[0] == 0 { // the sum of F r over a half space is that of W over its plane
				solid += geometry.ShapeW(min(1, math.Hypot(depth, aside)/cutoff))
			}
		}
		shares[0], shares[1] = append(shares[0], wall), append(shares[1], solid)
	}
	for _, s := range shares {
		floats.Scale(1/s[0], s)
	}
	return shares
}

// Share gives that of a particle at an offset from a patch, and its depth as a length.
func (c *Coating) Share(patch int, offset particle.Vector) (share, depth float64) {
	p, d := &c.Patches[patch], &c.box.Domain
	depth = floats.Dot(offset[:], p.Normal[:])
	along, distance := depth/d.Spacing, math.Sqrt(floats.Dot(offset[:], offset[:]))/d.Spacing
	aside, fade := 1-(distance*distance-along*along)/(Radius*Radius), min(1, 1+along/Fade, (c.Reach()-distance)/Fade)
	if aside <= 0 || fade <= 0 {
		return 0, depth
	}
	shares := c.Shares[min(1, p.Surface/geometry.FirstSolid)]
	entry, beyond := math.Modf(max(0, along) * SharesASpacing)
	return fade * aside * aside * ((1-beyond)*shares[int(entry)] + beyond*shares[int(entry)+1]), depth
}

// Reach is in spacings: a little within the cutoff, so that every search for neighbours covers it.
func (c *Coating) Reach() float64 { return c.box.Domain.Cutoff/c.box.Domain.Spacing - 0.01 }
