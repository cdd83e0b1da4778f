package reference

import (
	"math"
	"slices"

	"sdpd/internal/model/measure"
)

// A passage is what some surfaces give one particle. Lists are by species.
type passage struct {
	rate []float64
	// weight tells how strongly they hold the particle. It shares out what the rates do not explain.
	weight []float64
}

const everySurface = -1

// tallyPassage gives each gauge what its surface adds to the fluid in an update, whose
// rates are those of c at a time.
func (e *Engine) tallyPassage(c []field, time, width float64) {
	for k := range e.Gauges {
		g := &e.Gauges[k]
		if !g.Fluxes {
			continue
		}
		e.sumOn(g, func(w *worker, b *block, lanes []float64) {
			w.eachFeeling(g, b, func(i int, around *neighbourhood) {
				w.addPassage(lanes[measure.AmountLanes:], g.Surface, i, around, c, time, width)
			})
		})
	}
}

func (w *worker) eachFeeling(g *measure.Gauge, b *block, visit func(i int, around *neighbourhood)) {
	if w.lattice == nil || w.Chemistry.Molecules > 0 {
		for i := b.first; i < b.end; i++ {
			if w.mayFeel(g, i) {
				visit(i, w.survey(i))
			}
		}
		return
	}
	for k, i := range b.bordering {
		switch {
		case !w.mayFeel(g, int(i)):
		case k < len(b.remembered):
			visit(int(i), &b.remembered[k])
		default:
			visit(int(i), w.survey(int(i)))
		}
	}
}

// addPassage adds the surface's rates, and its share of what they leave out: the luck of
// whole molecules, or the slowing of a particle that touches a solid.
func (w *worker) addPassage(amounts []float64, surface, i int, around *neighbourhood, c []field, time, width float64) {
	own, all := &w.gauging.own, &w.gauging.all
	w.findPassage(own, surface, i, around, c, time)
	for s, rate := range own.rate {
		amounts[s] += w.Volume * width * rate
	}
	byChance := w.Chemistry.Molecules > 0
	if !byChance && (len(around.contacts) == 0 || w.slowing(w.depthOf(i)) == 1) {
		return
	}
	w.findPassage(all, everySurface, i, around, c, time)
	var slowed []float64
	if !byChance {
		slowed = w.diffusionRate(i, around, c, time)
	}
	for s, weight := range own.weight {
		rest := 0.0
		switch {
		case weight == 0:
			continue
		case byChance:
			rest = w.of(w.spare(), i)[s]/w.Chemistry.Molecules - width*all.rate[s]
		case slices.ContainsFunc(around.contacts, func(solid contact) bool { return w.Surfaces[solid.surface].Fixed[s] }):
			rest = width * slowed[s] * (1 - 1/w.slowing(w.depthOf(i)))
		}
		amounts[s] += w.Volume * rest * weight / all.weight[s]
	}
}

func (w *worker) findPassage(p *passage, surface, i int, around *neighbourhood, c []field, time float64) {
	x := w.beginExchange(i, c)
	p.rate, p.weight = append(p.rate[:0], make([]float64, len(c))...), append(p.weight[:0], make([]float64, len(c))...)
	for _, im := range around.images {
		if im.axes != 0 {
			w.addMirrors(p, surface, i, im.axes, around.bonds[im.first:im.end], c, time)
		}
	}
	for _, solid := range around.contacts {
		if surface != everySurface && surface != solid.surface {
			continue
		}
		w.addContact(p.rate, w.slots[i], solid, time)
		for s, fixed := range w.Surfaces[solid.surface].Fixed {
			if fixed {
				p.weight[s] += solid.weight
			}
		}
	}
	for s := 0; s < len(c) && w.Chemistry.Molecules > 0; s++ {
		p.weight[s] *= x.diffusivity[s] * max(x.own[s], 1/w.Chemistry.Molecules)
	}
	for one, area := range around.area {
		if area == 0 || surface != everySurface && surface != one {
			continue
		}
		w.gauging.area = append(append(w.gauging.area[:0], make([]float64, one)...), area)
		for s, gain := range w.fluxes(i, &neighbourhood{area: w.gauging.area, toSolids: around.toSolids, bodyFoot: around.bodyFoot}, time) {
			if p.rate[s] += gain; w.Chemistry.Molecules > 0 {
				p.weight[s] += math.Abs(gain)
			}
		}
	}
}

// addMirrors adds what an image gives beyond a plain mirror, which only moves a species
// about. The faces that fix the species share that equally.
func (w *worker) addMirrors(p *passage, surface, i int, axes uint32, bonds []bond, c []field, time float64) {
	x := &w.exchange
	clear(x.scratch)
	plain, fixed, weight := x.scratch[:len(c)], x.scratch[len(c):], 0.0
	w.readMirrors(i, 0, time)
	w.addBonds(plain, w.slots[i], bonds, c)
	w.readMirrors(i, axes, time)
	w.addBonds(fixed, w.slots[i], bonds, c)
	for _, b := range bonds {
		weight += b.weight
	}
	for a := range w.Dim {
		face, _, _ := w.face(i, a)
		if axes>>a&1 == 0 || surface != everySurface && surface != face {
			continue
		}
		for s, mirrors := range x.fixedMirrors {
			if w.Surfaces[face].Fixed[s] {
				p.rate[s], p.weight[s] = p.rate[s]+(fixed[s]-plain[s])/float64(mirrors), p.weight[s]+weight/float64(mirrors)
			}
		}
	}
}
