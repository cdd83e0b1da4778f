package flow

import (
	"gonum.org/v1/gonum/floats"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// An incompressible fluid answers its inlet at once, everywhere. So the starting flow v gains
// -grad phi, with lap phi = div v, the inlet's flux, and phi = 0 at the outlet. Left to the
// engine, that would be a water hammer. Lengths here are in spacings.
type inrush struct {
	*channel
	given [3][]float32 // v by site; nil for 0
	phi   []float64
}

func (c *channel) newInrush() *inrush {
	r := &inrush{channel: c}
	for a, node := range c.Fluid.Velocity[:c.Dim] {
		if !node.Is(0) {
			e := formula.Compile(node).Evaluator()
			e.Random, r.given[a] = func(int) float64 { return 0.5 }, make([]float32, c.Particles)
			for site, joined := range c.joined {
				if joined {
					r.given[a][site] = float32(e.At(c.Absolute(c.SitePosition(site)), 0, nil)[0])
				}
			}
		}
	}
	r.solve()
	return r
}

// What lies beyond a side of a site, if not another site.
const beyondWall, beyondInlet, beyondOutlet = -1, -2, -3

func (r *inrush) beyond(site, side int) int {
	cell, a := r.SiteCell(site), side/2
	cell[a] += 2*(side%2) - 1
	switch other, inside := r.SiteAt(cell); {
	case inside && r.joined[other]:
		return other
	case inside || a != r.axis:
		return beyondWall
	case side%2 == r.inlet:
		return beyondInlet
	}
	return beyondOutlet
}

func (r *inrush) velocity(a, site int) float64 {
	if r.given[a] == nil {
		return 0
	}
	return float64(r.given[a][site])
}

// leaving gives the flow out through a side: v's part or the inlet's, and phi's.
func (r *inrush) leaving(site, side, other int, inlet func(int, float64) float64) float64 {
	a, way := side/2, float64(2*(side%2)-1)
	switch other {
	case beyondWall:
		return 0
	case beyondInlet:
		return -inlet(site, 0)
	case beyondOutlet:
		return way*r.velocity(a, site) + 2*r.phi[site]
	}
	return way*(r.velocity(a, site)+r.velocity(a, other))/2 + r.phi[site] - r.phi[other]
}

func (r *inrush) inletSpeed() func(int, float64) float64 {
	return r.inward(r.Surfaces[r.surface()].Velocity[r.axis])
}

// solve takes conjugate gradients. Their preconditioner solves for the sections' means exactly, so a long channel is no slower.
func (r *inrush) solve() {
	n, sides, inlet := r.Particles, 2*r.Dim, r.inletSpeed()
	r.phi = make([]float64, n)
	residual, way, image := make([]float64, n), make([]float64, n), make([]float64, n)
	others, sections, links := make([]int32, n*sides), make([]int32, n), make([]float64, len(r.areas))
	for site, joined := range r.joined {
		sections[site] = int32(r.section(site))
		for side := range sides {
			other := beyondWall
			if joined {
				other = r.beyond(site, side)
			}
			others[site*sides+side], residual[site] = int32(other), residual[site]-r.leaving(site, side, other, inlet)
			if side == r.surface()^1 && other != beyondWall {
				links[sections[site]] += map[bool]float64{false: 1, true: 2}[other == beyondOutlet]
			}
		}
	}
	for enough, before := 1e-8*floats.Dot(residual, residual), 0.0; floats.Dot(residual, residual) > enough; {
		r.precondition(image, residual, sections, links)
		size := floats.Dot(residual, image)
		if before > 0 {
			floats.AddScaled(image, size/before, way)
		}
		way, image, before = image, way, size
		for site := range image {
			image[site] = 0
			for _, other := range others[site*sides:][:sides] {
				if other >= 0 {
					image[site] += way[site] - way[other]
				} else if other == beyondOutlet {
					image[site] += 2 * way[site]
				}
			}
		}
		step := size / floats.Dot(way, image)
		floats.AddScaled(r.phi, step, way)
		floats.AddScaled(residual, -step, image)
	}
}

// precondition passes each section's residual down the links to the outlet.
func (r *inrush) precondition(into, residual []float64, sections []int32, links []float64) {
	means := make([]float64, len(links)+1)
	for site, value := range residual {
		means[sections[site]] += value
	}
	floats.CumSum(means, means)
	means[len(links)] = 0
	for k := len(links) - 1; k >= 0; k-- {
		means[k] = means[k+1] + means[k]/links[k]
	}
	for site, joined := range r.joined {
		if into[site] = 0; joined {
			into[site] = residual[site]/float64(2*r.Dim) + means[sections[site]]
		}
	}
}

// addTo changes the velocities of a chunk.
func (r *inrush) addTo(chunk *particle.State) {
	inlet := r.inletSpeed()
	chunk.Velocity = append([]particle.Vector(nil), chunk.Velocity...)
	for i := range chunk.Below(r.FluidParticles).Count {
		site := r.SiteOf(chunk.First + i)
		for a := 0; a < r.Dim && r.joined[site]; a++ {
			low, high := r.leaving(site, 2*a, r.beyond(site, 2*a), inlet), r.leaving(site, 2*a+1, r.beyond(site, 2*a+1), inlet)
			chunk.Velocity[i][a] += (high-low)/2 - r.velocity(a, site)
		}
	}
}
