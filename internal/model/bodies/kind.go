// Package bodies is the rigid bodies with no engine: their shapes, masses and starting
// places, and the search for the one that is nearest to a point.
//
// A body is the lattice's particles that lie inside it at the start. They take part in the
// fluid's pair forces, and move together under the sum of theirs.
package bodies

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// Kind is what the bodies of one table share. Vectors and tensors are in the own frame, about the pivot.
type Kind struct {
	*casefile.Body
	*Shape
	IDs particle.Range
	// Pivot is where that lies in the frame of the table's formulas.
	Pivot        r3.Vec
	Volume, Mass float64
	Centre       r3.Vec // of mass
	// Inertia and its inverse. In 2D only their last entry counts.
	Inertia, InverseInertia *r3.Mat
	// Give is the most that a unit of force on the surface accelerates its own point; 0 if all motion is given.
	Give float64
	// Lightness is the mass of a layer of fluid round the body, one spacing thick, over the inertia that it meets.
	Lightness float64
	// AreaScale makes the particles' shares of a flux add up to the true area.
	AreaScale float64
}

// moments are the integrals of 1, x and x x over a volume.
type moments struct {
	volume float64
	first  r3.Vec
	second [3][3]float64
}

// add takes in a cube.
func (m *moments) add(centre r3.Vec, side float64, dim int) {
	volume, x := side*side, particle.Array(centre)
	if dim == 3 {
		volume *= side
	}
	m.volume, m.first = m.volume+volume, r3.Add(m.first, r3.Scale(volume, centre))
	for a := range dim {
		for b := range dim {
			m.second[a][b] += volume * x[a] * x[b]
		}
		m.second[a][a] += volume * side * side / 12
	}
}

// inertia is about a point, for a density of 1.
func (m *moments) inertia(about r3.Vec) *r3.Mat {
	tensor, p, first := r3.NewMat(nil), particle.Array(about), particle.Array(m.first)
	second := func(a, b int) float64 { return m.second[a][b] - p[a]*first[b] - p[b]*first[a] + m.volume*p[a]*p[b] }
	for a := range 3 {
		for b := range 3 {
			tensor.Set(a, b, -second(a, b))
		}
		tensor.Set(a, a, second((a+1)%3, (a+1)%3)+second((a+2)%3, (a+2)%3))
	}
	return tensor
}

func newKind(c *casefile.Case, b *casefile.Body, first int) (Kind, error) {
	d := c.Domain
	shape, sums, err := newShape(d, b.Distance)
	if err != nil {
		return Kind{}, c.Problem(b.Key+".distance", "of %s %v", b.Name, err)
	}
	if at, thin := shape.thinAt(d.Cutoff); thin {
		return Kind{}, c.Problem(b.Key, "%s is too thin to hold the fluid back at %s of its own frame; make it one cutoff thick, %g, or the spacing finer",
			b.Name, describe(at, d.Dim), d.Cutoff)
	}
	k := Kind{Body: b, Shape: shape, IDs: particle.Range{First: first, Count: b.Count}, Volume: sums.volume, Mass: b.Density * sums.volume}
	if k.Centre = r3.Scale(1/sums.volume, sums.first); r3.Norm(k.Centre) < 0.01*d.Spacing {
		k.Centre = r3.Vec{}
	}
	if !b.Translation.Given {
		k.Pivot, k.Centre = k.Centre, r3.Vec{}
	}
	shape.moveOrigin(k.Pivot)
	k.Inertia, k.InverseInertia = sums.inertia(k.Pivot), r3.NewMat(nil)
	k.Inertia.Scale(b.Density, k.Inertia)
	var inverse mat.Dense
	if err := inverse.Inverse(k.Inertia); err != nil {
		return Kind{}, c.Problem(b.Key, "%s has no moment of inertia: %v", b.Name, err)
	}
	k.InverseInertia.CloneFrom(&inverse)
	k.weigh(c.Fluid.Density)
	if b.Exchanges() {
		k.AreaScale = shape.areaScale(d.Cutoff)
	}
	return k, k.check(c)
}

func (k *Kind) check(c *casefile.Case) error {
	d := c.Domain
	for a, size := range d.Size[:d.Dim] {
		if walled := c.Faces[a][0] != nil && c.Faces[a][0].Type == casefile.Wall; !walled && 2*k.Radius+2*d.Spacing > size {
			return c.Problem(k.Key, "%s could meet itself across the periodic edge: it sweeps a width of %.4g as it turns, so the box must be at least %.4g along %c",
				k.Name, 2*k.Radius, 2*k.Radius+2*d.Spacing, "xyz"[a])
		}
	}
	varies := slices.ContainsFunc(k.Translation.Formula[:], func(n *formula.Node) bool { return !n.IsConstant() })
	if varies && k.Centre != (r3.Vec{}) && !k.Rotation.Given {
		return c.Problem(k.Key+".velocity", "cannot vary while %s turns freely about a point that is not its centre of mass; give its spin, or centre its distance on the origin", k.Name)
	}
	return nil
}

// weigh works out Give and Lightness.
func (k *Kind) weigh(fluidDensity float64) {
	var moving, turning float64
	if !k.Translation.Given {
		moving = 1 / k.Mass
	}
	k.Give = moving
	for i := 0; !k.Rotation.Given && i < len(k.Points); i++ {
		p := k.Points[i]
		lever := r3.Cross(p, k.Normal(p))
		askew := 0.1 * r3.Norm2(p) * k.InverseInertia.At(2, 2) // a contact's normal is not quite the body's own
		k.Give = max(k.Give, moving+max(askew, r3.Dot(lever, k.InverseInertia.MulVec(lever))))
	}
	// The skin is a spacing thick, with the surface in its middle.
	var skin moments
	for node, distance := range k.Depths {
		if math.Abs(float64(distance)) < k.spacing/2 {
			skin.add(k.at(node), k.Step, k.Dim)
		}
	}
	inertia := r3.NewMat(nil)
	inertia.Mul(k.InverseInertia, skin.inertia(r3.Vec{}))
	for a := 6 - 2*k.Dim; !k.Rotation.Given && a < 3; a++ {
		turning = max(turning, inertia.At(a, a)/2) // friction along a surface is about half the mean
	}
	k.Lightness = fluidDensity * max(skin.volume*moving, turning)
}

// Width is the diameter of a ball with the body's volume.
func (k *Kind) Width() float64 {
	if k.Dim == 2 {
		return 2 * math.Sqrt(k.Volume/math.Pi)
	}
	return math.Cbrt(6 * k.Volume / math.Pi)
}
