package reference

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model/bodies"
	"sdpd/internal/model/particle"
)

// FindSlip works out the slip that each of the bodies' particles stands for: sum M grad C along
// the surface, at the point nearest to it. That is carried inward as a turn about the surface's
// centre of curvature would be.
func (e *Engine) FindSlip(time float64) {
	s := e.suspension
	e.each(len(s.slips), func(w *worker, n int) {
		if member := &s.Members[n]; s.KindOf(member.Body).Slips() && member.Depth < e.Domain.Cutoff {
			s.slips[n] = r3.Scale(max(0, 1-member.Depth*member.Curvature), w.slipAbove(member, time))
		}
	})
}

// slipAbove fits c + g.t + a (c' + g'.t) to the fluid, with a the rise over the surface and t the
// place along it, both in spacings. That takes the gradient g down to the surface itself. The rise
// is the height, bent so that a dipole's 1/r^(D-1) is straight in it, since that is what propels a ball.
func (w *worker) slipAbove(member *bodies.Member, time float64) r3.Vec {
	s, dx, body := w.suspension, w.Domain.Spacing, member.Body
	own, normal := r3.Add(member.Offset, r3.Scale(member.Depth, member.Normal)), s.Axes[body].Out(member.Normal)
	mobility := w.surfaces[w.SurfaceOfBody(body)].slip.At(particle.Array(r3.Add(own, s.KindOf(body).Pivot)), time, nil)
	tangents := [2]r3.Vec{r3.Unit(r3.Vec{X: -normal.Y, Y: normal.X})}
	if math.Abs(normal.Z) >= 0.7 {
		tangents[0] = r3.Unit(r3.Vec{Y: -normal.Z, Z: normal.Y})
	}
	tangents[1] = r3.Cross(normal, tangents[0])

	n, curvature := 2*w.Dim, member.Curvature*dx
	var equations [6][7]float64 // the last unknowns are g
	for row := range n {
		equations[row][row] = bodies.SlipFirmness
	}
	equations[0][0] = 1e-18
	w.pairs = w.grid.around(s.InBox(&s.State[body], s.Axes[body].Out(own)), w.bounds, w.pairs)
	for _, p := range w.pairs {
		if int(p.j) >= w.FluidParticles {
			continue
		}
		r, u := r3.Scale(-1/dx, p.r), 1-math.Sqrt(p.squared)/w.kernel.Cutoff
		radius := max(r3.Norm(r3.Add(normal, r3.Scale(curvature, r))), 0.3)
		height := (2*r3.Dot(r, normal) + curvature*r3.Norm2(r)) / (1 + radius)
		rise := height / radius
		if w.Dim == 3 {
			rise *= (1 + radius) / (2 * radius)
		}
		terms := [7]float64{1, rise}
		for a, tangent := range tangents[:w.Dim-1] {
			terms[w.Dim+1+a] = r3.Dot(r, tangent) / radius
			terms[2+a] = rise * terms[w.Dim+1+a]
		}
		terms[n] = floats.Dot(mobility, w.of(w.state.Species, int(p.j)))
		for row := range n {
			floats.AddScaled(equations[row][:], u*u*max(0, min(1, 1+height))*terms[row], terms[:])
		}
	}
	var gradient r3.Vec
	for pivot := range n { // Gauss and Jordan
		for row := range n {
			if row != pivot {
				floats.AddScaled(equations[row][:], -equations[row][pivot]/equations[pivot][pivot], equations[pivot][:])
			}
		}
	}
	for a, tangent := range tangents[:w.Dim-1] {
		row := w.Dim + 1 + a
		gradient = r3.Add(gradient, r3.Scale(equations[row][n]/equations[row][row]/dx, tangent))
	}
	return gradient
}
