package measure

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model/particle"
)

// Neighbour is a fluid particle within reach of a probe.
type Neighbour struct {
	Offset particle.Vector // from the probe, in spacings
	Value  float64
}

// ProbeReach is in spacings. From a wall it takes in the three layers that a quadratic needs.
func (m *Model) ProbeReach() float64 { return min(3, m.Domain.Cutoff/m.Domain.Spacing) }

func (m *Model) checkProbe(probe casefile.Measure) error {
	d := m.Domain
	for a, x := range probe.Point[:m.Dim] {
		if slack := 1e-6 * d.Spacing; x < d.Origin[a]-slack || x > d.Origin[a]+d.Size[a]+slack {
			return m.Problem(probe.Key()+".at", "%g is outside the box, whose %c runs from %g to %g", x, "xyz"[a], d.Origin[a], d.Origin[a]+d.Size[a])
		}
	}
	if x := m.InBox(probe.Point); m.Geometry != nil && m.DepthAt(x) < -d.Spacing/2 {
		return m.Problem(probe.Key()+".at", "%s is inside a solid; a probe lies in the fluid, or on its surface", m.Describe(x))
	}
	return nil
}

// fit is the value at the probe of the weighted least-squares quadratic. So it holds
// at a peak, and on a surface. A particle at the probe gives its own value.
func (m *Model) fit(near []Neighbour) float64 {
	// The ridges leave the fit flat along whatever the particles do not span, curvature first.
	const onProbe, slopeRidge, curveRidge = 1e-4, 1e-8, 1e-4
	size := (m.Dim + 1) * (m.Dim + 2) / 2
	normal, right := mat.NewSymDense(size, nil), mat.NewVecDense(size, nil)
	for _, n := range near {
		distance := floats.Norm(n.Offset[:], 2)
		if distance < onProbe && particle.Finite(n.Value) {
			return n.Value
		}
		terms := append([]float64{1}, n.Offset[:m.Dim]...)
		for a := range m.Dim {
			for b := range a + 1 {
				terms = append(terms, n.Offset[a]*n.Offset[b])
			}
		}
		root, row := max(0, 1-distance/m.ProbeReach()), mat.NewVecDense(size, terms)
		normal.SymRankOne(normal, root*root, row)
		right.AddScaledVec(right, root*root*(n.Value-near[0].Value), row)
	}
	for k := 1; k < size; k++ {
		ridge := curveRidge
		if k <= m.Dim {
			ridge = slopeRidge
		}
		normal.SetSym(k, k, normal.At(k, k)+ridge)
	}
	var factors mat.Cholesky
	var solved mat.VecDense
	if len(near) == 0 || !factors.Factorize(normal) || factors.SolveVecTo(&solved, right) != nil || !particle.Finite(solved.AtVec(0)) {
		return math.NaN()
	}
	return near[0].Value + solved.AtVec(0)
}
