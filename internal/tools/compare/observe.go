package compare

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// An observation is how the runs differ at one time.
type observation struct {
	time      float64
	even      bool // it is one of the evenly spaced times, and counts in the statistics
	sameSteps bool
	// separation is the root mean square distance between the two places of a particle, in spacings. It is NaN between two lattices.
	separation float64
	gaps       []gap    // by quantity
	samples    []sample // by statistic
}

// A gap is how one quantity differs over the sites.
type gap struct {
	rms, largest float64
	values       []particle.Moments // by component, of both runs
	bend         float64            // see bendOf
}

// A picture is one field of both runs, each on its own sites, and their difference on the common ones.
type picture struct {
	name       string
	own        [2][]float64
	difference []float64
}

// withinSites moves a point that lies between an end of the box and its first sites onto them.
func withinSites(m *model.Model, x particle.Vector) particle.Vector {
	for a := range m.Dim {
		if half := m.Domain.Spacing / 2; m.Bounded(a) {
			x[a] = max(half, min(x[a], m.Domain.Size[a]-half))
		}
	}
	return x
}

// between interpolates values on sites, and gives the share of the weight that fell on fluid.
func between(m *model.Model, values []float64, x particle.Vector) (value, cover float64) {
	for site, weight := range m.SitesAround(withinSites(m, x)) {
		if !math.IsNaN(values[site]) {
			value, cover = value+weight*values[site], cover+weight
		}
	}
	return value / cover, cover
}

// onCommonSites leaves out a site that is not surrounded by the finer run's fluid.
func (c *Comparison) onCommonSites(run int, q quantity, values []float64) []float64 {
	m, grid := c.Runs[run].model, c.grid()
	if m.Domain.Sites == grid.Domain.Sites {
		return values
	} else if q.onSurface {
		return shareOut(m, grid, values)
	}
	common := make([]float64, grid.Particles)
	for site := range common {
		var cover float64
		if common[site], cover = between(m, values, grid.SitePosition(site)); cover < 1-1e-6 {
			common[site] = math.NaN()
		}
	}
	return common
}

// shareOut gives a coarser lattice's sites the weighted mean of those values around them that are numbers.
func shareOut(from, to *model.Model, values []float64) []float64 {
	sums, weights := make([]float64, to.Particles), make([]float64, to.Particles)
	for source, value := range values {
		if !math.IsNaN(value) {
			for site, weight := range to.SitesAround(withinSites(to, from.SitePosition(source))) {
				sums[site], weights[site] = sums[site]+weight*value, weights[site]+weight
			}
		}
	}
	return floats.DivTo(sums, sums, weights)
}

// A view is what the statistics need of one run at one time.
type view struct {
	members map[string]members
	onSites map[string][]float64
}

// members are what a field's mean and variance are taken over: the particles, or the sites that touch a surface.
type members struct {
	values []float64
	places []particle.Vector
}

func (c *Comparison) membersOf(run int, s snapshot, q quantity, name string, onSites []float64, places []particle.Vector) (m members, err error) {
	if !q.onSurface {
		m.values, err = s.Field(name)
		return members{m.values, places}, err
	}
	for site, value := range onSites {
		if !math.IsNaN(value) {
			m.values, m.places = append(m.values, value), append(m.places, c.Runs[run].model.SitePosition(site))
		}
	}
	return m, nil
}

func (c *Comparison) observe(now [2]snapshot, even bool) (err error) {
	o := observation{time: now[0].Time(), even: even, sameSteps: now[0].steps == now[1].steps, separation: math.NaN()}
	var views [2]view
	var places [2][]particle.Vector
	for run, s := range now {
		if places[run], err = positions(c.Runs[run].model, s); err != nil {
			return err
		}
		views[run] = view{map[string]members{}, map[string][]float64{}}
	}
	if c.sameLattice() {
		o.separation = separation(c.grid(), places)
	}
	c.latest = nil
	for _, q := range c.quantities {
		var shown []picture
		for _, name := range q.components {
			p := picture{name: name}
			for run, s := range now {
				grid, err := s.Grid(name)
				if err != nil {
					return err
				}
				p.own[run], views[run].onSites[name] = grid.Values, c.onCommonSites(run, q, grid.Values)
				if views[run].members[name], err = c.membersOf(run, s, q, name, grid.Values, places[run]); err != nil {
					return err
				}
			}
			p.difference = floats.SubTo(make([]float64, c.grid().Particles), views[1].onSites[name], views[0].onSites[name])
			shown = append(shown, p)
		}
		g := gapOf(shown, views)
		if !c.sameResolution {
			g.bend = bendOf(c.grid(), q, views)
		}
		o.gaps, c.latest = append(o.gaps, g), append(c.latest, shown...)
	}
	o.samples = c.samples(views)
	c.observations = append(c.observations, o)
	return nil
}

func gapOf(components []picture, views [2]view) gap {
	g, squares := gap{values: make([]particle.Moments, len(components))}, particle.Moments{}
	for site, first := range components[0].difference {
		if math.IsNaN(first) {
			continue
		}
		square := 0.0
		for _, p := range components {
			square += p.difference[site] * p.difference[site]
		}
		squares.Add(square)
	}
	for k, p := range components {
		for _, v := range views {
			for site, value := range v.onSites[p.name] {
				if !math.IsNaN(p.difference[site]) {
					g.values[k].Add(value)
				}
			}
		}
	}
	g.rms, g.largest = math.Sqrt(squares.Mean), math.Sqrt(squares.Max)
	if squares.Count == 0 {
		g.rms = math.Inf(1) // the runs have no fluid in common
	}
	return g
}

// positions are within the box.
func positions(m *model.Model, s snapshot) ([]particle.Vector, error) {
	places := make([]particle.Vector, m.FluidParticles)
	for a, name := range s.Fields()[:m.Dim] {
		along, err := s.Field(name)
		if err != nil {
			return nil, err
		}
		for id, x := range along {
			places[id][a] = x - m.Domain.Origin[a]
		}
	}
	return places, nil
}

func separation(m *model.Model, places [2][]particle.Vector) float64 {
	sum := 0.0
	for id, x := range places[0] {
		for a, size := range m.Domain.Size[:m.Dim] {
			apart := x[a] - places[1][id][a]
			if !m.Walled(a) {
				apart = math.Remainder(apart, size)
			}
			sum += apart * apart
		}
	}
	return math.Sqrt(sum/float64(len(places[0]))) / m.Domain.Spacing
}
