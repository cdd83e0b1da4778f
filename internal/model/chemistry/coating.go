package chemistry

import (
	"cmp"
	"math"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/coating"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/kinetics"
	"sdpd/internal/model/particle"
	"sdpd/internal/model/start"
)

// film is the depth, in spacings, of the fluid whose concentration is C_s. It makes the balance at
// the surface a rate, which the stiff solver meets at once or, where Newton's method would stray, follows.
const film = 1e-8

// buildCoating writes the system of a patch's lanes:
//
//	d(surface species)/dt = their rates      d(given off)/dt = the rates of the fluid's
//	film dC_s/dt = that rate + (D/d) (C - C_s)
func (m *Model) buildCoating(state *start.State) error {
	c := m.Coating
	if c == nil {
		return nil
	}
	if m.sizeCoating(); !c.Reacts() {
		return nil
	}
	if err := m.checkSurfaceRates(state); err != nil {
		return err
	}
	sources, directions := m.laneSources()
	k := kinetics.NewSystem(sources)
	k.Stiff, k.Tolerance, k.Peaks = true, m.Chemistry.Tolerance, c.Sizes
	k.Needs, k.Lasting, k.Floors = make([]float64, len(sources)), make([]bool, len(sources)), slices.Clone(c.Sizes)
	ranks := slices.Clone(c.Sizes)
	for j := range m.SurfaceSpecies {
		k.Floors[j] *= 1e-4
	}
	for _, l := range c.Changed {
		ranks[l.Given] = math.Inf(1) // so that it follows from what the surface has gained
	}
	for _, l := range c.Read {
		k.Floors[l.AtSurface] *= 100 // its error counts through the amounts
		for _, row := range k.Slopes {
			row[l.Near], row[l.Conductance] = formula.Constant(0), formula.Constant(0)
		}
	}
	k.Laws = kinetics.FindLaws(directions, ranks)
	m.findLandmarks(k)
	c.Kinetics, m.Timed = k, m.Timed || k.Uses(formula.T)
	return nil
}

func (m *Model) laneSources() (sources []*formula.Node, directions [][]float64) {
	c := m.Coating
	sources = slices.Repeat([]*formula.Node{formula.Constant(0)}, len(c.Names))
	givenOff := slices.Repeat([]*formula.Node{formula.Constant(0)}, len(m.Species))
	for _, r := range m.SurfaceReactions {
		rate, direction := m.surfaceRate(r), make([]float64, len(c.Names))
		for j := range m.SurfaceSpecies {
			direction[j] = r.Change(casefile.FirstSurfaceSpecies + j)
		}
		for _, l := range c.Changed {
			direction[l.Given] = r.Change(l.Species)
		}
		for lane, count := range direction {
			sources[lane] = formula.Add(sources[lane], formula.Mul(formula.Constant(count), rate))
		}
		directions = append(directions, direction)
	}
	for _, l := range c.Changed {
		givenOff[l.Species] = sources[l.Given]
	}
	for _, l := range c.Read {
		if m.stays(l) {
			continue
		}
		supply := formula.Mul(concentration(l.Conductance), formula.Sub(concentration(l.Near), concentration(l.AtSurface)))
		sources[l.AtSurface] = formula.Mul(formula.Add(givenOff[l.Species], supply), formula.Constant(1/(film*m.Domain.Spacing)))
		directions = append(directions, make([]float64, len(c.Names)))
		directions[len(directions)-1][l.AtSurface] = 1
	}
	return sources, directions
}

// stays reports whether a species is at the surface as it is nearby, since none crosses.
func (m *Model) stays(l coating.Read) bool { return !m.Coating.Changes(l.Species) }

// surfaceRate is that of a reaction, as a formula of the lanes.
func (m *Model) surfaceRate(r casefile.SurfaceReaction) *formula.Node {
	c, slack := m.Coating, slices.Clone(m.Coating.Sizes)
	for lane := range slack {
		slack[lane] *= 1e-5
	}
	rate := m.inLanes(netRate(r.Reaction)).ForgivingUndershoot(slack)
	for _, l := range c.Read {
		slot, seen := formula.FirstSpecies+l.AtSurface, concentration(l.AtSurface)
		if m.stays(l) {
			seen = concentration(l.Near)
		} else if rate.Derivative(slot).Uses(slot) { // such a rate may balance at a false C_s below 0
			seen = formula.Apply(formula.OpMax, formula.Apply(formula.OpMin, concentration(l.Near), formula.Constant(0)), seen)
		}
		for i, s := range m.Surfaces {
			if r.On.Has(i) && s.Fixed[l.Species] {
				seen = formula.If(m.isOn(1<<i), s.Value[l.Species], seen)
			}
		}
		rate = rate.WithVariables(func(other int) *formula.Node { return map[int]*formula.Node{slot: seen}[other] })
	}
	happens := m.isOn(r.On)
	for s := range m.Species {
		if r.Reads(s) || r.Change(s) != 0 {
			happens = formula.Mul(happens, formula.Apply(formula.OpLess, formula.Constant(0), concentration(c.PerAmount)))
			break
		}
	}
	return formula.If(happens, rate, formula.Constant(0))
}

// inLanes gives a formula of the case the lanes for its variables, with each species of the fluid at the surface.
func (m *Model) inLanes(node *formula.Node) *formula.Node {
	lanes := map[int]*formula.Node{}
	for j := range m.SurfaceSpecies {
		lanes[casefile.SurfaceSlot(j)] = concentration(j)
	}
	for _, l := range m.Coating.Read {
		lanes[formula.FirstSpecies+l.Species] = concentration(l.AtSurface)
	}
	return node.WithVariables(func(slot int) *formula.Node { return lanes[slot] })
}

