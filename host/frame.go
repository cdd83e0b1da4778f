package host

import (
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/field"
)

// Frame is the fluid at one time. It is a copy, which later steps leave alone.
type Frame struct {
	model     *model.Model
	particles *particle.Frame
}

func newFrame(m *model.Model, particles *particle.Frame) *Frame {
	return &Frame{m.Snapshot(), particles}
}

// Time is that of the frame.
func (f *Frame) Time() float64 { return f.particles.Time }

// Fields names the columns of a CSV frame, but for the id: the position, the
// velocity, the density and the species.
func (f *Frame) Fields() []string { return f.model.FrameColumns(f.model.Dim) }

// Field returns a value for each fluid particle, by id. The name is one of Fields,
// "speed" or "pressure". For a surface species it returns its column of [Frame.Surface].
func (f *Frame) Field(name string) ([]float64, error) {
	if values := f.onPatches(name); values != nil {
		return values, nil
	}
	values, err := field.ByParticle(f.model, f.particles, name)
	return values, mark(err)
}

// Grid returns a field on the lattice's sites. A particle on its site gives its own
// value. Elsewhere it is that of a plane, fitted to the particles within two spacings.
// A surface species shows on the sites that touch its surface.
func (f *Frame) Grid(name string) (*Grid, error) {
	values, err := f.onSites(name)
	if err != nil {
		return nil, mark(err)
	}
	d := f.model.Domain
	g := &Grid{Dim: d.Dim, Sites: d.Sites, Spacing: d.Spacing, Values: values}
	for a := range d.Dim {
		g.First[a] = d.Origin[a] + d.Spacing/2
	}
	return g, nil
}

// Grid is a field on the lattice's sites.
type Grid struct {
	Dim     int
	Sites   [3]int     // along x, y and z; in 2D the last is 1
	First   [3]float64 // the position of the first site, half a spacing inside the box
	Spacing float64
	Values  []float64 // counted along x first, then y; NaN where there is no fluid
}

// At gives the value at a site. In 2D, k is 0.
func (g *Grid) At(i, j, k int) float64 { return g.Values[(k*g.Sites[1]+j)*g.Sites[0]+i] }

// Frame reads the present state back from the engine, once for each step.
func (s *Simulation) Frame() (*Frame, error) {
	if err := s.settle(); err != nil {
		return nil, err
	}
	if s.frame == nil {
		particles, err := s.inner.Frame()
		if err != nil {
			return nil, mark(err)
		}
		s.frame = newFrame(s.inner.Model, particles)
	}
	return s.frame, nil
}

// Fields names the columns of a CSV frame, but for the id.
func (s *Simulation) Fields() []string { return (&Frame{model: s.inner.Model}).Fields() }

// Field is [Frame.Field] for the present state.
func (s *Simulation) Field(name string) (values []float64, err error) {
	f, err := s.Frame()
	if err != nil {
		return nil, err
	}
	return f.Field(name)
}

// Grid is [Frame.Grid] for the present state.
func (s *Simulation) Grid(name string) (*Grid, error) {
	f, err := s.Frame()
	if err != nil {
		return nil, err
	}
	return f.Grid(name)
}
