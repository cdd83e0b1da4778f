// Package flow forecasts the fluid's speed and pressure, and from them chooses a sound
// speed and the densities at which it starts.
package flow

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/chemistry"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
	"sdpd/internal/model/start"
)

// Model adds the forecast of the flow to the chemistry.
type Model struct {
	chemistry.Model
	Forecast Forecast
	// ForceMoment turns a body force into the gradient of pressure that would hold it.
	ForceMoment float64
}

// New also gives the state its densities. saved is what the state was made from, if anything.
func New(reacting chemistry.Model, state *start.State, saved *particle.Saved) (Model, error) {
	m := Model{Model: reacting}
	err := m.forecastFlow(state, saved)
	return m, err
}

// Forecast is what is known of the flow before it runs.
type Forecast struct {
	// Speed is the fastest. Unless SpeedKnown, a force may drive it higher.
	Speed      float64
	SpeedKnown bool
	// Stirring is a rough bound of the speed that a force gives along an open axis, where that is not known.
	Stirring float64
	// Shear is the speed that counts for the Reynolds number.
	Shear float64
	// Pressure is the range that forces, friction and osmosis may give it.
	Pressure float64
	// Packing is a pressure that stands for how much fluid the drop from an inlet to its
	// outlet may pack into the box, which the sound speed must hold too.
	Packing float64
	// Rests tells that a pressure balances the body force.
	Rests bool
	// Parallel tells that the streamlines are straight, so the lattice slides in layers.
	Parallel bool
}

// HeldDensity is the share by which an automatic sound speed lets the density stray.
const HeldDensity = 0.01

// NeededSoundSpeed holds the density against inertia, a range of pressure and heat.
func (m *Model) NeededSoundSpeed(speed, pressure float64) float64 {
	const thermalShare = 0.4 // the density's standard deviation, over thermal speed by sound speed
	return max(math.Sqrt(max(speed*speed, pressure/m.Fluid.Density)/HeldDensity), thermalShare*m.ThermalSpeed()/HeldDensity)
}

// ExpectedSoundSpeed is what the forecast needs.
func (m *Model) ExpectedSoundSpeed() float64 {
	return m.NeededSoundSpeed(max(m.Forecast.Speed, m.Forecast.Stirring), max(m.Forecast.Pressure, m.Forecast.Packing))
}

// forecastFlow also settles an automatic sound speed, and the starting densities.
func (m *Model) forecastFlow(state *start.State, saved *particle.Saved) error {
	f := &m.Forecast
	*f = Forecast{SpeedKnown: true, Parallel: m.Inflow == nil && m.Rigid == nil && m.isParallel(state)}
	var resting potential
	if m.Moving {
		m.forecastStirring(state)
		resting = m.forecastForce(state)
		f.Pressure += m.osmoticRange(state)
		m.forecastBodies(state)
	}
	m.ForceMoment = m.forceMoment()
	var inflow *channel
	if m.Inflow != nil {
		var err error
		if inflow, err = m.newChannel(state); err != nil {
			return err
		}
		inflow.forecast()
	}
	if m.Fluid.AutoSoundSpeed {
		if m.Fluid.SoundSpeed = TwoDigits(m.ExpectedSoundSpeed()); !(m.Fluid.SoundSpeed > 0) {
			m.Fluid.SoundSpeed = TwoDigits(m.LeastKinematicViscosity() / m.Domain.Cutoff) // it costs no step
		}
	}
	switch {
	case m.Shifted && saved != nil && saved.Shifted:
		scale := m.CompressionFrom(saved.SoundSpeed)
		state.Source = compressed(state.Source, func(chunk *particle.State, i int) float64 { return scale * chunk.Compression[i] })
	case m.Shifted && resting.values != nil:
		state.Source = compressed(state.Source, m.restingCompression(resting))
	case inflow != nil && m.Moving && saved == nil:
		state.Source = changed(state.Source, inflow.start())
	}
	return nil
}

// compressed gives a state other compressions.
func compressed(source particle.Source, of func(chunk *particle.State, i int) float64) particle.Source {
	return changed(source, func(chunk *particle.State) {
		compressions := make([]float64, chunk.Count)
		for i := range compressions {
			compressions[i] = of(chunk, i)
		}
		chunk.Compression = compressions
	})
}

// changed lets a function put other slices into each chunk.
func changed(source particle.Source, change func(*particle.State)) particle.Source {
	return func(yield func(*particle.State, error) bool) {
		for chunk, err := range source {
			if err == nil {
				own := *chunk
				chunk = &own
				change(chunk)
			}
			if !yield(chunk, err) {
				return
			}
		}
	}
}

// TwoDigits rounds up to two significant digits.
func TwoDigits(value float64) float64 {
	if !(value > 0) || !particle.Finite(value) {
		return 0
	}
	unit := math.Pow(10, math.Floor(math.Log10(value))-1)
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(math.Ceil(value/unit-1e-9)*unit, 'g', 3, 64), 64)
	return rounded
}

