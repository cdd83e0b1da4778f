package compute

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"sdpd/gpu"
	"sdpd/internal/input/formula"
	"sdpd/internal/model"
	"sdpd/internal/model/measure"
	"sdpd/internal/model/particle"
)

// planMeasures makes room for the readings and the tallies.
func (l *layout) planMeasures(m *model.Model) {
	for _, measured := range m.Measures {
		l.readingWords += readingWords(measured)
	}
	l.tallyWords = m.Lanes() * sumWords
}

func (b *buffers) planMeasures(l layout) []allocation {
	all := []allocation{{"readings", l.readingWords, 1, &b.readings}, {"tallies", l.tallyWords, 1, &b.tallies}}
	return slices.DeleteFunc(all, func(a allocation) bool { return a.words == 0 })
}

// gauges writes the tables of gauge.glsl, by surface.
func (w *writer) gauges() string {
	vector := func(x particle.Vector) string {
		return fmt.Sprintf("Vec(vec3(%s, %s, %s))", formula.Literal(x[0]/w.length), formula.Literal(x[1]/w.length), formula.Literal(x[2]/w.length))
	}
	var lanes, centres, halves []string
	for surface := range w.Surfaces {
		g := w.GaugeOn(surface)
		if g == nil {
			g = &measure.Gauge{FirstLane: -1}
		}
		lanes, centres, halves = append(lanes, fmt.Sprint(g.FirstLane)), append(centres, vector(g.Centre)), append(halves, vector(g.Half))
	}
	var d defines
	d.number("FAINT_CONTACT", measure.FaintContact)
	d.flag("GAUGES_FLUXES", w.GaugesFluxes())
	return d.String() + fmt.Sprintf("const int GAUGE_LANES[] = int[](%s);\nconst Vec GAUGE_CENTRES[] = Vec[](%s);\nconst Vec GAUGE_HALVES[] = Vec[](%s);\n",
		strings.Join(lanes, ", "), strings.Join(centres, ", "), strings.Join(halves, ", "))
}

func (e *Engine) gaugeArgs(g measure.Gauge, args ...gpu.Arg) []gpu.Arg {
	return append(args, gpu.Storage("Sums", e.tallies), gpu.Uint("gauged", uint32(g.Surface)))
}

// eachNear runs a pass on the particles near the surfaces where those are listed, or else on all.
func (e *Engine) eachNear(pass string, args ...gpu.Arg) {
	v, invocations := variant{pass: pass, tile: 1, listed: e.onStencil || e.nearWords > 0}, e.end-e.first
	if e.onStencil {
		invocations = e.listWords
	} else if v.listed {
		invocations = e.listedInvocations()
	}
	e.dispatch(v, 0, invocations, args...)
}

// tallyTraction reads what the force pass of a step is about to.
func (e *Engine) tallyTraction(span model.Span) {
	for _, g := range e.Gauges {
		if g.Forces && !g.OnBodies {
			e.eachNear("traction", e.gaugeArgs(g, e.inflowArgs(span.Width, true,
				e.timeArg("dt", span.Width), e.timeArg("time", span.End()), gpu.Float("noiseScale", e.noiseScale(span.Width)))...)...)
		}
	}
}

// tallyCrossings takes what the drift has written, while all else is as before it.
func (e *Engine) tallyCrossings(positions, velocities array, args []gpu.Arg) {
	if e.GaugesForces() || e.GaugesFluxes() && e.Refills() {
		e.each("crossing", append(args, gpu.Storage("Sums", e.tallies), positions.texture("drifted"), velocities.texture("driftedVelocities"))...)
	}
}

// tallyRefill takes what the refill has written, while all else is as before it.
func (e *Engine) tallyRefill(species array) {
	if e.GaugesFluxes() {
		e.each("refilled", gpu.Storage("Sums", e.tallies), species.texture("refilled"))
	}
}

// tallyPassage is for an update whose rates are those of the current values at a time.
// Only whole molecules read traded.
func (e *Engine) tallyPassage(current, traded array, time, width float64) {
	for _, g := range e.Gauges {
		args := e.gaugeArgs(g, current.texture("current"), traded.texture("traded"), e.timeArg("time", time), e.timeArg("dt", width))
		if g.Fluxes && g.OnBodies {
			e.eachTile("passage", 1, args...)
		} else if g.Fluxes {
			e.eachNear("passage", args...)
		}
	}
}

// Tallies gives what the gauges have summed since the last call, or the last Revert.
func (e *Engine) Tallies() (measure.Tallies, error) {
	if e.tallies == nil {
		return nil, e.Wait()
	}
	parts, tallies := e.collectParts(e.tallies, e.tallyWords), measure.NewTallies(e.Lanes())
	e.clearTallies()
	momentum := e.Mass * e.velocity()
	units := slices.Concat(slices.Repeat([]float64{momentum}, 3), slices.Repeat([]float64{momentum * e.length}, 3), e.speciesTimes(e.Volume))
	for lane, tally := range tallies {
		sum, unit := exactSum(parts, lane*sumWords), new(big.Rat).SetFloat64(units[lane%len(units)])
		if sum == nil || unit == nil {
			return nil, measure.ErrNotFinite
		}
		tally.Mul(sum, unit)
	}
	return tallies, e.err
}

func (e *Engine) clearTallies() {
	if e.tallies != nil {
		e.tallies.Fill(0)
	}
}
