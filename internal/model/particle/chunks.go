package particle

import "iter"

// States and frames pass through the host in chunks, so that its memory need not
// grow with the system.

// ChunkSize is the number of particles in every chunk but the last.
const ChunkSize = 1 << 15

// WaitingBytes bounds the chunks that wait to be written while a run steps on. Within
// its own bounds, it is a frame and a checkpoint of two species at rest.
func WaitingBytes(particles int) int64 { return max(16<<20, min(32*int64(particles), 256<<20)) }

// Range is some consecutive ids.
type Range struct{ First, Count int }

// End is the id after the last.
func (r Range) End() int { return r.First + r.Count }

// Below is the part of the range below an id, which may be empty.
func (r Range) Below(end int) Range { return Range{r.First, max(0, min(r.Count, end-r.First))} }

// Chunks divides the ids below a number.
func Chunks(particles int) iter.Seq[Range] {
	return func(yield func(Range) bool) {
		for first := 0; first < particles; first += ChunkSize {
			if !yield(Range{first, ChunkSize}.Below(particles)) {
				return
			}
		}
	}
}

// A Source gives a whole state in the order of Chunks, and ends after any error.
// A chunk is only lent, until the next one, and must not be changed.
type Source = iter.Seq2[*State, error]

// A FrameSource is a Source for a frame.
type FrameSource = iter.Seq2[*Frame, error]

// Later is a chunk that may still be on its way from a device.
type Later[T State | Frame] struct {
	Bytes int // that it takes meanwhile
	// Get waits for it. It is called once, on any goroutine, before the engine is closed.
	Get func() (*T, error)
}

// Ready is a chunk, or an error, that needs no waiting.
func Ready[T State | Frame](chunk *T, bytes int, err error) Later[T] {
	return Later[T]{bytes, func() (*T, error) { return chunk, err }}
}

// Await reads what an engine exports, as it comes.
func Await[T State | Frame](export func(take func(Later[T]))) iter.Seq2[*T, error] {
	return func(yield func(*T, error) bool) {
		wanted := true
		export(func(later Later[T]) {
			chunk, err := later.Get()
			wanted = wanted && yield(chunk, err) && err == nil
		})
	}
}

// Source lends a whole state in chunks.
func (s *State) Source() Source {
	return func(yield func(*State, error) bool) {
		for r := range Chunks(s.Count) {
			if !yield(s.Part(r), nil) {
				return
			}
		}
	}
}

// Source lends a whole frame in chunks.
func (f *Frame) Source() FrameSource {
	return func(yield func(*Frame, error) bool) {
		for r := range Chunks(f.Count) {
			chunk := &Frame{Range: r, Time: f.Time, Step: f.Step, Position: f.Position[r.First:r.End()], Velocity: f.Velocity[r.First:r.End()], Density: f.Density[r.First:r.End()]}
			if r.First == 0 {
				chunk.Bodies = f.Bodies
			}
			for _, values := range f.Species {
				chunk.Species = append(chunk.Species, values[r.First:r.End()])
			}
			if !yield(chunk, nil) {
				return
			}
		}
	}
}

// Collect copies a whole state into memory.
func Collect(source Source, particles int) (*State, error) {
	s := &State{Range: Range{Count: particles}}
	for c, err := range source {
		if err != nil {
			return nil, err
		}
		values := particles * (len(c.Species) / c.Count)
		s.Species, s.Residual = extend(s.Species, c.Species, values), extend(s.Residual, c.Residual, values)
		s.Position, s.Velocity = extend(s.Position, c.Position, particles), extend(s.Velocity, c.Velocity, particles)
		s.Acceleration, s.Start = extend(s.Acceleration, c.Acceleration, particles), extend(s.Start, c.Start, particles)
		s.Bodies = append(s.Bodies, c.Bodies...)
		s.Laps, s.Units = extend(s.Laps, c.Laps, particles), c.Units
		s.Compression, s.Shift = extend(s.Compression, c.Compression, particles), extend(s.Shift, c.Shift, particles)
		s.Triggers = extend(s.Triggers, c.Triggers, particles)
	}
	return s, nil
}

// extend allocates once, and leaves nil what the chunks do not have.
func extend[T any](list, more []T, final int) []T {
	if list == nil && more != nil {
		list = make([]T, 0, final)
	}
	return append(list, more...)
}

// CollectFrame copies a whole frame into memory.
func CollectFrame(source FrameSource, particles, species int) (*Frame, error) {
	f := NewFrame(particles, species)
	for c, err := range source {
		if err != nil {
			return nil, err
		}
		f.Time, f.Step, f.Bodies = c.Time, c.Step, append(f.Bodies, c.Bodies...)
		copy(f.Position[c.First:], c.Position)
		copy(f.Velocity[c.First:], c.Velocity)
		copy(f.Density[c.First:], c.Density)
		for s, values := range c.Species {
			copy(f.Species[s][c.First:], values)
		}
	}
	return f, nil
}
