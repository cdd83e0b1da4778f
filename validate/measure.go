package validate

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// spaced gives the ends of n equal intervals.
func spaced(first, last float64, n int) []float64 {
	return floats.Span(make([]float64, n+1), first, last)
}

func mapped[T any](items []T, f func(T) float64) []float64 {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = f(item)
	}
	return values
}

func component(vectors []particle.Vector, axis int) []float64 {
	return mapped(vectors, func(v particle.Vector) float64 { return v[axis] })
}

func slope(x, y []float64) float64 {
	_, beta := stat.LinearRegression(x, y, nil, false)
	return beta
}

func rms(values []float64) float64 { return floats.Norm(values, 2) / math.Sqrt(float64(len(values))) }

// valueAt fits a quadratic to the particles around a point of a 2D case.
func valueAt(m *model.Model, f *particle.Frame, values []float64, at particle.Vector) float64 {
	const reach = 2.6 // spacings
	var rows, wanted []float64
	for i, p := range f.Position {
		x, y := (p[0]-at[0])/m.Domain.Spacing, (p[1]-at[1])/m.Domain.Spacing
		if w := 1 - math.Hypot(x, y)/reach; w > 0 {
			rows, wanted = append(rows, w, w*x, w*y, w*x*x, w*x*y, w*y*y), append(wanted, w*values[i])
		}
	}
	var fit mat.VecDense
	if len(wanted) < 6 || fit.SolveVec(mat.NewDense(len(wanted), 6, rows), mat.NewVecDense(len(wanted), wanted)) != nil {
		return math.NaN()
	}
	return fit.AtVec(0)
}

// widestHole is the furthest, in spacings, that a site of a 2D box lies from any particle.
func widestHole(m *model.Model, f *particle.Frame) (widest float64) {
	for site := range m.Particles {
		x, y := float64(site%m.Domain.Sites[0])+0.5, float64(site/m.Domain.Sites[0])+0.5
		widest = max(widest, slices.Min(mapped(f.Position, func(p particle.Vector) float64 {
			return math.Hypot(p[0]/m.Domain.Spacing-x, p[1]/m.Domain.Spacing-y)
		})))
	}
	return widest
}

func meanAndError(samples []float64) (mean, standardError float64) {
	if len(samples) < 2 {
		return samples[0], 0
	}
	mean, deviation := stat.MeanStdDev(samples, nil)
	return mean, stat.StdErr(deviation, float64(len(samples)))
}

// profile averages values, and their places, in bins of a width along an axis.
func profile(m *model.Model, f *particle.Frame, values []float64, axis int, width float64) (places, means []float64) {
	bins := int(math.Round(m.Domain.Size[axis] / width))
	where, what := make([]particle.Moments, bins), make([]particle.Moments, bins)
	for i, x := range f.Position {
		bin := min(bins-1, int(m.InBox(x)[axis]/width))
		where[bin].Add(x[axis])
		what[bin].Add(values[i])
	}
	mean := func(m particle.Moments) float64 { return m.Mean }
	return mapped(where, mean), mapped(what, mean)
}

// amplitude is that of the box's longest cosine along x.
func amplitude(m *model.Model, f *particle.Frame, values []float64) float64 {
	return slope(mapped(f.Position, func(x particle.Vector) float64 { return math.Cos(2 * math.Pi * x[0] / m.Domain.Size[0]) }), values)
}

// secondMoment is that of a species about the origin, for each axis.
func secondMoment(m *model.Model, f *particle.Frame, species int) float64 {
	squared := mapped(f.Position, func(x particle.Vector) float64 { return floats.Dot(x[:], x[:]) })
	return stat.Mean(squared, f.Species[species]) / float64(m.Dim)
}

// plainBox is the fluid of the paper with no species.
const plainBox source = `
domain = { size = [10, 10], spacing = 0.2 }
time.end = 1000
`

func walled(axis string) []string {
	return []string{"boundary." + axis + "_min.type=wall", "boundary." + axis + "_max.type=wall"}
}

const paperScheme = "fluid.scheme=sdpd"

// schemes are the overrides for a flow that both must get right.
var schemes = []string{"fluid.scheme=shifted", paperScheme}

func nameOf(scheme string) string { return strings.TrimPrefix(scheme, "fluid.scheme=") + " scheme" }
