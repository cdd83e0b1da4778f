package bridge

import (
	"math"
	"slices"

	"sdpd/host"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/results/output"
	"sdpd/internal/results/replay"
)

// A gridFrame is one that was saved only in the format grid.
type gridFrame struct {
	dir      string
	entry    output.Entry
	settings *casefile.Case
}

func readGridFrame(dir string, e output.Entry) (*gridFrame, error) {
	c, err := replay.ReadCase(dir, nil)
	return &gridFrame{dir, e, c}, err
}

func (f *gridFrame) Fields() []string {
	return f.settings.FrameColumns(f.settings.Domain.Dim)
}

func noParticles(dir string) error {
	return input.Problem{File: dir, Message: "has this frame only as a grid, so take grid(name); the choices of output.formats that save particles are vtk, csv"}
}

func (f *gridFrame) Field(name string) ([]float64, error) {
	if !slices.Contains(f.settings.SurfaceSpeciesNames(), name) {
		return nil, noParticles(f.dir)
	}
	table, err := output.ReadCoatTable(f.dir, f.entry)
	if err != nil {
		return nil, err
	}
	if !slices.Contains(table.Names, name) {
		return nil, input.Errorf("the surface file of frame %d in %s has no column %s", f.entry.Frame, f.dir, name)
	}
	return table.Column(name), nil
}

// surfaceReply is the table of a saved frame's surface species.
func surfaceReply(frame fields) (reply, error) {
	switch f := frame.(type) {
	case *host.Frame:
		return tableReply(f.Surface(), nil)
	case *gridFrame:
		if len(f.settings.SurfaceSpecies) > 0 {
			table, err := output.ReadCoatTable(f.dir, f.entry)
			if err != nil {
				return reply{}, err
			}
			return reply{Result: table.Names, values: slices.Concat(table.Columns...)}, nil
		}
	}
	return reply{}, nil
}

func (f *gridFrame) Grid(name string) (g *host.Grid, err error) {
	d, names := f.settings.Domain, append(f.Fields(), "speed", "pressure")
	g = &host.Grid{Dim: d.Dim, Sites: d.Sites, Spacing: d.Spacing, Values: make([]float64, d.Sites[0]*d.Sites[1]*d.Sites[2])}
	for a := range d.Dim {
		g.First[a] = d.Origin[a] + d.Spacing/2
	}
	switch column := slices.Index(names, name); {
	case slices.Contains(f.settings.SurfaceSpeciesNames(), name):
		return nil, input.Errorf("a grid of the surface species %s needs vtk or csv in output.formats; its patches are in this frame's surface", name)
	case column < 0:
		return nil, input.Errorf("there is no field %s%s", input.Quote(name), input.Suggest(name, names))
	case column < d.Dim:
		stride := []int{1, d.Sites[0], d.Sites[0] * d.Sites[1]}[column]
		for site := range g.Values {
			g.Values[site] = g.First[column] + d.Spacing*float64(site/stride%d.Sites[column])
		}
	case column < 2*d.Dim:
		err = f.fromVelocity(g.Values, func(v []float64) float64 { return v[column-d.Dim] })
	case column == len(names)-2:
		err = f.fromVelocity(g.Values, func(v []float64) float64 { return math.Hypot(math.Hypot(v[0], v[1]), v[2]) })
	default:
		g.Values, err = output.ReadGrid(f.dir, f.entry, name, len(g.Values))
	}
	return g, err
}

func (f *gridFrame) fromVelocity(values []float64, of func(v []float64) float64) error {
	velocities, err := output.ReadGrid(f.dir, f.entry, "velocity", 3*len(values))
	for site := range len(velocities) / 3 {
		values[site] = of(velocities[3*site:])
	}
	return err
}