// isParallel reports whether all that moves the fluid lies along one open axis, and
// does not vary along it.
func (m *Model) isParallel(state *start.State) bool {
	drives := [][3]*formula.Node{m.Fluid.Velocity, m.Fluid.Acceleration}
	for _, s := range m.Surfaces {
		drives = append(drives, s.Velocity)
	}
	for axis := range m.Dim {
		along := !m.Walled(axis) && m.Geometry == nil
		if m.ViscosityVaries() {
			along = along && !m.Fluid.ViscosityFormula.Uses(formula.X+axis) && !m.Viscosities.OfSpecies
		}
		for _, drive := range drives {
			for a, component := range drive {
				along = along && (a != axis && component.Is(0) || a == axis && !component.Uses(formula.X+a) && !m.usesSpecies(component))
			}
		}
		if along && (m.Fluid.KT > 0 || !state.MovesAlong[(axis+1)%3] && !state.MovesAlong[(axis+2)%3]) {
			return true
		}
	}
	return false
}

func (m *Model) usesSpecies(n *formula.Node) bool {
	for s := range m.Species {
		if n.Uses(formula.FirstSpecies + s) {
			return true
		}
	}
	return false
}

// forecastStirring takes in the starting flow and the surfaces' own.
func (m *Model) forecastStirring(state *start.State) {
	f := &m.Forecast
	f.Speed = m.StartingFlow.Speed
	for i, s := range m.Surfaces {
		if formula.AnyNotZero(s.Velocity[:]) {
			f.Speed = max(f.Speed, m.PeakOn(state, i, s.Velocity[:]...))
		}
	}
	f.Shear = m.ShearOf(start.FlowRange{Speed: f.Speed, Width: m.StartingFlow.Width})
	if m.HasSurfaces() && !f.Parallel { // as at the corner of a sliding wall
		f.Pressure = m.FirstViscosity() * f.Speed / m.Domain.Spacing
	}
}

// forecastForce takes in the body force, and returns the potential that balances it, if any.
func (m *Model) forecastForce(state *start.State) (resting potential) {
	f, force := &m.Forecast, m.Fluid.Acceleration
	if !formula.AnyNotZero(force[:]) {
		return resting
	}
	steady := !slices.ContainsFunc(force[:], func(n *formula.Node) bool { return n.Uses(formula.T) || m.usesSpecies(n) })
	if steady && f.Parallel && !m.ViscosityVaries() {
		m.forecastParallelDrive()
		return resting
	}
	whole := false
	if m.Pressed && m.OnLattice && m.Inflow == nil {
		resting, whole = m.balance(state)
	}
	if whole && steady && resting.misfit < 0.01 {
		f.Rests = true
		f.Pressure += m.Fluid.Density * (resting.most - resting.least)
		return resting
	}
	f.SpeedKnown = false
	for a := range m.Dim {
		g := m.PeakForces[a]
		if !force[a].IsConstant() {
			g = max(g, m.PeakOn(state, -1, force[a]))
		}
		if m.Walled(a) || m.Geometry != nil || force[a].Uses(formula.X+a) || m.usesSpecies(force[a]) {
			f.Pressure += m.Fluid.Density * g * m.longestRun(a)
			continue
		}
		across := slices.Min(slices.Delete(slices.Clone(m.Domain.Size[:m.Dim]), a, a+1))
		f.Stirring = max(f.Stirring, min(math.Sqrt(g*across), g*across*across/(8*m.LeastKinematicViscosity())))
	}
	return resting
}

// forecastParallelDrive adds a driven flow to the rest. The sum of two like ones is not known.
func (m *Model) forecastParallelDrive() {
	f := &m.Forecast
	axis := slices.IndexFunc(m.Fluid.Acceleration[:], func(n *formula.Node) bool { return !n.Is(0) })
	least, most, endless := m.drivenSpeeds(axis)
	driven := max(-least, most)
	adds := endless || slices.ContainsFunc(m.Surfaces, func(s geometry.Surface) bool { return formula.AnyNotZero(s.Velocity[:]) })
	f.SpeedKnown = !adds || min(driven, f.Speed) < 0.05*max(driven, f.Speed)
	f.Speed, f.Shear = max(f.Speed, driven), max(f.Shear, m.ShearOf(start.FlowRange{Speed: driven, Width: most - least}))
}

// longestRun is the longest straight way along an axis that ends at a surface:
// over it the pressure may have to hold the whole force.
func (m *Model) longestRun(axis int) float64 {
	if m.Geometry == nil {
		return m.Domain.Size[axis]
	}
	longest := 0
	for run := range m.Runs(axis) {
		longest = max(longest, run)
	}
	return float64(longest) * m.Domain.Spacing
}

func (m *Model) osmoticRange(state *start.State) float64 {
	if m.OsmoticFactor() == 0 {
		return 0
	}
	var sums particle.Moments
	for p := range state.Fluid() {
		sums.Add(floats.Sum(p.Species))
	}
	return m.OsmoticFactor() * (sums.Max - sums.Min)
}