// isOn is 1 on the patches of some surfaces, and 0 on the rest.
func (m *Model) isOn(set casefile.SurfaceSet) *formula.Node {
	if set == m.Coated() {
		return formula.Constant(1)
	}
	sum := formula.Constant(0)
	for i := range m.Surfaces {
		if set.Has(i) {
			sum = formula.Add(sum, formula.Apply(formula.OpEqual, concentration(m.Coating.Surface), formula.Constant(float64(i))))
		}
	}
	return sum
}

// checkSurfaceRates evaluates their formulas on the starting patches, under the mean mixture.
func (m *Model) checkSurfaceRates(state *start.State) error {
	c := m.Coating
	for _, r := range m.SurfaceReactions {
		for _, f := range []namedFormula{{key: r.Key + ".k", node: r.K, notNegative: true}, {key: r.Key + ".k_reverse", node: r.KReverse, notNegative: true}, {key: r.Key, node: r.Rate}} {
			if f.node == nil || f.node.IsConstant() {
				continue
			}
			f.surface = -1
			e, one := formula.Compile(m.inLanes(f.node)).Evaluator(), particle.State{Range: particle.Range{Count: 1}}
			for k, p := range c.Patches {
				one.Position, one.Species = append(one.Position[:0], p.Position), append(one.Species[:0], c.Start.Of(k)...)
				for _, l := range c.Read {
					one.Species[l.AtSurface] = state.Mixture.Species[l.Species]
				}
				if problems := m.checkFormula(f, e, &one); problems != nil && r.On.Has(p.Surface) {
					return problems
				}
			}
		}
	}
	return nil
}

func (m *Model) sizeCoating() {
	c, dx := m.Coating, m.Domain.Spacing
	_, onSurface := m.yields(m.Sizes)
	c.Sizes = slices.Repeat([]float64{1}, len(c.Names))
	for j, size := range onSurface {
		c.Sizes[j] = cmp.Or(size, slices.Max(onSurface), dx*slices.Max(append(m.Sizes[:len(m.Sizes):len(m.Sizes)], 0)), 1)
	}
	for _, l := range c.Read {
		c.Sizes[l.AtSurface], c.Sizes[l.Near] = m.Sizes[l.Species], m.Sizes[l.Species]
		c.Sizes[l.Conductance] = cmp.Or(m.PeakDiffusivities[l.Species], m.Diffusivity, dx*dx/m.Time.End) / dx
	}
	for _, l := range c.Changed {
		c.Sizes[l.Given] = m.Sizes[l.Species] * dx
	}
	c.Sizes[c.PerAmount] = 1 / dx
}

// fedByCoating is a sample of the mixture with what the surfaces may give off, if they do.
func (m *Model) fedByCoating(samples []sample, mixture sample) []sample {
	if !m.Coating.Reacts() {
		return nil
	}
	present := largest(samples, len(m.Species), 0)
	fed, _ := m.yields(present)
	if slices.Equal(fed, present) {
		return nil
	}
	for s, size := range present {
		if size > 0 {
			fed[s] = mixture.c[s]
		}
	}
	return []sample{{mixture.x, 0, fed}}
}

// yields gives a size to each species that has none, in the fluid and on the surfaces: what a reaction
// could make of it over the run, at its first rate, before it has used up another.
func (m *Model) yields(fluidSizes []float64) (inFluid, onSurface []float64) {
	c, n := m.Coating, len(m.Species)
	sizes, depths := slices.Clone(fluidSizes), slices.Repeat([]float64{slices.Max(m.Domain.Size[:])}, n)
	terms := make([]int, n) // each one's Term.Species
	for s := range terms {
		terms[s] = s
	}
	for j, moments := range c.Moments(c.Start) {
		sizes, depths, terms = append(sizes, max(moments.Max, -moments.Min)), append(depths, 1), append(terms, casefile.FirstSurfaceSpecies+j)
	}
	for known := []float64(nil); !slices.Equal(known, sizes); {
		known = slices.Clone(sizes)
		for _, r := range m.SurfaceReactions {
			for _, way := range []float64{1, -1} {
				extent := m.Time.End * m.peakOnPatches(r, way, terms, known)
				for k, species := range terms {
					if change := way * r.Change(species); change < 0 {
						extent = min(extent, known[k]*depths[k]/-change)
					}
				}
				for k, species := range terms {
					if known[k] == 0 {
						sizes[k] = max(sizes[k], way*r.Change(species)*extent/depths[k])
					}
				}
			}
		}
	}
	return sizes[:n:n], sizes[n:]
}

// peakOnPatches is the fastest that a reaction goes one way, with some species at their sizes.
func (m *Model) peakOnPatches(r casefile.SurfaceReaction, way float64, species []int, sizes []float64) float64 {
	rate := netRate(r.Reaction).WithVariables(func(slot int) *formula.Node {
		if k := slices.Index(species, slot-formula.FirstSpecies); k >= 0 {
			return formula.Constant(sizes[k])
		}
		return nil
	})
	var samples []sample
	for _, p := range slices.DeleteFunc(slices.Clone(m.Coating.Patches), func(p geometry.Patch) bool { return !r.On.Has(p.Surface) }) {
		samples = append(samples, sample{x: p.Position})
	}
	return m.peak(thin(samples, 1024), -1, formula.Apply(formula.OpMax, formula.Mul(formula.Constant(way), rate), formula.Constant(0)))
}
