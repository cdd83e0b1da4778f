package flow

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// drivenSpeeds gives the range of the flow that a steady force along an axis drives
// from rest by the run's end, from du/dt = nu lap u + g in the modes of the cross
// section. endless tells that it still gains speed as a whole.
func (m *Model) drivenSpeeds(axis int) (least, most float64, endless bool) {
	a, b := (axis+1)%3, (axis+2)%3
	rows, columns := m.modesAlong(a), m.modesAlong(b)
	force, u := formula.Compile(m.Fluid.Acceleration[axis]).Evaluator(), mat.NewDense(len(rows.places), len(columns.places), nil)
	u.Apply(func(i, j int, _ float64) float64 {
		var x particle.Vector
		x[a], x[b] = rows.places[i], columns.places[j]
		return force.At(m.Absolute(x), 0, nil)[0]
	}, u)
	strongest := mat.Norm(u, 2)
	var amplitudes mat.Dense
	amplitudes.Product(rows.shapes, u, columns.shapes.T())
	amplitudes.Apply(func(i, j int, g float64) float64 {
		rate := m.KinematicViscosity() * (rows.squares[i] + columns.squares[j])
		if rate == 0 {
			endless = math.Abs(g) > 1e-6*strongest
			return g * m.Time.End
		}
		return -g * math.Expm1(-rate*m.Time.End) / rate
	}, &amplitudes)
	u.Product(rows.shapes.T(), &amplitudes, columns.shapes)
	return mat.Min(u), mat.Max(u), endless
}

// modes are orthonormal waves along an axis, a row each, with their squared wave numbers.
type modes struct {
	places, squares []float64
	shapes          *mat.Dense
}

// modesAlong gives sines between walls, and otherwise Hartley's sine plus cosine.
func (m *Model) modesAlong(axis int) modes {
	n, size := min(m.Domain.Sites[axis], 256), m.Domain.Size[axis]
	w := modes{make([]float64, n), make([]float64, n), mat.NewDense(n, n, nil)}
	for k := range n {
		turns := float64(k - n/2)
		if m.Walled(axis) {
			turns = float64(k+1) / 2
		}
		if w.places[k] = (float64(k) + 0.5) * size / float64(n); turns != 0 {
			wave := 2 * math.Pi * turns / size
			w.squares[k] = wave * wave
		}
		row := w.shapes.RawRowView(k)
		for i := range row {
			sin, cos := math.Sincos(2 * math.Pi * turns * (float64(i) + 0.5) / float64(n))
			if row[i] = sin; !m.Walled(axis) {
				row[i] += cos
			}
		}
		floats.Scale(1/floats.Norm(row, 2), row)
	}
	return w
}
