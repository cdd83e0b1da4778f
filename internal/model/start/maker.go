package start

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"sdpd/internal/base/parallel"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/coefficients"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/noise"
	"sdpd/internal/model/particle"
)

// A maker makes the chunks of the starting state. Each particle follows from its
// site alone, so they come out the same every time.
type maker struct {
	Model
	saved               *particle.Saved // or nil
	velocities, species []field
	heat                []heat // by axis, or nil
	bodies              []particle.Body
}

// A field is a formula of the start.
type field struct {
	key     string
	node    *formula.Node
	program *formula.Program
	random  noise.Start
	// rounding is for whole molecules.
	rounding noise.Start
	picture  *geometry.Picture // or nil
}

// heat turns a site's Gaussian number into one component of a thermal velocity.
type heat struct {
	random      noise.Start
	mean, scale float64
}

func (m *Model) newMaker(saved *particle.Saved) (k *maker, err error) {
	k = &maker{Model: *m, saved: saved}
	if k.bodies, err = m.startingBodies(saved); err != nil {
		return nil, err
	}
	newField := func(key string, node *formula.Node) field {
		return field{key, node, formula.Compile(node), noise.NewStart(m.Time.Seed, key), noise.NewStart(m.Time.Seed, key+" rounding"), nil}
	}
	for a := range m.Dim {
		k.velocities = append(k.velocities, newField(fmt.Sprintf("fluid.velocity[%d]", a+1), m.Fluid.Velocity[a]))
	}
	for _, s := range m.Species {
		f := newField("species."+s.Name+".initial", s.Initial)
		if s.Image != nil {
			if f.picture, err = m.Picture(s.Image); err != nil {
				return nil, err
			}
		}
		k.species = append(k.species, f)
	}
	if saved == nil && m.Fluid.KT > 0 && m.FluidParticles > 1 {
		k.heat = make([]heat, m.Dim)
		parallel.InBlocks(parallel.Workers(), m.Dim, 1, func(_, a, _ int) { k.heat[a] = m.heatAlong(a) })
	}
	return k, nil
}

// heatAlong gives no net momentum, and exactly kT.
func (m *Model) heatAlong(axis int) heat {
	var moments particle.Moments
	random := noise.NewStart(m.Time.Seed, fmt.Sprint("thermal velocity ", axis))
	for id := range m.FluidParticles {
		moments.Add(random.Normal(m.SiteOf(id)))
	}
	return heat{random, moments.Mean, math.Sqrt(m.Fluid.KT / m.Mass * (moments.Count - 1) / moments.Squares)}
}

// source gives the state. check, unless it is nil, is told of values that are
// out of range, and cold sees each chunk before it has thermal velocities.
func (k *maker) source(check func(input.Problem), cold func(*particle.State)) particle.Source {
	return func(yield func(*particle.State, error) bool) {
		room := particle.NewState(particle.Range{Count: min(k.Particles, particle.ChunkSize)}, len(k.Species))
		room.AddMotion()
		for saved, err := range k.savedChunks() {
			if err != nil {
				yield(nil, err)
				return
			}
			room.First = saved.First
			s := room.Part(saved.Range)
			k.setMotion(s, saved, check)
			k.setSpecies(s, saved, check)
			if cold != nil {
				cold(s)
			}
			if k.addHeat(s); !yield(s, nil) {
				return
			}
		}
	}
}

// savedChunks have only their ids, if nothing was saved.
func (k *maker) savedChunks() iter.Seq2[*particle.State, error] {
	if k.saved != nil {
		return k.saved.Particles
	}
	return func(yield func(*particle.State, error) bool) {
		for r := range particle.Chunks(k.Particles) {
			if !yield(&particle.State{Range: r}, nil) {
				return
			}
		}
	}
}

func (k *maker) fluidIn(s *particle.State) int { return s.Below(k.FluidParticles).Count }

func (k *maker) setMotion(s, saved *particle.State, check func(input.Problem)) {
	if k.PutOnSites(s.First, s.Position); !k.OnLattice {
		copy(s.Position, saved.Position[:k.fluidIn(s)])
	}
	copy(s.Start, s.Position)
	clear(s.Velocity)
	for a, f := range k.velocities {
		if !f.node.Is(0) && (k.saved == nil || check != nil) {
			k.fill(s, f, check, func(i int) *float64 { return &s.Velocity[i][a] })
		}
	}
	if k.saved != nil {
		clear(s.Velocity)
		copy(s.Velocity, saved.Velocity)
	}
	s.Compression = saved.Compression
	k.putBodies(s, k.bodies)
}

func (k *maker) setSpecies(s, saved *particle.State, check func(input.Problem)) {
	n := len(k.Species)
	clear(s.Species[k.fluidIn(s)*n:])
	for j, f := range k.species {
		at, from := func(i int) *float64 { return &s.Species[i*n+j] }, -1
		if k.saved != nil {
			from = slices.Index(k.saved.SpeciesNames, k.Species[j].Name)
		}
		if from < 0 || check != nil {
			k.fill(s, f, check, at)
		}
		for i := 0; from >= 0 && i < k.fluidIn(s); i++ {
			stored := i*len(k.saved.SpeciesNames) + from
			*at(i) = saved.Species[stored] + saved.Residual[stored]
		}
		if k.Chemistry.Molecules > 0 && k.Species[j].Assigned == nil {
			k.roundToMolecules(s, f, check, at)
		}
	}
}

// fill evaluates a field on the fluid particles.
func (k *maker) fill(s *particle.State, f field, check func(input.Problem), at func(i int) *float64) {
	parallel.InBlocks(parallel.Workers(), k.fluidIn(s), 2048, func(_, first, end int) {
		i, e, shade := first, f.program.Evaluator(), []float64{0}
		e.Random = func(draw int) float64 { return f.random.Uniform(k.SiteOf(s.First+i), draw) }
		for ; i < end; i++ {
			if f.picture != nil {
				shade[0] = f.picture.ShadeAt(s.Position[i])
			}
			*at(i) = e.At(k.Absolute(s.Position[i]), 0, shade)[0]
		}
	})
	for i := 0; check != nil && i < k.fluidIn(s); i++ {
		if value := *at(i); !(math.Abs(value) <= casefile.MaxMagnitude) {
			check(k.Problem(f.key, "is %g at %s, not a finite number below 1e100", value, k.Describe(s.Position[i])))
			return
		}
	}
}

// roundToMolecules rounds up or down by chance, which keeps the mean.
func (k *maker) roundToMolecules(s *particle.State, f field, check func(input.Problem), at func(i int) *float64) {
	for i := range k.fluidIn(s) {
		count := *at(i) * k.Chemistry.Molecules
		if check != nil && (count < 0 || count > coefficients.MaxMolecules) {
			check(k.Problem(f.key, "gives %g molecules at %s; with chemistry.molecules a particle holds 0 to %d",
				count, k.Describe(s.Position[i]), coefficients.MaxMolecules))
			return
		}
		if math.Abs(count-math.Round(count)) > 1e-9*count {
			count = math.Floor(count + f.rounding.Uniform(k.SiteOf(s.First+i), 0))
		}
		*at(i) = math.Round(count) / k.Chemistry.Molecules
	}
}

func (k *maker) addHeat(s *particle.State) {
	if k.heat == nil {
		return
	}
	parallel.InBlocks(parallel.Workers(), k.fluidIn(s), 2048, func(_, first, end int) {
		for i := first; i < end; i++ {
			for a, h := range k.heat {
				s.Velocity[i][a] += h.scale * (h.random.Normal(k.SiteOf(s.First+i)) - h.mean)
			}
		}
	})
}
