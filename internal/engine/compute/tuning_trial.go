package compute

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
)

// A trial times the costly passes on a box of its own. It turns one knob at a time, for
// as long as that gains. A tuning whose result differs in any bit is passed over.
type trial struct {
	device gpu.Device
	dim    int
	moving bool
	sites  int           // along each axis
	limit  time.Duration // after which no further tuning is tried
}

const trialCase = `time.end = 1
domain.spacing = 0.2
species.A = { diffusivity = 0.02, initial = "random()" }
species.B = { diffusivity = 0.6, initial = "random()" }`

// newTrial takes about as few particles as keep the device busy at the largest tile.
func newTrial(device gpu.Device, dim int, moving bool) trial {
	particles := 1 << 19
	if device.Software {
		particles = 1 << (15 - dim) // a particle costs far more in 3D
	}
	return trial{device, dim, moving, int(math.Round(math.Pow(float64(particles), 1/float64(dim)))), 4 * time.Second}
}

func (t trial) knobs() []knob {
	if t.moving {
		return movingKnobs
	}
	return restingKnobs
}

// A contender is a tuning with its compiled shaders.
type contender struct {
	*writer
	programs map[variant]*gpu.Program
	result   []uint32
}

// A course is the engine on which contenders race.
type course struct {
	*Engine
	start *gpu.Buffer // the species of a fluid at rest
}

func (t trial) run() (_ Tuning, err error) {
	deadline := time.Now().Add(t.limit)
	c, err := t.open()
	if err != nil {
		return Tuning{}, err
	}
	defer func() { err = errors.Join(err, c.Close()) }()
	best := c.enter(c.tuning)
	for _, k := range t.knobs() {
		from := slices.Index(k.values, k.get(best.tuning))
		for _, direction := range []int{1, -1} {
			for at := from + direction; at >= 0 && at < len(k.values) && k.get(best.tuning) == k.values[at-direction]; at += direction {
				if time.Now().After(deadline) {
					return best.tuning, c.Wait()
				}
				tuning := best.tuning
				k.set(&tuning, k.values[at])
				if rival := c.enter(tuning); slices.Equal(rival.result, best.result) && c.beats(rival, best) {
					best = rival
				}
			}
		}
	}
	return best.tuning, c.Wait()
}

func (t trial) open() (course, error) {
	const kT = 0.025
	overrides := []string{"domain.size=[" + strings.Repeat(fmt.Sprintf(`"%d*0.2",`, t.sites), t.dim) + "]"}
	if t.moving {
		overrides = append(overrides, fmt.Sprint("fluid.kT=", kT))
	}
	parsed, err := casefile.Parse("trial", []byte(trialCase), overrides)
	if err != nil {
		return course{}, err
	}
	m, source, err := model.New(parsed, nil)
	if err != nil {
		return course{}, err
	}
	context, err := gpu.Open(t.device.Index)
	if err != nil {
		return course{}, err
	}
	c := course{Engine: &Engine{context: context, programs: map[variant]*gpu.Program{}, world: cluster.Alone{}}}
	if err = c.layOut(m, guess(t.device, t.dim)); err == nil {
		err = c.Load(source)
	}
	if err != nil {
		_ = c.Close() // it could only repeat err
		return course{}, err
	}
	if t.moving { // a lattice would flatter the tiles that fit it, so the particles fly a quarter of a spacing
		c.accelerations.buffer.Fill(0)
		c.drift(c.timeArg("dt", 0.25*m.Domain.Spacing/math.Sqrt(kT/m.Mass)), gpu.Float("dither", 0))
	} else {
		c.start = context.NewBuffer("start", c.capacity*c.species.words)
		gpu.Copy(c.start, c.species.buffer, c.capacity*c.species.words)
	}
	return c, nil
}

// enter compiles a tuning's shaders, and takes their result.
func (c course) enter(tuning Tuning) contender {
	entrant := contender{writer: newWriter(c.Model, c.layout, tuning), programs: map[variant]*gpu.Program{}}
	result := &c.accelerations
	if c.resting {
		result = &c.species
		gpu.Copy(c.species.buffer, c.start, c.capacity*c.species.words)
		c.residuals.buffer.Fill(0)
	}
	c.race(entrant, 1)
	entrant.result = c.readWords(result.buffer, c.first*result.words, c.end*result.words)
	return entrant
}

func (c course) race(entrant contender, laps int) time.Duration {
	c.writer, c.programs = entrant.writer, entrant.programs
	began, span := time.Now(), model.Span{Width: c.FirstStep()}
	for range laps {
		if c.resting {
			c.Diffuse(span)
		} else {
			c.Accelerate(span)
		}
	}
	_ = c.Wait() // the engine keeps the error
	return time.Since(began)
}

// beats runs the two in turn. Other work on the machine only ever adds time, so it
// wants a clear gain between the best heats, and some gain between the middle ones.
func (c course) beats(rival, holder contender) bool {
	const (
		heats, shortest = 11, 10 * time.Millisecond
		gain, hopeless  = 0.96, 1.5
	)
	laps := 1 + int(min(shortest/(c.race(holder, 1)+1), 100))
	var rivals, holders []float64
	for heat := range heats {
		rivals, holders = append(rivals, c.race(rival, laps).Seconds()), append(holders, c.race(holder, laps).Seconds())
		slices.Sort(rivals)
		slices.Sort(holders)
		if heat >= 2 && rivals[0] > hopeless*holders[0] {
			return false
		}
	}
	return c.err == nil && rivals[0] < gain*holders[0] && rivals[heats/2] < holders[heats/2]
}
