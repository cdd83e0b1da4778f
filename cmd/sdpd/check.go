package main

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/job"
	"sdpd/internal/results/output"
)

type checkCommand struct {
	caseFlags
	engineFlags
}

func (*checkCommand) Help() string {
	return "It writes nothing. Example: sdpd check channel --set parameters.u0=1"
}

func (k *checkCommand) Run() error {
	c, err := k.load()
	if err != nil {
		return err
	}
	target, err := k.target()
	if err != nil {
		return err
	}
	m, state, err := target.Prepare(c)
	if err != nil {
		return err
	}
	if err := job.CheckPictures(c, target); err != nil {
		return err
	}
	tellWarnings(m.Warnings)
	line := func(name, format string, args ...any) { show("%-12s %s\n", name, fmt.Sprintf(format, args...)) }
	line("case", "%s", m.Title)
	line("engine", "%s", target)
	line("particles", "%d in %dD%s", m.FluidParticles, m.Dim, when(m.Geometry != nil, fmt.Sprintf(", and %d in solids", m.Particles-m.Mobile)))
	for i := range m.Bodies {
		k := &m.Rigid.Kinds[i]
		line("bodies", "%d of %s, each of mass %.6g and %.3g spacings across; they fill %.3g%% of the box",
			k.Count, k.Name, k.Mass, k.Width()/m.Domain.Spacing, 100*float64(k.Count)*k.Volume/(float64(m.Particles)*m.Volume))
	}
	line("memory", "%s (%d bytes, %d a particle)", input.Bytes(target.Bytes(m)), target.Bytes(m), target.Bytes(m)/int64(m.Particles))
	line("host memory", "about %s%s", input.Bytes(target.HostBytes(m)), when(target.Backend == sim.CPU || target.Device.Software, ", with the memory above"))
	line("disk", "up to about %s", input.Bytes(output.DiskBytes(m, 0)))
	pace, step := m.Pace(0, 0), m.FirstStep()
	cause := when(m.Time.Step == 0, "automatic, set by the "+pace.Limits[0].Cause+" limit") + when(m.Time.Step > 0, "as given")
	line("time step", "%.4g, %s; about %.0f steps%s", step, cause, math.Ceil(m.Time.End/step), when(m.Controlled(), ", and more where time.tolerance asks"))
	var limits []string
	for _, limit := range pace.Limits {
		limits = append(limits, fmt.Sprintf("%s %.3g", limit.Cause, limit.Step))
	}
	line("limits", "%s%s", strings.Join(limits, ", "), when(!math.IsInf(pace.Stable.Step, 1), fmt.Sprintf("; stable up to %.3g", pace.Stable.Step)))
	line("fluid", "%s", motionOf(m, m.Stride(pace, step)))
	if m.Moving {
		line("sound speed", "%g%s", m.Fluid.SoundSpeed, when(m.Fluid.AutoSoundSpeed, ", automatic; the run raises it if it must"))
	}
	if m.Moving {
		line("density", "%g", m.Fluid.Density)
		line("viscosity", "%s", viscosityOf(m))
	}
	if !m.Forecast.SpeedKnown {
		line("speed", "only the run can tell, under this force")
	}
	if m.Reacts() {
		line("reactions", "%s", solverOf(m))
	}
	if m.Chemistry.Molecules > 0 {
		counts, err := moleculesOf(m, state)
		if err != nil {
			return err
		}
		line("molecules", "%s in the box at the start", counts)
	}
	if m.Coating != nil {
		line("surfaces", "%s on %d patches%s", strings.Join(m.SurfaceSpeciesNames(), ", "), len(m.Coating.Patches), when(m.Coating.Reacts(), ", by the stiff solver"))
	}
	if len(m.Events) > 0 {
		line("events", "%d, in each particle by itself", len(m.Events))
	}
	for _, number := range m.Numbers() {
		line(number.Name, "%.4g  (%s)", number.Value, number.Meaning)
	}
	return nil
}

func motionOf(m *model.Model, stride int) string {
	if !m.Moving {
		return "at rest, so the hydrodynamics are skipped"
	}
	return fmt.Sprintf("moves, by the %s scheme", m.Fluid.Scheme) +
		when(len(m.Species) > 0 && stride > 1, fmt.Sprintf("; the species are updated every %d steps", stride))
}

func viscosityOf(m *model.Model) string {
	if !m.ViscosityVaries() {
		return fmt.Sprintf("%g", m.Fluid.Viscosity)
	}
	v := m.Viscosities
	text := fmt.Sprintf("%.4g", v.Least) + when(m.Fluid.Viscosity > v.Least, fmt.Sprintf(" to %.4g", m.Fluid.Viscosity)) + " at the start" +
		when(v.Fed > m.Fluid.Viscosity, fmt.Sprintf(", and up to %.4g from the surfaces", v.Fed))
	if m.Time.Step > 0 || !m.ViscosityChanges() {
		return text
	}
	step := m.PaceAt(0, 0, v.Peak).Limits[0].Step
	return text + "; the step follows the largest" + when(v.Peak > 1.1*m.FirstViscosity(),
		fmt.Sprintf(", which may reach %.4g: a step of %.3g, and up to %.0f steps", v.Peak, step, math.Ceil(m.Time.End/step)))
}

func solverOf(m *model.Model) string {
	switch {
	case m.Network != nil:
		return fmt.Sprintf("%d kinds of event among whole molecules", len(m.Network.Events))
	case m.Kinetics.Stiff:
		return fmt.Sprintf("the stiff solver; the fastest rate is about %.3g", m.Reaction)
	}
	return fmt.Sprintf("the explicit solver; the fastest rate is about %.3g", m.Reaction)
}

func moleculesOf(m *model.Model, state particle.Source) (string, error) {
	totals := make([]float64, len(m.Species))
	for chunk, err := range state {
		if err != nil {
			return "", err
		}
		for i := range min(chunk.Count, m.FluidParticles-chunk.First) {
			floats.AddScaled(totals, m.Chemistry.Molecules, chunk.SpeciesOf(i))
		}
	}
	var counts []string
	for i, name := range m.SpeciesNames() {
		counts = append(counts, fmt.Sprintf("%.0f of %s", totals[i], name))
	}
	return strings.Join(counts, ", "), nil
}
