package validate

import (
	"fmt"
	"math"
	"slices"

	"sdpd/internal/engine/sim"
	"sdpd/internal/model"
	"sdpd/internal/model/measure"
	"sdpd/internal/model/particle"
)

// An observation is what a case's [measure] table gives at one time.
type observation struct {
	*model.Model
	time     float64
	columns  map[string]float64
	profiles []measure.Profile // of that time alone
	frame    *particle.Frame   // only where a reference is no formula
}

// measuring writes an override that adds a measure, from its keys.
func measuring(name, keys string) string { return "measure." + name + "={" + keys + "}" }

func meanOf(name, formula string) string { return measuring(name, "mean = '"+formula+"'") }

func probeOf(name, formula string, x, y float64) string {
	return measuring(name, fmt.Sprintf("probe = %q, at = [%v, %v]", formula, x, y))
}

func profileOf(name, formula, axis string, bins int) string {
	return measuring(name, fmt.Sprintf("profile = %q, along = %q, bins = %d", formula, axis, bins))
}

// value is NaN for a name that the case does not have, which fails its row.
func (o observation) value(column string) float64 {
	if value, found := o.columns[column]; found {
		return value
	}
	return math.NaN()
}

func (o observation) profile(name string) (places, means []float64) {
	p := o.profiles[slices.Index(o.ProfileNames(), name)]
	return p.Centres, p.Means
}

// waveOf measures what amplitude needs, for a cosine along x of a given length.
func waveOf(name, formula string, length float64) []string {
	wave := fmt.Sprintf("cos(2*pi*x/%v)", length)
	return []string{meanOf(name, formula), meanOf(name+"_wave", "("+formula+")*"+wave), meanOf("wave", wave), meanOf("wave_squared", wave+"^2")}
}

// amplitude is that of the cosine which fits best.
func (o observation) amplitude(name string) float64 {
	wave := o.value("wave")
	return (o.value(name+"_wave") - o.value(name)*wave) / (o.value("wave_squared") - wave*wave)
}

// spreadOf measures what secondMoment needs, in 2D.
func spreadOf(species string) []string {
	return []string{meanOf(species, species), meanOf(species+"_moment", species+"*(x^2 + y^2)/2")}
}

// secondMoment is that of a species about the origin, for each axis.
func (o observation) secondMoment(species string) float64 {
	return o.value(species+"_moment") / o.value(species)
}

// takeRow also begins the profiles anew.
func takeRow(simulation *sim.Simulation) (observation, error) {
	m, clock := simulation.Model, &simulation.Clock
	row, err := simulation.TakeRow()
	o, names := observation{Model: m, time: clock.Time, columns: map[string]float64{}, profiles: m.Profiles(clock.Ledger)}, m.SeriesColumns()
	for i, name := range names[len(names)-len(row):] {
		o.columns[name] = row[i]
	}
	clock.Ledger.Profiles = nil
	return o, err
}

// measures runs a case and hands over its measures at each time.
func (s *study) measures(from source, overrides []string, times []float64, see func(n int, o observation)) error {
	return s.observe(from, overrides, times, false, see)
}

// measuresAndFrames has the particles too.
func (s *study) measuresAndFrames(from source, overrides []string, times []float64, see func(n int, o observation)) error {
	return s.observe(from, overrides, times, true, see)
}

func (s *study) observe(from source, overrides []string, times []float64, withFrames bool, see func(n int, o observation)) error {
	return s.simulate(from, overrides, func(simulation *sim.Simulation) error {
		read := func() (observation, error) {
			o, err := takeRow(simulation)
			if err == nil && withFrames {
				o.frame, err = simulation.Frame()
			}
			return o, err
		}
		return observe(simulation, times, read, func(n int, _ *model.Model, o observation) { see(n, o) })
	})
}

// drive is the whole of a uniform body force along x.
func (o observation) drive() float64 {
	return o.Fluid.Acceleration[0].Value * o.Mass * float64(o.FluidParticles)
}
