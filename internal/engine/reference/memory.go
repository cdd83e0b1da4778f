package reference

import "sdpd/internal/model"

// Bytes is the least memory that the engine needs for a case of this size.
func Bytes(particles, species int) int64 { return int64(particles) * int64(226+36*species) }

// PeakBytes adds to Bytes what the model's scheme and its pictures take.
func PeakBytes(m *model.Model) int64 {
	more := 0
	if m.Moving {
		more += 24 + 16*len(m.Species)
	}
	if m.Moving && m.ViscosityVaries() {
		more += 8
	}
	if m.Shifted {
		more += 160 + 16*len(m.Species)
	}
	if len(m.Events) > 0 {
		more += 24
	}
	return Bytes(m.Particles, len(m.Species)) + int64(m.Particles)*int64(more)
}
