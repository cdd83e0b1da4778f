package coating

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// Species gives one's value on each patch, and NaN where it does not live.
func (c *Coating) Species(coat *particle.Coat, species int) []float64 {
	values := coat.Lane(species)
	for patch := range values {
		if !c.Holds(patch, species) {
			values[patch] = math.NaN()
		}
	}
	return values
}

// Columns names the values of a patch in a frame.
func (c *Coating) Columns() []string {
	return append(append([]string{"x", "y", "z"}[:c.box.Dim], "area"), c.box.SurfaceSpeciesNames()...)
}

// Table gives the values of the Columns.
func (c *Coating) Table(coat *particle.Coat) [][]float64 {
	dim := c.box.Dim
	columns := make([][]float64, dim+1)
	for _, p := range c.Patches {
		x := c.box.Absolute(p.Position)
		for k, value := range append(x[:dim:dim], p.Area) {
			columns[k] = append(columns[k], value)
		}
	}
	for species := range c.box.SurfaceSpecies {
		columns = append(columns, c.Species(coat, species))
	}
	return columns
}

// Moments are by species, over the area where each lives.
func (c *Coating) Moments(coat *particle.Coat) []particle.Moments {
	moments := make([]particle.Moments, len(c.box.SurfaceSpecies))
	for species := range moments {
		for patch, value := range coat.Lane(species) {
			if c.Holds(patch, species) {
				moments[species].Merge(particle.Moments{Count: c.Patches[patch].Area, Mean: value, Min: value, Max: value})
			}
		}
	}
	return moments
}

// Evaluate gives a formula of place, time and the surface species on each patch.
func (c *Coating) Evaluate(coat *particle.Coat, node *formula.Node, time float64) []float64 {
	e := formula.Compile(node.WithVariables(func(slot int) *formula.Node {
		if slot < casefile.SurfaceSlot(0) {
			return nil
		}
		return formula.Variable(slot - casefile.FirstSurfaceSpecies)
	})).Evaluator()
	values, lanes := make([]float64, len(c.Patches)), make([]float64, len(c.Names))
	for k, p := range c.Patches {
		floats.AddTo(lanes, coat.Of(k), coat.Residual[k*len(lanes):][:len(lanes)])
		values[k] = e.At(c.box.Absolute(p.Position), time, lanes)[0]
	}
	return values
}

// Interpolate gives, for a position in the box, a mean of the values on the patches that it lies in front
// of, by no more than a depth. It leaves out those that are NaN, and is NaN if there is no other.
func (c *Coating) Interpolate(values []float64, x particle.Vector, deepest float64) float64 {
	sum, weights := 0.0, 0.0
	for patch, offset := range c.near(x) {
		if share, depth := c.Share(patch, offset); share > 0 && depth <= deepest && !math.IsNaN(values[patch]) {
			weight := share * share * c.Patches[patch].Area
			sum, weights = sum+weight*values[patch], weights+weight
		}
	}
	return sum / weights
}

// OnSites gives the mean of the values on the patches beside each site of the lattice, and NaN where there are none.
func (c *Coating) OnSites(values []float64) []float64 {
	sums, areas := make([]float64, c.box.Particles), make([]float64, c.box.Particles)
	for k, p := range c.Patches {
		if !math.IsNaN(values[k]) {
			sums[p.Site], areas[p.Site] = sums[p.Site]+p.Area*values[k], areas[p.Site]+p.Area
		}
	}
	floats.Div(sums, areas)
	return sums
}

// Drop is how far the concentration at the surface lies from that nearby: the mean over the flux.
func (c *Coating) Drop(coat *particle.Coat, l Read) float64 {
	sum, fluxes := 0.0, 0.0
	for k, p := range c.Patches {
		lanes := coat.Of(k)
		drop := math.Abs(lanes[l.AtSurface] - lanes[l.Near])
		flux := p.Area * lanes[l.Conductance] * drop
		sum, fluxes = sum+flux*drop, fluxes+flux
	}
	return sum / max(fluxes, math.SmallestNonzeroFloat64)
}
