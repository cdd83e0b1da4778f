package host

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/coefficients"
	"sdpd/internal/model/noise"
	"sdpd/internal/model/particle"
)

// A recipe gives the case as it now stands.
type recipe struct {
	source     *casefile.Source
	set        []string
	parameters map[string]string // those that SetParameter has changed
	// edited tells that the state no longer follows from the case's start.
	edited bool
}

const parameterPrefix = "parameters."

func (r *recipe) read(more ...string) (*casefile.Case, error) {
	overrides := slices.Clone(r.set)
	for _, name := range slices.Sorted(maps.Keys(r.parameters)) {
		overrides = append(overrides, parameterPrefix+name+"="+r.parameters[name])
	}
	return r.source.Read(append(overrides, more...))
}

func (r *recipe) afterEdit() *recipe {
	next := &recipe{source: r.source, set: r.set, parameters: map[string]string{}, edited: true}
	maps.Copy(next.parameters, r.parameters)
	return next
}

// Parameters names the keys of the case's [parameters].
func (s *Simulation) Parameters() []string { return s.inner.Model.ParameterNames() }

// Parameter gives the present value of one of Parameters, or of a constant of the SBML model.
func (s *Simulation) Parameter(name string) (float64, error) {
	value, err := s.inner.Model.Parameter(name)
	return value, mark(err)
}

// SetParameter changes a parameter, and all that follows from it, from now on. The
// automatic step is chosen anew. The GPU engine compiles its shaders again.
//
// It refuses a parameter that shapes only the start, and one that would change what
// the particles are: the box, the solids' shapes, fluid.density or chemistry.molecules.
// So too for time.step.
func (s *Simulation) SetParameter(name string, value float64) error {
	if s.closed {
		return errClosed
	}
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return refuse("the parameter %s is given %g, not a finite number", input.Quote(name), value)
	}
	present, err := s.Parameter(name)
	if err != nil || value == present && s.recipe.parameters[name] != "" {
		return err
	}
	next := s.recipe.afterEdit()
	next.parameters[name] = strconv.FormatFloat(value, 'g', -1, 64)
	if err := s.changeCase(next); err != nil {
		return mark(fmt.Errorf("with %s = %g: %w", name, value, err))
	}
	return nil
}

func (s *Simulation) changeCase(next *recipe) error {
	before, err := s.recipe.read()
	if err != nil {
		return err
	}
	c, err := next.read()
	if err != nil {
		return err
	}
	if err := c.CheckSuccession(before); err != nil {
		return err
	}
	stored, _, err := s.settledState()
	if err != nil {
		return err
	}
	stored.Clock.StartAfresh()
	return s.rebuild(next, c, stored)
}

// settledState gives a checkpoint, and the state in memory that its particles come from.
func (s *Simulation) settledState() (*checkpoint.Checkpoint, *particle.State, error) {
	if err := s.settle(); err != nil {
		return nil, nil, err
	}
	stored, err := s.inner.Checkpoint()
	if err != nil {
		return nil, nil, err
	}
	state, err := s.inner.State()
	if err != nil {
		return nil, nil, err
	}
	stored.Particles = state.Source()
	return stored, state, nil
}

// rebuild goes on from a stored state on a new engine. After an error the old one is still there.
func (s *Simulation) rebuild(r *recipe, c *casefile.Case, stored *checkpoint.Checkpoint) error {
	prepare := s.inner.Target.PrepareStored
	if r.edited {
		prepare = s.inner.Target.PrepareEdited
	}
	m, err := prepare(c, stored)
	if err != nil {
		return err
	}
	return s.replaceEngine(r, m, stored)
}

func (s *Simulation) replaceEngine(r *recipe, m *model.Model, stored *checkpoint.Checkpoint) error {
	inner, err := s.inner.Target.Resume(m, stored)
	if err != nil {
		return err
	}
	s.keepWarnings()
	_ = s.inner.Close() // any fault of its own has been reported, and its state is not needed
	s.inner, s.recipe, s.frame, s.view = inner, r, nil, nil
	return nil
}

// SetField gives each fluid particle, by id, a new value of a species or of "vx",
// "vy" or "vz". A fluid at rest is set moving, and the automatic step is chosen anew.
// With chemistry.molecules, values are rounded up or down by chance, as at the start.
// A surface species takes a value for each row of [Simulation.Surface].
func (s *Simulation) SetField(name string, values []float64) error {
	m := s.inner.Model
	if species := slices.Index(m.SurfaceSpeciesNames(), name); species >= 0 {
		return s.setSurfaceSpecies(species, values)
	}
	velocities := []string{"vx", "vy", "vz"}[:m.Dim]
	axis, species := slices.Index(velocities, name), slices.Index(m.SpeciesNames(), name)
	switch {
	case axis < 0 && species < 0:
		return refuse("cannot set the field %s; the choices are %s", input.Quote(name), strings.Join(slices.Concat(velocities, m.AllSpeciesNames()), ", "))
	case species >= 0 && m.Species[species].Assigned != nil:
		return refuse("cannot set %s: a rule of the SBML model gives its value", name)
	case len(values) != m.FluidParticles:
		return refuse("%s is given %d values, and the fluid has %d particles", name, len(values), m.FluidParticles)
	}
	if id := slices.IndexFunc(values, func(value float64) bool { return !(math.Abs(value) <= casefile.MaxMagnitude) }); id >= 0 {
		return refuse("%s is %g for particle %d, not a finite number below 1e100", name, values[id], id)
	}
	stored, state, err := s.settledState()
	if err == nil && species >= 0 && m.Chemistry.Molecules > 0 {
		values, err = s.wholeMolecules(name, values)
	}
	if err != nil {
		return mark(err)
	}
	for id, value := range values {
		if i := id*len(m.Species) + species; species >= 0 {
			state.Species[i], state.Residual[i] = value, 0
		} else {
			state.Velocity[id][axis] = value
		}
	}
	if err := s.changeState(stored); err != nil {
		return mark(fmt.Errorf("with the new %s: %w", name, err))
	}
	return nil
}

func (s *Simulation) wholeMolecules(name string, values []float64) ([]float64, error) {
	m := s.inner.Model
	random, rounded := noise.NewStart(m.Time.Seed, fmt.Sprint("set ", name, " at ", s.Steps())), make([]float64, len(values))
	for id, value := range values {
		count := value * m.Chemistry.Molecules
		if count < 0 || count > coefficients.MaxMolecules {
			return nil, refuse("%s gives particle %d %g molecules; with chemistry.molecules it holds 0 to %d", name, id, count, coefficients.MaxMolecules)
		}
		rounded[id] = math.Floor(count+1e-8+(1-2e-8)*random.Uniform(id, 0)) / m.Chemistry.Molecules // a whole count stays
	}
	return rounded, nil
}

// changeState keeps the engine where the new state asks nothing new of it, which
// spares a feedback loop the compiler.
func (s *Simulation) changeState(stored *checkpoint.Checkpoint) error {
	next := s.recipe.afterEdit()
	c, err := next.read()
	if err != nil {
		return err
	}
	stored.Clock.StartAfresh()
	m, err := s.inner.Target.PrepareEdited(c, stored)
	if err != nil {
		return err
	}
	if !s.inner.Serves(m) {
		return s.replaceEngine(next, m, stored)
	}
	s.inner.Clock, s.recipe, s.frame = stored.Clock, next, nil
	return cmp.Or(s.inner.Load(stored.Particles), s.inner.LoadCoat(stored.Coat))
}
