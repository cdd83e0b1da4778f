// Package pattern measures a species' pattern: its spots and its wavelength.
package pattern

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// Grid is a field on the lattice sites.
type Grid struct {
	model  *model.Model
	values []float64
	solid  []bool // by site: no particle is near
}

// NewGrid shares each particle's value among the sites around it, so particles on
// their sites give their own values. A site with none takes its neighbours' mean,
// and one deep in a solid the mean of all.
func NewGrid(m *model.Model, f *particle.Frame, species int) *Grid {
	g := &Grid{m, make([]float64, m.Particles), make([]bool, m.Particles)}
	weights := make([]float64, m.Particles)
	for i, x := range f.Position {
		for site, weight := range m.SitesAround(m.InBox(x)) {
			g.values[site] += weight * f.Species[species][i]
			weights[site] += weight
		}
	}
	const enough = 1e-3
	mean := stat.Mean(f.Species[species], nil)
	for site, weight := range weights {
		if weight >= enough {
			g.values[site] /= weight
		}
	}
	for site, weight := range weights {
		if weight < enough {
			sum, count := enough*mean, enough
			for other := range m.SitesBeside(site) {
				if weights[other] >= enough {
					sum, count = sum+g.values[other], count+1
				}
			}
			g.values[site], g.solid[site] = sum/count, count < 1
		}
	}
	return g
}

// Threshold is a third of the way from the least value to the largest.
func (g *Grid) Threshold() float64 { return (2*floats.Min(g.values) + floats.Max(g.values)) / 3 }

// flat reports whether the field varies by no more than rounding.
func (g *Grid) flat() bool {
	return floats.Max(g.values)-floats.Min(g.values) <= 1e-6*math.Abs(floats.Max(g.values))
}

// Spots counts the connected regions of fluid above a threshold, joined across periodic edges.
func (g *Grid) Spots(threshold float64) (spots int) {
	if g.flat() {
		return 0
	}
	seen := make([]bool, len(g.values))
	var open []int
	reach := func(site int) bool {
		fresh := !seen[site] && !g.solid[site] && g.values[site] > threshold
		if fresh {
			seen[site], open = true, append(open, site)
		}
		return fresh
	}
	for start := range g.values {
		if reach(start) {
			spots++
		}
		for len(open) > 0 {
			site := open[len(open)-1]
			open = open[:len(open)-1]
			for other := range g.model.SitesBeside(site) {
				reach(other)
			}
		}
	}
	return spots
}

// spectrum transforms the field less its mean.
func (g *Grid) spectrum() []complex128 {
	mean, waves := stat.Mean(g.values, nil), make([]complex128, len(g.values))
	for i, value := range g.values {
		waves[i] = complex(value-mean, 0)
	}
	stride := 1
	for _, n := range g.model.Domain.Sites[:g.model.Dim] {
		fft, line := fourier.NewCmplxFFT(n), make([]complex128, n)
		for first := range waves {
			if first/stride%n != 0 {
				continue
			}
			for k := range line {
				line[k] = waves[first+k*stride]
			}
			for k, wave := range fft.Coefficients(line, line) {
				waves[first+k*stride] = wave
			}
		}
		stride *= n
	}
	return waves
}

// Wavelength is that of the strongest shell of the power spectrum: the mean,
// weighted by power, over it and the shells on both sides. A flat field has 0.
func (g *Grid) Wavelength() float64 {
	if g.flat() {
		return 0
	}
	d := g.model.Domain
	longest := floats.Max(d.Size[:])
	shells := int(longest/d.Spacing) + 3
	power, moment := make([]float64, shells), make([]float64, shells)
	for index, wave := range g.spectrum() {
		squared := 0.0
		for a, n := range d.Sites[:d.Dim] {
			frequency := float64(min(index%n, n-index%n)) / d.Size[a]
			squared, index = squared+frequency*frequency, index/n
		}
		shell, strength := 1+int(math.Round(math.Sqrt(squared)*longest)), real(wave*cmplx.Conj(wave))
		power[shell] += strength
		moment[shell] += strength * math.Sqrt(squared)
	}
	peak := floats.MaxIdx(power)
	return floats.Sum(power[peak-1:peak+2]) / floats.Sum(moment[peak-1:peak+2])
}
