package model

import (
	"fmt"
	"math"

	"sdpd/internal/model/flow"
	"sdpd/internal/model/particle"
	"sdpd/internal/model/start"
)

// Levels reports whether the run adjusts the density's mean or the sound speed as it goes.
func (m *Model) Levels() bool { return m.Shifted || m.Moving && m.Fluid.AutoSoundSpeed }

// stray is the share by which a density departs from the mean, beyond what heat explains.
func (m *Model) stray(now particle.Statistics) float64 {
	d := now.Density
	thermal := 6.5 * min(math.Sqrt(d.Variance())/d.Mean, 0.6*m.ThermalSpeed()/m.Fluid.SoundSpeed)
	return max(0, max(d.Max-d.Mean, d.Mean-d.Min)/d.Mean-thermal)
}

// flowNow is the present flow, without thermal motion.
func (m *Model) flowNow(now particle.Statistics) start.FlowRange {
	return m.WithoutHeat(start.FlowRange{Speed: now.Speed.Max, Width: now.VelocityRange()})
}

// soundSpeedFor is the least that holds the density of the fluid as it is now.
func (m *Model) soundSpeedFor(now particle.Statistics) float64 {
	c := m.Fluid.SoundSpeed
	return m.NeededSoundSpeed(m.flowNow(now).Speed, m.Fluid.Density*c*c*m.stray(now))
}

// Levelling plans the next one, and raises an automatic sound speed that has proved
// too low, as far as a given step allows.
func (m *Model) Levelling(now particle.Statistics, time float64) Levelling {
	if !m.Levels() {
		return Levelling{}
	}
	const slack = 1.2 // lets the density stray by 1.4%
	f, before := &m.Fluid, m.Fluid.SoundSpeed
	if needed := m.soundSpeedFor(now); f.AutoSoundSpeed && needed > slack*before {
		// A sound wave's pressure falls as it spreads, so one look may at most double the speed.
		f.SoundSpeed = flow.TwoDigits(max(min(needed, 2*before), m.NeededSoundSpeed(m.flowNow(now).Speed, 0)))
		if m.Time.Step > m.PaceAt(now.Speed.Max, 0, max(now.Viscosity.Max, m.FirstViscosity())).Stable.Step {
			f.SoundSpeed = before
		} else {
			m.earlier = append(m.earlier, EarlierSoundSpeed{time, before})
		}
	}
	l := Levelling{Scale: m.CompressionFrom(before), SoundSpeed: f.SoundSpeed}
	if m.Inflow == nil { // or else the outlet holds the density
		l.Mean = now.Density.Mean/m.RestDensity() - 1
	}
	return l
}

// maxStray is the share by which the density may stray without a warning.
const maxStray = 0.05

func (m *Model) raiseSoundSpeed(needed float64) string {
	switch needed = flow.TwoDigits(needed); {
	case m.Fluid.AutoSoundSpeed && m.Time.Step > 0:
		return fmt.Sprintf(`set time.step = "auto", so that the sound speed can rise to %g`, needed)
	case m.Fluid.AutoSoundSpeed:
		return fmt.Sprintf("the sound speed rises to match; set fluid.sound_speed = %g to have it from the start", needed)
	}
	return fmt.Sprintf(`raise fluid.sound_speed to %g, or set it to "auto"`, needed)
}

// cautionOfSoundSpeed judges a given one against the forecast.
func (m *Model) cautionOfSoundSpeed() {
	f, c := m.Forecast, m.Fluid.SoundSpeed
	needed := m.ExpectedSoundSpeed()
	if stray := max(f.Speed*f.Speed, f.Pressure/m.Fluid.Density) / (2 * c * c); stray > maxStray {
		m.Caution("density", "the density may stray by %.0f%%, so the fluid is not incompressible; %s", 100*stray, m.raiseSoundSpeed(needed))
	}
	if f.Packing > 3*flow.HeldDensity*m.Fluid.Density*c*c {
		m.Caution("packing", "the fluid is so soft that what leaves will lag behind what enters; %s", m.raiseSoundSpeed(needed))
	}
	if m.Time.Step > 0 || needed == 0 && !f.SpeedKnown || needed >= c {
		return
	}
	step := m.Pace(0, 0).Limits[0].Step
	m.Fluid.SoundSpeed = max(flow.TwoDigits(needed), 1e-6*c)
	if saving := m.Pace(0, 0).Limits[0].Step / step; saving > 10 {
		m.Caution("cost", `a sound speed of %g costs %.0f times the steps needed; lower fluid.sound_speed to %g, or set it to "auto"`, c, saving, m.Fluid.SoundSpeed)
	}
	m.Fluid.SoundSpeed = c
}

// RestSpeed is the most that counts as rest: float32 densities leave speeds of about 1e-7 c.
func (m *Model) RestSpeed() float64 { return 1e-6 * m.Fluid.SoundSpeed }
