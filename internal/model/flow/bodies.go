package flow

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/bodies"
	"sdpd/internal/model/noise"
	"sdpd/internal/model/particle"
	"sdpd/internal/model/start"
)

// ExcessMass is what a body weighs, by axis, beyond the fluid in its place, whose weight the pairs
// give it. Where a pressure may hold that up, the place is its true volume, and elsewhere its particles'.
func (m *Model) ExcessMass(body int) (excess particle.Vector) {
	k := m.Rigid.KindOf(body)
	for a := range m.Dim {
		if excess[a] = k.Mass - float64(m.Rigid.Held[body])*m.Mass; m.Buoyed(a) {
			excess[a] = k.Mass - m.Fluid.Density*k.Volume
		}
	}
	return excess
}

// peakDrives gives the largest sizes of a kind's formulas of motion, over the run and at the bodies' starts.
func (m *Model) peakDrives(k *bodies.Kind) (translation, rotation float64) {
	const times, mostBodies = 64, 16
	drives := k.Drives()
	for body := k.IDs.First; body < k.IDs.End(); body += 1 + k.Count/mostBodies {
		x, _ := m.Rigid.Origin(body, &m.Rigid.Start[body])
		for i := range times {
			share := noise.Spread(i)
			values := drives.At(x, share*m.Time.End, nil)
			if a, b := r3.Norm(particle.Vec(particle.Vector(values))), r3.Norm(particle.Vec(particle.Vector(values[3:]))); particle.Finite(a + b) {
				translation, rotation = max(translation, a), max(rotation, b)
			}
		}
	}
	return translation, rotation
}

// forecastBodies takes in their given motion, and what their forces, weights and slips may stir.
func (m *Model) forecastBodies(state *start.State) {
	if m.Rigid == nil {
		return
	}
	f, eta, rho, pressure := &m.Forecast, m.Fluid.Viscosity, m.Fluid.Density, 0.0
	for i := range m.Rigid.Kinds {
		k := &m.Rigid.Kinds[i]
		speed, force := r3.Norm(particle.Vec(k.Translation.Start))+k.Radius*r3.Norm(particle.Vec(k.Rotation.Start)), 0.0
		translation, rotation := m.peakDrives(k)
		if k.Translation.Given {
			speed += translation
		} else {
			force += translation
			for a := range m.Dim {
				if m.Buoyed(a) {
					force += math.Abs(k.Mass-rho*k.Volume) * m.PeakForces[a]
				}
			}
		}
		if k.Rotation.Given {
			speed += rotation * k.Radius
		} else {
			force += rotation / k.Radius
		}
		// A force presses on the body's cross-section, and drives it against friction or inertia.
		section := k.Volume / k.Width()
		driven := min(force*k.Width()/(8*m.Viscosities.Least*section), math.Sqrt(2*force/(rho*section)))
		slip := m.peakSlip(state, i)
		f.Speed, f.Stirring = max(f.Speed, speed), max(f.Stirring, driven+slip)
		f.SpeedKnown, f.Rests = f.SpeedKnown && force+slip == 0, f.Rests && speed+force+slip == 0
		m.Speed, m.Acceleration = max(m.Speed, speed), max(m.Acceleration, force/k.Mass)
		pressure = max(pressure, force/section+eta*(max(f.Speed, speed)+slip)/m.Domain.Spacing)
	}
	f.Shear, f.Pressure = max(f.Shear, f.Speed), max(f.Pressure, pressure)
}

// peakSlip supposes that a species varies by its size across a body, or as steeply as a flux makes it.
func (m *Model) peakSlip(state *start.State, kind int) (speed float64) {
	k, surface := &m.Rigid.Kinds[kind], m.FirstBody()+kind
	peak := func(node *formula.Node) float64 { return m.PeakOn(state, surface, node) }
	for s, mobility := range k.Slip {
		if mobility.Is(0) {
			continue
		}
		gradient := m.Sizes[s] / k.Width()
		if flux := m.Surfaces[surface].Flux[s]; !flux.Is(0) && m.PeakDiffusivities[s] > 0 {
			gradient = peak(flux) / m.PeakDiffusivities[s]
		}
		speed += peak(mobility) * gradient
	}
	return speed
}
