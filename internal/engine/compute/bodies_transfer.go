package compute

import (
	"math"
	"slices"

	"sdpd/gpu"
	"sdpd/internal/model/particle"
)

// A bodyVector is one of those that follow the position and the orientation in a Body of body.glsl.
type bodyVector struct {
	values *particle.Vector
	unit   float64
}

func (e *Engine) vectorsOf(b *particle.Body) []bodyVector {
	return []bodyVector{{&b.Velocity, e.velocity()}, {&b.Spin, 1 / e.time}, {&b.Acceleration, e.acceleration()}, {&b.AngularAcceleration, 1 / (e.time * e.time)}}
}

const bodyLapsAt = 24

func (e *Engine) layOutBodies() {
	if e.Rigid != nil {
		gpu.Write(e.bodyTables, 0, e.bodyTableWords())
		e.slipping.Fill(0)
	}
}

// loadingBodies passes a source on, and loads the bodies of its first chunk.
func (e *Engine) loadingBodies(source particle.Source) particle.Source {
	return func(yield func(*particle.State, error) bool) {
		for chunk, err := range source {
			if err == nil && chunk.Bodies != nil {
				e.loadBodies(chunk.Bodies)
			}
			if !yield(chunk, err) {
				return
			}
		}
	}
}

func (e *Engine) loadBodies(state []particle.Body) {
	all := make([]uint32, len(state)*bodyWords)
	for body, b := range state {
		words := all[body*bodyWords:]
		for a := range 3 {
			if words[bodyLapsAt+a] = uint32(b.Laps[a]); a < e.Dim && e.Walled(a) {
				words[a] = uint32(int64(math.Round(b.Position[a] / e.fixed[a]))) // a pivot may lie beyond a wall
			} else if a < e.Dim {
				words[a] = e.fixedPoint(b.Position[a], a)
			}
			for k, v := range e.vectorsOf(&b) {
				words[8+4*k+a] = bits(v.values[a] / v.unit)
			}
		}
		for k, value := range b.Orientation {
			words[4+k] = bits(value)
		}
		words[3], words[bodyLapsAt+3] = uint32(e.Rigid.KindIndex(body)), uint32(e.Rigid.Held[body])
	}
	gpu.Write(e.bodyState, 0, all)
	e.bodySums.Fill(0)
	e.enlistBodies()
}

// Bodies reads their state back.
func (e *Engine) Bodies() ([]particle.Body, error) {
	if e.Rigid == nil {
		return nil, nil
	}
	var state []particle.Body
	for words := range slices.Chunk(e.readWords(e.bodyState, 0, e.bodyCount*bodyWords), bodyWords) {
		var b particle.Body
		for a := range 3 {
			if b.Position[a], b.Laps[a] = float64(words[a])*e.fixed[a], int32(words[bodyLapsAt+a]); e.Walled(a) && words[a] > 3<<30 {
				b.Position[a] = float64(int32(words[a])) * e.fixed[a]
			}
			for k, v := range e.vectorsOf(&b) {
				v.values[a] = value(words[8+4*k+a]) * v.unit
			}
		}
		for k := range b.Orientation {
			b.Orientation[k] = value(words[4+k])
		}
		state = append(state, b)
	}
	return state, e.err
}

// withBodies gives an export's first chunk the bodies as they are now. An error shows in the export itself.
func withBodies[T particle.State | particle.Frame](e *Engine, take func(particle.Later[T]), put func(*T, []particle.Body)) func(particle.Later[T]) {
	state, _ := e.Bodies()
	return func(later particle.Later[T]) {
		if get, own := later.Get, state; own != nil {
			later.Get = func() (*T, error) {
				chunk, err := get()
				if err == nil {
					put(chunk, own)
				}
				return chunk, err
			}
		}
		state = nil
		take(later)
	}
}
