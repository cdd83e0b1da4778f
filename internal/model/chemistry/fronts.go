package chemistry

import (
	"math"
	"slices"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
	"sdpd/internal/model/start"
)

// CautionOfLayers judges the thickness sqrt(D/k) of the layers that a species' own
// rate k makes: fronts where it grows into a contrast, and skins where a surface feeds it.
func (m *Model) CautionOfLayers(state *start.State) {
	if m.Kinetics == nil || !m.Diffuses() {
		return
	}
	const thinnest = 0.375 // cutoffs; a front's speed is then 10% off
	samples, _ := m.startingSamples(state)
	for s, species := range m.Species {
		var values particle.Moments
		for _, at := range samples {
			values.Add(at.c[s])
		}
		contrast := values.Max-values.Min > 0.25*max(values.Max, -values.Min)
		fed := slices.ContainsFunc(m.Surfaces, func(f geometry.Surface) bool { return f.Fixed[s] || !f.Flux[s].Is(0) })
		e := formula.Compile(species.Diffusivity, m.Kinetics.Sources[s].Derivative(formula.FirstSpecies+s)).Evaluator()
		thickness := math.Inf(1)
		for _, at := range samples {
			for _, own := range []float64{at.c[s], (values.Min + values.Max) / 2} {
				c := slices.Clone(at.c)
				c[s] = own
				if v := e.At(m.Absolute(at.x), 0, c); v[0] > 0 && particle.Finite(v[1]) && (v[1] > 0 && contrast || v[1] < 0 && fed) {
					thickness = min(thickness, math.Sqrt(v[0]/math.Abs(v[1])))
				}
			}
		}
		if thickness < thinnest*m.Domain.Cutoff {
			m.Caution("front", "the spacing is too coarse for a reaction front of %s, which is sqrt(D/k) = %.2g thick; %s",
				species.Name, thickness, m.Finer(0.75*m.Domain.Cutoff/thickness))
		}
	}
}

// Fronts lists the species whose reactions could keep a front sharper than the
// spacing, at a time when diffusion would have smoothed the start.
func (m *Model) Fronts(time float64) (species []int) {
	for s := 0; m.Kinetics != nil && s < len(m.Species) && !m.Cautioned("front"); s++ {
		if m.Kinetics.Sources[s].Uses(formula.FirstSpecies+s) && m.PeakDiffusivities[s]*time > m.Domain.Cutoff*m.Domain.Cutoff {
			species = append(species, s)
		}
	}
	return species
}

// CautionOfJump judges the largest step of a species between two sites, as a share of its size.
func (m *Model) CautionOfJump(species int, jump float64) {
	const most = 0.6
	if jump > most {
		m.Caution("front", "the spacing is too coarse for a reaction front: %s changes by %.2g%% of its size from one particle to the next; %s",
			m.Species[species].Name, 100*jump, m.Finer(3))
	}
}
