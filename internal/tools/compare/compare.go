// Package compare holds two runs against each other: field by field while they
// should follow one trajectory, and by their statistics once they cannot.
package compare

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"sdpd/host"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model"
	"sdpd/internal/results/replay"
)

// Options change the verdict's rules.
type Options struct {
	Tolerance      float64  // of a field's error; 0 for the usual ones
	StatisticsFrom *float64 // unless nil, only statistics count from this time on
}

// Run is one side of a comparison.
type Run struct {
	Label, Engine string
	model         *model.Model
	record        *replay.Record
}

func newRun(label, engine string, c *casefile.Case) (Run, error) {
	m, _, err := sim.Target{Backend: sim.CPU}.Prepare(c)
	return Run{Label: label, Engine: engine, model: m}, err
}

// Comparison is two runs, what they showed at each common time, and the verdict.
type Comparison struct {
	Options
	Runs [2]Run
	Verdict

	coarse         int // the run on whose sites the fields are compared
	sameResolution bool
	quantities     []quantity
	statistics     []statistic
	blocks         blocks
	observations   []observation
	changed        []string  // the keys in which the cases differ
	scales         []float64 // by quantity, over the whole run
	miscut         float64   // see worstMiscut
	latest         []picture
}

// A quantity is a field, or the components of one.
type quantity struct {
	name             string
	components       []string
	fluid, onSurface bool
	// rounding gives the difference that single precision alone may make, in a field of a given size.
	rounding func(size float64) float64
}

func newComparison(a, b Run, o Options) (*Comparison, error) {
	c := &Comparison{Options: o, Runs: [2]Run{a, b}, changed: changedKeys(a.model, b.model)}
	x, y := a.model.Domain, b.model.Domain
	for axis, size := range x.Size {
		if x.Dim != y.Dim || math.Abs(size-y.Size[axis])+math.Abs(x.Origin[axis]-y.Origin[axis]) > 1e-9*size {
			return nil, input.Errorf("the runs have different boxes: %s has the size %v from %v, and %s has %v from %v",
				a.Label, x.Size[:x.Dim], x.Origin[:x.Dim], b.Label, y.Size[:y.Dim], y.Origin[:y.Dim])
		}
	}
	if y.Spacing > x.Spacing {
		c.coarse = 1
	}
	c.sameResolution = x.Spacing == y.Spacing && x.Cutoff == y.Cutoff
	relative := func(size float64) float64 { return 1e-5 * size }
	for _, name := range a.model.AllSpeciesNames() {
		if slices.Contains(b.model.AllSpeciesNames(), name) {
			onSurface := c.either(func(m *model.Model) bool { return slices.Contains(m.SurfaceSpeciesNames(), name) })
			c.quantities = append(c.quantities, quantity{name: name, components: []string{name}, onSurface: onSurface, rounding: relative})
		}
	}
	if a.model.Moving || b.model.Moving || c.quantities == nil {
		speed := func(float64) float64 { return max(a.model.RestSpeed(), b.model.RestSpeed()) }
		c.quantities = append(c.quantities,
			quantity{name: "velocity", components: []string{"vx", "vy", "vz"}[:x.Dim], fluid: true, rounding: speed},
			quantity{name: "density", components: []string{"density"}, fluid: true, rounding: relative})
	}
	c.blocks, c.statistics = newBlocks(c.grid().Domain), c.chooseStatistics()
	return c, nil
}

func (c *Comparison) grid() *model.Model { return c.Runs[c.coarse].model }

func (c *Comparison) either(has func(*model.Model) bool) bool {
	return has(c.Runs[0].model) || has(c.Runs[1].model)
}

func (c *Comparison) sameLattice() bool {
	a, b := c.Runs[0].model, c.Runs[1].model
	return a.Domain.Sites == b.Domain.Sites && a.FluidParticles == b.FluidParticles
}

func isThermal(m *model.Model) bool    { return m.Fluid.KT > 0 }
func hasMolecules(m *model.Model) bool { return m.Chemistry.Molecules > 0 }

func isRandom(n *formula.Node) bool {
	return n != nil && (n.Op == formula.OpRandom || slices.ContainsFunc(n.Args, isRandom))
}

func drawsNumbers(m *model.Model) bool {
	return isThermal(m) || hasMolecules(m) || slices.ContainsFunc(m.Fluid.Velocity[:], isRandom) ||
		slices.ContainsFunc(m.Species, func(s casefile.Species) bool { return isRandom(s.Initial) }) ||
		slices.ContainsFunc(m.SurfaceSpecies, func(s casefile.SurfaceSpecies) bool { return isRandom(s.Initial) }) ||
		slices.ContainsFunc(m.Bodies, func(b casefile.Body) bool { return b.Positions == nil })
}

// otherNoise reports whether the runs draw different random numbers.
func (c *Comparison) otherNoise() bool {
	return c.either(drawsNumbers) && (!c.sameLattice() || c.Runs[0].model.Time.Seed != c.Runs[1].model.Time.Seed)
}

func changedKeys(a, b *model.Model) []string {
	keys := slices.DeleteFunc(a.ChangedFrom(b.Physics), func(key string) bool { return strings.HasPrefix(key, "measure.") })
	if a.Fluid.Scheme != b.Fluid.Scheme {
		keys = append(keys, "fluid.scheme")
	}
	return keys
}

var numerics = regexp.MustCompile(`^(domain\.(spacing|cutoff)|time\.|chemistry\.tolerance|fluid\.(scheme|sound_speed))`)

// sameEquations reports whether the cases differ at most in how they are solved.
func (c *Comparison) sameEquations() bool {
	return !slices.ContainsFunc(c.changed, func(key string) bool { return !numerics.MatchString(key) })
}

// A snapshot is one run at one time.
type snapshot struct {
	*host.Frame
	steps float64 // NaN if they are not known
}

func (o Options) check(end float64) error {
	if from := o.StatisticsFrom; from != nil && !(*from >= 0 && *from <= end) {
		return input.Errorf("--statistics-from %g: it must lie between 0 and the last common time, %g", *from, end)
	}
	return nil
}
