package compute

import (
	"math"

	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/model/particle"
)

func bits(value float64) uint32 { return math.Float32bits(float32(value)) }
func value(word uint32) float64 { return float64(math.Float32frombits(word)) }

func (e *Engine) fixedPoint(x float64, axis int) uint32 {
	return uint32(max(0, min(math.Round(x/e.fixed[axis]), math.Round(e.Domain.Size[axis]/e.fixed[axis])-1)))
}

// upload writes an array. Rank 0 has the ids of each rank's particles, and fills in their words.
func (e *Engine) upload(a array, ids [][]uint32, fill func(id int, words []uint32)) int {
	if e.resting {
		e.writeSites(a, stretch{0, e.FluidParticles}, fill)
		return 0
	}
	data := cluster.Scatter(e.world, func(rank int) []uint32 {
		data := make([]uint32, len(ids[rank])*a.words)
		for i, id := range ids[rank] {
			fill(int(id), data[i*a.words:][:a.words])
		}
		return data
	})
	if len(data) > e.capacity*a.words {
		e.fail(errCrowded)
		return 0
	}
	gpu.Write(a.buffer, 0, data)
	e.fail(e.context.Wait()) // so that only one array at a time is on the host twice
	return len(data) / a.words
}

func (e *Engine) uploadVectors(a array, ids [][]uint32, word func(id, axis int) uint32) {
	e.upload(a, ids, func(id int, words []uint32) {
		for axis := range e.Dim {
			words[axis] = word(id, axis)
		}
	})
}

// Load replaces the state, which only rank 0 needs to have. It is exact for one
// that this engine gave.
func (e *Engine) Load(s *particle.State) error {
	if e.resting {
		e.uploadSpecies(s, nil)
		e.fail(e.context.Wait())
		return e.Wait()
	}
	ids := make([][]uint32, e.world.Size())
	for id := 0; e.world.Rank() == 0 && id < e.Particles; id++ {
		rank := e.ownerOf(s.Position[id])
		ids[rank] = append(ids[rank], uint32(id))
	}
	e.count = e.upload(e.tags, ids, func(id int, words []uint32) { words[0] = uint32(id) })
	e.first, e.end = 0, e.count
	e.rehome()
	e.uploadVectors(e.positions, ids, func(id, a int) uint32 { return e.fixedPoint(s.Position[id][a], a) })
	e.uploadVectors(e.velocities, ids, func(id, a int) uint32 { return bits(s.Velocity[id][a] / e.velocity()) })
	e.uploadVectors(e.starts, ids, func(id, a int) uint32 { return e.fixedPoint(s.Start[id][a], a) })
	e.uploadVectors(e.laps, ids, func(id, a int) uint32 { return uint32(2 * s.Laps[id][a]) })
	if e.uploadSpecies(s, ids); e.Shifted {
		e.uploadShifting(s, ids)
	}
	e.begin(0)
	e.each("count", e.thermo.storage("Ranks"))
	e.arrange()
	// The sort has used the accelerations' buffer, so they follow it.
	e.uploadVectors(e.accelerations, ids, func(id, a int) uint32 { return bits(s.Acceleration[id][a] / e.acceleration()) })
	e.gather(&e.accelerations)
	e.settle()
	e.density(0)
	return e.Wait()
}

func (e *Engine) uploadSpecies(s *particle.State, ids [][]uint32) {
	n := len(e.Species)
	e.upload(e.species, ids, func(id int, words []uint32) {
		for k, unit := range e.speciesUnits {
			words[k] = bits(s.Species[id*n+k] / unit)
		}
	})
	e.upload(e.residuals, ids, func(id int, words []uint32) {
		for k, unit := range e.speciesUnits {
			if exact := s.Species[id*n+k] / unit; e.Chemistry.Molecules == 0 {
				words[k] = bits(exact - value(bits(exact)) + s.Residual[id*n+k]/unit)
			}
		}
	})
}

// A reader brings the particles' arrays to the host, one at a time.
type reader struct {
	*Engine
	ids []uint32 // by place in the arrays
}

func (e *Engine) newReader() reader {
	if e.settle(); e.resting {
		return reader{Engine: e}
	}
	tags := e.download(e.tags)
	ids := make([]uint32, len(tags)/tagWords)
	for i := range ids {
		ids[i] = tags[i*tagWords]
	}
	return reader{e, ids}
}

// collect joins a range of a buffer from all ranks, on rank 0. It returns nothing
// after a fault, since the buffers may then hold anything.
func (e *Engine) collect(buffer *gpu.Buffer, first, end int) []uint32 {
	data := e.readWords(buffer, first, end)
	if e.Wait() != nil {
		return nil
	}
	return cluster.Gather(e.world, data)
}

