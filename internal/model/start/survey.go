package start

import (
	"cmp"
	"math"
	"slices"

	"sdpd/internal/input"
	"sdpd/internal/model/noise"
	"sdpd/internal/model/particle"
)

// Particle is one of the fluid's, at the start.
type Particle struct {
	ID       int
	Position particle.Vector
	Species  []float64
}

// Survey is what one look at the whole starting state has found.
type Survey struct {
	// Samples are from all over the box, and each species' extremes, by id.
	Samples []Particle
	// Mixture has each species' mean, at the place of the middle id.
	Mixture Particle
	// Fastest is the highest speed, thermal motion included.
	Fastest float64
	// MovesAlong tells the axes along which any particle has a velocity.
	MovesAlong [3]bool
}

type surveyor struct {
	*Model
	Survey
	spread      []int // the ids to be sampled
	least, most []Particle
	flow        flowBounds
}

// survey makes the state once, to check its values and to look at them.
func (m *Model) survey(k *maker) (*State, error) {
	const spread = 24
	v := surveyor{Model: m, flow: newFlowBounds()}
	v.Mixture = Particle{ID: m.FluidParticles / 2, Species: make([]float64, len(m.Species))}
	for i := range spread {
		share := noise.Spread(i)
		v.spread = append(v.spread, int(share*float64(m.FluidParticles)))
	}
	var problems input.Problems
	check := func(p input.Problem) {
		if !slices.ContainsFunc(problems, func(earlier input.Problem) bool { return earlier.Key == p.Key }) {
			problems = append(problems, p)
		}
	}
	state := &State{Source: k.source(nil, nil), fluidParticles: m.FluidParticles}
	for chunk, err := range k.source(check, func(cold *particle.State) { v.flow.add(cold.Velocity[:k.fluidIn(cold)]) }) {
		if err != nil {
			return nil, err
		}
		v.seeVelocities(chunk.Velocity)
		if k.fluidIn(chunk) > 0 {
			v.seeFluid(chunk.Part(chunk.Below(m.FluidParticles)))
		}
		if chunk.Count == m.Particles { // so small a state need not be made again
			state.Source = chunk.Clone().Source()
		}
	}
	if m.StartingFlow = v.flow.flowRange(); k.saved != nil {
		m.StartingFlow = m.WithoutHeat(m.StartingFlow)
	}
	v.Samples = slices.Concat(v.Samples, v.least, v.most)
	slices.SortFunc(v.Samples, func(a, b Particle) int { return cmp.Compare(a.ID, b.ID) })
	v.Samples = slices.CompactFunc(v.Samples, func(a, b Particle) bool { return a.ID == b.ID })
	state.Survey = v.Survey
	return state, problems.Err()
}

func (v *surveyor) seeVelocities(velocities []particle.Vector) {
	bounds := newFlowBounds()
	bounds.add(velocities)
	v.Fastest = max(v.Fastest, bounds.flowRange().Speed)
	for a := range v.MovesAlong {
		v.MovesAlong[a] = v.MovesAlong[a] || bounds.least[a] != 0 || bounds.most[a] != 0
	}
}

func (v *surveyor) seeFluid(chunk *particle.State) {
	pick := func(i int) Particle {
		return Particle{chunk.First + i, chunk.Position[i], slices.Clone(chunk.SpeciesOf(i))}
	}
	for _, id := range v.spread {
		if id >= chunk.First && id < chunk.End() {
			v.Samples = append(v.Samples, pick(id-chunk.First))
		}
	}
	if id := v.Mixture.ID; id >= chunk.First && id < chunk.End() {
		v.Mixture.Position = chunk.Position[id-chunk.First]
	}
	n := len(v.Species)
	for s := range n {
		least, most := 0, 0
		for i := range chunk.Count {
			value := chunk.Species[i*n+s]
			if v.Mixture.Species[s] += value / float64(v.FluidParticles); value < chunk.Species[least*n+s] {
				least = i
			} else if value > chunk.Species[most*n+s] {
				most = i
			}
		}
		if chunk.First == 0 {
			v.least, v.most = append(v.least, pick(least)), append(v.most, pick(most))
		}
		if chunk.Species[least*n+s] < v.least[s].Species[s] {
			v.least[s] = pick(least)
		}
		if chunk.Species[most*n+s] > v.most[s].Species[s] {
			v.most[s] = pick(most)
		}
	}
}

// flowBounds are those of some velocities.
type flowBounds struct {
	least, most  particle.Vector
	squaredSpeed float64
}

func newFlowBounds() flowBounds {
	endless := math.Inf(1)
	return flowBounds{least: particle.Vector{endless, endless, endless}, most: particle.Vector{-endless, -endless, -endless}}
}

func (b *flowBounds) add(velocities []particle.Vector) {
	for i, v := range velocities {
		if i > 0 && v == velocities[i-1] {
			continue
		}
		for a, component := range v {
			b.least[a], b.most[a] = min(b.least[a], component), max(b.most[a], component)
		}
		b.squaredSpeed = max(b.squaredSpeed, v[0]*v[0]+v[1]*v[1]+v[2]*v[2])
	}
}

func (b *flowBounds) flowRange() FlowRange {
	return FlowRange{math.Sqrt(b.squaredSpeed), max(b.most[0]-b.least[0], b.most[1]-b.least[1], b.most[2]-b.least[2])}
}
