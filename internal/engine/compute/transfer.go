package compute

import (
	"math"

	"sdpd/internal/model/particle"
)

// The host sees particles a chunk of ids at a time. transfer_load.go brings those of a
// moving fluid to the device, transfer_export.go brings them back, and transfer_rest.go
// does both at rest. This file turns values into words and back.

func bits(value float64) uint32 { return math.Float32bits(float32(value)) }
func value(word uint32) float64 { return float64(math.Float32frombits(word)) }

func (e *Engine) fixedPoint(x float64, axis int) uint32 {
	return uint32(max(0, min(math.Round(x/e.fixed[axis]), math.Round(e.Domain.Size[axis]/e.fixed[axis])-1)))
}

// Load replaces the state, which only rank 0 needs to have. It is exact for one
// that this engine gave.
func (e *Engine) Load(source particle.Source) error {
	if e.Moving {
		return e.loadMoving(e.loadingBodies(e.WithMotion(source)))
	}
	return e.loadAtRest(source)
}

// packSpecies fills in the words of a chunk's ith particle, and packResiduals what they lack.
func (e *Engine) packSpecies(s *particle.State, i int, words []uint32) {
	for k, unit := range e.speciesUnits {
		words[k] = bits(s.Species[i*len(e.speciesUnits)+k] / unit)
	}
}

func (e *Engine) packResiduals(s *particle.State, i int, words []uint32) {
	for k := 0; k < len(e.speciesUnits) && e.Chemistry.Molecules == 0; k++ {
		at, unit := i*len(e.speciesUnits)+k, e.speciesUnits[k]
		exact := s.Species[at] / unit
		words[k] = bits(exact - value(bits(exact)) + s.Residual[at]/unit)
	}
}

// A parcel is a chunk on its way to the host.
type parcel struct {
	particle.Range
	words int // in all
	// open waits, on any goroutine, for the words of each array in turn, by id.
	open func() ([][]uint32, error)
}

func failedParcel(err error) parcel {
	return parcel{open: func() ([][]uint32, error) { return nil, err }}
}

// unpacked turns a parcel into values when they are asked for, and so off the goroutine that steps.
func unpacked[T particle.State | particle.Frame](p parcel, unpack func(particle.Range, [][]uint32) *T) particle.Later[T] {
	return particle.Later[T]{Bytes: 4 * p.words, Get: func() (*T, error) {
		arrays, err := p.open()
		if err != nil {
			return nil, err
		}
		return unpack(p.Range, arrays), nil
	}}
}

// ExportFrame reads the fluid particles back.
func (e *Engine) ExportFrame(take func(particle.Later[particle.Frame])) {
	take = withBodies(e, take, func(f *particle.Frame, state []particle.Body) { f.Bodies = state })
	give := func(p parcel) { take(unpacked(p, e.unpackFrame)) }
	if !e.Moving {
		e.exportAtRest(e.FluidParticles, give, e.species, e.residuals)
		return
	}
	e.settle()
	e.export(e.FluidParticles, give, whole(e.species), whole(e.residuals), e.vectors(e.positions), e.vectors(e.velocities), part{e.thermo, 1})
}

func (e *Engine) unpackFrame(r particle.Range, arrays [][]uint32) *particle.Frame {
	var f *particle.Frame
	if e.Moving {
		f = particle.NewFrame(r.Count, len(e.Species))
		f.Range = r
		e.unpackPositions(arrays[2], f.Position)
		e.unpackVectors(arrays[3], e.velocity(), f.Velocity)
		for i, rootVolume := range arrays[4] {
			f.Position[i], f.Density[i] = e.Absolute(f.Position[i]), e.Fluid.Density/(value(rootVolume)*value(rootVolume))
		}
	} else {
		f = e.RestingFrame(r)
	}
	stride := e.speciesWords()
	for k, values := range f.Species {
		for i := range values {
			values[i] = e.concentration(arrays[0][i*stride+k], k) + e.concentration(arrays[1][i*stride+k], k)
		}
	}
	return f
}

// ExportState reads back all that a run needs to go on.
func (e *Engine) ExportState(take func(particle.Later[particle.State])) {
	take = withBodies(e, take, func(s *particle.State, state []particle.Body) { s.Bodies = state })
	give := func(p parcel) { take(unpacked(p, e.unpackState)) }
	if !e.Moving {
		e.exportAtRest(e.Particles, give, []array{e.species, e.residuals, e.triggers}[:2+min(1, e.triggerWords)]...)
		return
	}
	e.settle()
	parts := []part{
		whole(e.species), whole(e.residuals),
		e.vectors(e.positions), e.vectors(e.velocities), e.vectors(e.accelerations), e.vectors(e.starts), e.vectors(e.laps),
	}
	if e.Shifted {
		parts = append(parts, part{e.shifting, 1 + e.Dim})
	}
	if e.triggerWords > 0 {
		parts = append(parts, whole(e.triggers))
	}
	e.export(e.Particles, give, parts...)
}

func (e *Engine) unpackState(r particle.Range, arrays [][]uint32) *particle.State {
	n, stride := len(e.Species), e.speciesWords()
	s := particle.NewState(r, n)
	s.Units = particle.Units{Position: e.fixed, Velocity: e.velocity(), Acceleration: e.acceleration(), Species: e.speciesUnits}
	for i := range r.Count {
		for k := range n {
			s.Species[i*n+k], s.Residual[i*n+k] = e.concentration(arrays[0][i*stride+k], k), e.concentration(arrays[1][i*stride+k], k)
		}
	}
	if e.triggerWords > 0 {
		unpackTriggers(arrays[len(arrays)-1], s)
	}
	if !e.Moving {
		return s
	}
	s.AddMotion()
	e.unpackPositions(arrays[2], s.Position)
	e.unpackVectors(arrays[3], e.velocity(), s.Velocity)
	e.unpackVectors(arrays[4], e.acceleration(), s.Acceleration)
	e.unpackPositions(arrays[5], s.Start)
	for at, word := range arrays[6] {
		s.Laps[at/e.Dim][at%e.Dim] = int32(word) >> 1
	}
	if e.Shifted {
		s.AddShifting()
		for i := range r.Count {
			words := arrays[7][i*(1+e.Dim):]
			s.Compression[i] = value(words[0])
			e.unpackVectors(words[1:], e.velocity(), s.Shift[i:i+1])
		}
	}
	return s
}

// concentration is never -0.
func (e *Engine) concentration(word uint32, species int) float64 {
	if molecules := e.Chemistry.Molecules; molecules > 0 {
		return value(word)/molecules + 0 // 3/10 is 0.3, and 3 * 0.1 is not
	}
	return float64(value(word)*e.speciesUnits[species]) + 0
}

func (e *Engine) unpackPositions(words []uint32, into []particle.Vector) {
	for i := range into {
		for a := range e.Dim {
			into[i][a] = float64(words[i*e.Dim+a]) * e.fixed[a]
		}
	}
}

func (e *Engine) unpackVectors(words []uint32, unit float64, into []particle.Vector) {
	for i := range into {
		for a := range e.Dim {
			into[i][a] = value(words[i*e.Dim+a]) * unit
		}
	}
}