func (e *Engine) download(a array) []uint32 {
	return e.collect(a.buffer, e.first*a.words, e.end*a.words)
}

// held is the length of a list of n particles on this rank: only rank 0 gets them.
func (e *Engine) held(n int) int {
	if e.world.Rank() > 0 {
		return 0
	}
	return n
}

// read hands over the words of each particle whose id is below end.
func (r reader) read(a array, end int, take func(id int, words []uint32)) {
	if all := (stretch{0, r.FluidParticles}); r.resting {
		if places := r.placesOf(all); a.words > 0 {
			r.eachSite(r.collect(a.buffer, places.first*a.words, places.end*a.words), a.words, all, take)
		}
		return
	}
	data := r.download(a)
	for i, id := range r.ids[:len(data)/a.words] {
		if int(id) < end {
			take(int(id), data[i*a.words:][:a.words])
		}
	}
}

func (r reader) readPositions(a array, into []particle.Vector) {
	for id := 0; r.resting && id < len(into); id++ {
		into[id] = r.SitePosition(r.SiteOf(id))
	}
	r.read(a, len(into), func(id int, words []uint32) {
		for axis := range r.Dim {
			into[id][axis] = float64(words[axis]) * r.fixed[axis]
		}
	})
}

func (r reader) readVectors(a array, unit float64, into []particle.Vector) {
	r.read(a, len(into), func(id int, words []uint32) {
		for axis := range r.Dim {
			into[id][axis] = value(words[axis]) * unit
		}
	})
}

// readSpecies adds an array's concentrations to where at points.
func (r reader) readSpecies(a array, end int, at func(id, species int) *float64) {
	r.read(a, end, func(id int, words []uint32) {
		for s, unit := range r.speciesUnits {
			if molecules := r.Chemistry.Molecules; molecules > 0 {
				*at(id, s) += value(words[s]) / molecules // 3/10 is 0.3, and 3 * 0.1 is not
			} else {
				*at(id, s) += value(words[s]) * unit
			}
		}
	})
}

// Frame reads the fluid particles back.
func (e *Engine) Frame() (*particle.Frame, error) {
	r, f := e.newReader(), particle.NewFrame(e.held(e.FluidParticles), len(e.Species))
	r.readPositions(e.positions, f.Position)
	for id, x := range f.Position {
		f.Position[id], f.Density[id] = e.Absolute(x), e.Fluid.Density*e.Lattice.Density
	}
	r.readVectors(e.velocities, e.velocity(), f.Velocity)
	r.read(e.thermo, e.FluidParticles, func(id int, words []uint32) {
		f.Density[id] = e.Fluid.Density / (value(words[0]) * value(words[0]))
	})
	for _, a := range []array{e.species, e.residuals} {
		r.readSpecies(a, e.FluidParticles, func(id, s int) *float64 { return &f.Species[s][id] })
	}
	return f, e.err
}

// State reads back all that a run needs to go on.
func (e *Engine) State() (*particle.State, error) {
	n := len(e.Species)
	r, s := e.newReader(), particle.NewState(e.held(e.Particles), n)
	r.readPositions(e.positions, s.Position)
	r.readPositions(e.starts, s.Start)
	r.readVectors(e.velocities, e.velocity(), s.Velocity)
	r.readVectors(e.accelerations, e.acceleration(), s.Acceleration)
	r.read(e.laps, e.Particles, func(id int, words []uint32) {
		for axis := range e.Dim {
			s.Laps[id][axis] = int32(words[axis]) >> 1
		}
	})
	r.readSpecies(e.species, e.Particles, func(id, k int) *float64 { return &s.Species[id*n+k] })
	r.readSpecies(e.residuals, e.Particles, func(id, k int) *float64 { return &s.Residual[id*n+k] })
	if e.Shifted {
		r.readShifting(s)
	}
	return s, e.err
}

func (e *Engine) uploadShifting(s *particle.State, ids [][]uint32) {
	if s != nil {
		s.AddShifting()
	}
	e.upload(e.shifting, ids, func(id int, words []uint32) {
		words[0] = bits(s.Compression[id])
		for a := range e.Dim {
			words[1+a] = bits(s.Shift[id][a] / e.velocity())
		}
	})
}

func (r reader) readShifting(s *particle.State) {
	s.AddShifting()
	r.read(r.shifting, r.Particles, func(id int, words []uint32) {
		s.Compression[id] = value(words[0])
		for a := range r.Dim {
			s.Shift[id][a] = value(words[1+a]) * r.velocity()
		}
	})
}
