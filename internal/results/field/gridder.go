package field

import (
	"math"
	"slices"

	"sdpd/internal/base/parallel"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// Gridder gives all fields as OnSites does, in chunks that have sites in place of ids,
// and no positions. A moving fluid's frame is held whole; one at rest passes through.
type Gridder struct {
	model *model.Model
	take  func(sites *particle.Frame) error
	sites *particle.Frame // the chunk that is being filled

	position []particle.Vector
	bodies   []particle.Body
	columns  [][]float64 // of the particles so far, in the order of cell
}

// NewGridder makes one that lends each chunk to take.
func NewGridder(m *model.Model, take func(sites *particle.Frame) error) *Gridder {
	g := &Gridder{model: m, take: take, columns: make([][]float64, m.Dim+1+len(m.Species))}
	g.begin(0)
	return g
}

// cell points at one of the values of a particle or a site.
func (g *Gridder) cell(f *particle.Frame, column, i int) *float64 {
	switch dim := g.model.Dim; {
	case column < dim:
		return &f.Velocity[i][column]
	case column == dim:
		return &f.Density[i]
	default:
		return &f.Species[column-dim-1][i]
	}
}

func (g *Gridder) begin(first int) {
	g.sites = particle.NewFrame(min(particle.ChunkSize, g.model.Particles-first), len(g.model.Species))
	g.sites.First = first
	for i := range g.sites.Count {
		for column := range g.columns {
			*g.cell(g.sites, column, i) = math.NaN()
		}
	}
}

// passUntil hands over the chunks that lie before a site.
func (g *Gridder) passUntil(site int) error {
	for g.sites.Count > 0 && g.sites.End() <= site {
		if err := g.take(g.sites); err != nil {
			return err
		}
		g.begin(g.sites.End())
	}
	return nil
}

// Add takes the next chunk of particles.
func (g *Gridder) Add(chunk *particle.Frame) error {
	if m := g.model; m.Moving {
		g.position = append(slices.Grow(g.position, m.FluidParticles-chunk.First), chunk.Position...)
		g.bodies = append(g.bodies, chunk.Bodies...)
		for column, values := range g.columns {
			values = slices.Grow(values, m.FluidParticles-chunk.First)
			for i := range chunk.Count {
				values = append(values, *g.cell(chunk, column, i))
			}
			g.columns[column] = values
		}
		return nil
	}
	for i := range chunk.Count {
		site := g.model.SiteOf(chunk.First + i) // they rise with the ids
		if err := g.passUntil(site); err != nil {
			return err
		}
		for column := range g.columns {
			*g.cell(g.sites, column, site-g.sites.First) = *g.cell(chunk, column, i)
		}
	}
	return nil
}

// Finish hands over the rest.
func (g *Gridder) Finish() (err error) {
	if !g.model.Moving {
		return g.passUntil(g.model.Particles)
	}
	b := newBins(g.model, g.position, g.bodies)
	for ; err == nil && g.sites.Count > 0; err = g.passUntil(g.sites.End()) {
		parallel.For(parallel.Workers(), g.sites.Count, func(_, first, end int) {
			var near []neighbour
			for i := first; i < end; i++ {
				near = b.near(g.sites.First+i, near)
				for column, values := range g.columns {
					*g.cell(g.sites, column, i) = fit(near, values)
				}
			}
		})
	}
	return err
}
