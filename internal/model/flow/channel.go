package flow

import (
	"math"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/noise"
	"sdpd/internal/model/particle"
	"sdpd/internal/model/start"
)

// A channel is the fluid that has a way to the outlet, in sections across the driven axis.
type channel struct {
	*Model
	axis, inlet int
	joined      []bool // by site
	// By section, from the inlet on: the sites, the sum of their permeabilities, and the pressure at the start.
	areas, conductances, pressures []float64
}

func (m *Model) newChannel(state *start.State) (*channel, error) {
	axis := m.Inflow.Axis
	c := &channel{Model: m, axis: axis, inlet: m.InletEnd(axis), joined: make([]bool, m.Particles)}
	var front []int
	for site := range m.OpenSites(1 - c.inlet) {
		c.joined[site], front = true, append(front, site)
	}
	for ; len(front) > 0; front = front[1:] {
		for site := range m.SitesBeside(front[0]) {
			if !c.joined[site] && m.IsFluid(site) {
				c.joined[site], front = true, append(front, site)
			}
		}
	}
	c.measureSections(m.startingFluidities(state))
	return c, c.check()
}

func (c *channel) surface() int { return 2*c.axis + c.inlet }

func (c *channel) section(site int) int {
	if c.inlet == 1 {
		return c.Domain.Sites[c.axis] - 1 - c.SiteCell(site)[c.axis]
	}
	return c.SiteCell(site)[c.axis]
}

// measureSections gives each site the permeability of the slits that it lies in: 1/K = sum 12/width^2.
func (c *channel) measureSections(fluidity func(site int) float64) {
	resistances := make([]float32, c.Particles)
	for a := range c.Dim {
		for first := 0; a != c.axis && first < c.Particles; first++ {
			cell := c.SiteCell(first)
			isJoined := func(step int) (int, bool) {
				cell[a] = c.SiteCell(first)[a] + step
				site, inside := c.SiteAt(cell)
				return site, inside && c.joined[site]
			}
			if _, within := isJoined(-1); within || !c.joined[first] {
				continue
			}
			var slit []int
			for site, joined := isJoined(0); joined; site, joined = isJoined(len(slit)) {
				slit = append(slit, site)
			}
			for _, site := range slit {
				resistances[site] += 12 / float32(len(slit)*len(slit))
			}
		}
	}
	c.areas, c.conductances = make([]float64, c.Domain.Sites[c.axis]), make([]float64, c.Domain.Sites[c.axis])
	for site, joined := range c.joined {
		if joined {
			c.areas[c.section(site)]++
			c.conductances[c.section(site)] += fluidity(site) * c.Domain.Spacing * c.Domain.Spacing / float64(resistances[site])
		}
	}
}

func (c *channel) check() error {
	key, velocity, open := c.Surfaces[c.surface()].Key, c.Surfaces[c.surface()].Velocity, false
	for site := range c.OpenSites(c.inlet) {
		if open = true; !c.joined[site] {
			return c.Problem(key, "the fluid that enters at %s has no way to the outlet", c.Describe(c.Inside(c.inlet, c.SitePosition(site), 0)))
		}
	}
	if !open {
		return c.Problem(key, "is covered by solids, so nothing can enter")
	}
	if c.Shifted || !c.Moving {
		return nil
	}
	// The first cutoff is a conveyor of whole rows of sites.
	const why = `with noise, or the "sdpd" scheme, `
	for a := range c.Dim {
		if a != c.axis && !velocity[a].Is(0) {
			return c.Problem(key+".velocity", why+"the fluid must enter straight; set the other components to 0")
		}
	}
	for site := range c.Particles {
		cell := c.SiteCell(site)
		cell[c.axis] = c.inlet * (c.Domain.Sites[c.axis] - 1)
		if mouth, _ := c.SiteAt(cell); float64(c.section(site))*c.Domain.Spacing < c.Domain.Cutoff && c.IsFluid(site) != c.IsFluid(mouth) {
			return c.Problem(key, why+"the channel must run straight for a cutoff, %g, and it does not at %s", c.Domain.Cutoff, c.Describe(c.SitePosition(site)))
		}
	}
	return nil
}

// inward gives a formula of the inlet along its inward normal, on the face before a site.
func (c *channel) inward(node *formula.Node) func(site int, time float64) float64 {
	e := formula.Compile(node).Evaluator()
	return func(site int, time float64) float64 {
		return float64(1-2*c.inlet) * e.At(c.Absolute(c.Inside(c.inlet, c.SitePosition(site), 0)), time, nil)[0]
	}
}

// totals sums a formula over the inlet's sites: at the start, and at its largest.
func (c *channel) totals(node *formula.Node) (first, peak float64) {
	at, looks := c.inward(node), 1
	if node.Uses(formula.T) {
		looks = 128
	}
	for k := range looks {
		share := noise.Spread(k)
		sum := 0.0
		for site := range c.OpenSites(c.inlet) {
			sum += at(site, share*share*c.Time.End) // closer at first, where a ramp would be
		}
		if k == 0 {
			first = sum
		}
		if particle.Finite(sum) {
			peak = max(peak, math.Abs(sum))
		}
	}
	return first, peak
}

// forecast takes in the inflow, as if each section were a long straight duct.
func (c *channel) forecast() {
	f, dx, normal := &c.Forecast, c.Domain.Spacing, c.Surfaces[c.surface()].Velocity[c.axis]
	first, flow := c.totals(normal)
	_, change := c.totals(normal.Derivative(formula.T))
	c.pressures = make([]float64, len(c.areas))
	resistance, inertia, narrowest := 0.0, 0.0, math.Inf(1)
	for k := len(c.areas) - 1; k >= 0; k-- {
		own := c.Fluid.Viscosity * dx / c.conductances[k]
		c.pressures[k], resistance = first*(resistance+own/2), resistance+own
		inertia, narrowest = inertia+c.Fluid.Density*dx/c.areas[k], min(narrowest, c.areas[k])
	}
	peakOverMean := 1.0
	if resistance > 0 {
		peakOverMean = float64(c.Dim+1) / 2
	}
	f.Speed = max(f.Speed, peakOverMean*flow/narrowest)
	f.Shear = f.Speed
	drop := flow*resistance*max(1, c.Viscosities.Fed/c.Fluid.Viscosity) + change*inertia
	f.Pressure += drop
	// What a changing pressure packs into the box must be little beside the flow, and beside the room at the faces.
	if length := float64(len(c.areas)); change > 0 && flow > 0 {
		f.Packing = drop * max(length/300, change/flow*length*dx/(2*flow/c.areas[0]))
	} else if !c.Shifted {
		f.Packing = drop * length / 300
	}
}

// start gives a chunk the flow and the pressure that the inlet has at once.
func (c *channel) start() func(*particle.State) {
	inrush := c.newInrush()
	return func(chunk *particle.State) {
		if inrush.addTo(chunk); !c.Shifted {
			return
		}
		chunk.Compression = make([]float64, chunk.Count)
		for i := range chunk.Below(c.FluidParticles).Count {
			if site := c.SiteOf(chunk.First + i); c.joined[site] {
				chunk.Compression[i] = c.compressionAt(c.pressures[c.section(site)])
			}
		}
	}
}
