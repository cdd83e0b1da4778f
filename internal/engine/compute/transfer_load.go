package compute

import (
	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/model/particle"
)

// A filling is an array, and what makes its words for a chunk's ith particle.
type filling struct {
	array
	fill func(s *particle.State, i int, words []uint32)
}

func (e *Engine) vectorFilling(a array, word func(s *particle.State, i, axis int) uint32) filling {
	return filling{a, func(s *particle.State, i int, words []uint32) {
		for axis := range e.Dim {
			words[axis] = word(s, i, axis)
		}
	}}
}

// deal calls send for each chunk of a source on rank 0, and as often with nil on the
// other ranks, where the source is not read. After an error all ranks stop together.
func (e *Engine) deal(source particle.Source, send func(*particle.State)) {
	more := func(mine bool) bool {
		e.fail(e.context.Wait()) // so that only one chunk at a time is on the host
		e.err = cluster.Agree(e.world, e.err)
		return e.onFirstRank(mine) && e.err == nil
	}
	if e.world.Rank() > 0 {
		for more(false) {
			send(nil)
		}
		return
	}
	for chunk, err := range source {
		if e.fail(err); !more(true) {
			return
		}
		send(chunk)
	}
	more(false)
}

// onFirstRank tells every rank whether something holds on rank 0.
func (e *Engine) onFirstRank(holds bool) bool {
	message := []byte{0}
	if holds {
		message[0] = 1
	}
	return e.world.Broadcast(message)[0] == 1
}

// upload writes each particle to the rank whose slab holds it, in the order of their
// ids, and returns how many this rank has got.
func (e *Engine) upload(source particle.Source, fillings ...filling) (count int) {
	recordWords, owned := 0, make([][]int, e.world.Size())
	for _, f := range fillings {
		recordWords += f.words
	}
	e.deal(source, func(s *particle.State) {
		for rank := range owned {
			owned[rank] = owned[rank][:0]
		}
		for i := 0; s != nil && i < s.Count; i++ {
			rank := 0
			if len(owned) > 1 {
				rank = e.ownerOf(s.Position[i])
			}
			owned[rank] = append(owned[rank], i)
		}
		data := cluster.Scatter(e.world, func(rank int) []uint32 {
			data := make([]uint32, len(owned[rank])*recordWords)
			rest := data
			for _, f := range fillings {
				for _, i := range owned[rank] {
					f.fill(s, i, rest[:f.words])
					rest = rest[f.words:]
				}
			}
			return data
		})
		n := len(data) / recordWords
		if count+n > e.capacity {
			e.fail(errCrowded)
			return
		}
		for _, f := range fillings {
			gpu.Write(f.buffer, count*f.words, data[:n*f.words])
			data = data[n*f.words:]
		}
		count += n
	})
	return count
}

func (e *Engine) loadMoving(source particle.Source) error {
	var accelerated uint32 // the bits of any acceleration, on rank 0
	acceleration := func(s *particle.State, i, a int) uint32 { return bits(s.Acceleration[i][a] / e.acceleration()) }
	fillings := []filling{
		{e.tags, func(s *particle.State, i int, words []uint32) {
			words[0] = uint32(s.First + i)
			for a := range e.Dim {
				accelerated |= acceleration(s, i, a)
			}
		}},
		e.vectorFilling(e.positions, func(s *particle.State, i, a int) uint32 { return e.fixedPoint(s.Position[i][a], a) }),
		e.vectorFilling(e.velocities, func(s *particle.State, i, a int) uint32 { return bits(s.Velocity[i][a] / e.velocity()) }),
		e.vectorFilling(e.starts, func(s *particle.State, i, a int) uint32 { return e.fixedPoint(s.Start[i][a], a) }),
		e.vectorFilling(e.laps, func(s *particle.State, i, a int) uint32 { return uint32(2 * s.Laps[i][a]) }),
		{e.species, e.packSpecies}, {e.residuals, e.packResiduals},
	}
	if e.Shifted {
		fillings = append(fillings, filling{e.shifting, e.packShifting})
	}
	if e.triggerWords > 0 {
		fillings = append(fillings, filling{e.triggers, packTriggers})
	}
	if e.count = e.upload(source, fillings...); e.err != nil {
		return e.err
	}
	e.first, e.end = 0, e.count
	e.rehome()
	e.begin(0)
	e.each("count", e.thermo.storage("Ranks"))
	e.arrange()
	// The sort has used the accelerations' buffer, so they follow it.
	if e.accelerations.buffer.Fill(0); e.onFirstRank(accelerated != 0) {
		e.upload(source, e.vectorFilling(e.accelerations, acceleration))
		e.gather(&e.accelerations)
	}
	e.settle()
	e.findBodyDepths()
	e.density(0)
	return e.Wait()
}

func (e *Engine) packShifting(s *particle.State, i int, words []uint32) {
	if s.Compression != nil {
		words[0] = bits(s.Compression[i])
	}
	for a := 0; s.Shift != nil && a < e.Dim; a++ {
		words[1+a] = bits(s.Shift[i][a] / e.velocity())
	}
}
