package checkpoint

import (
	"io"
	"math"
	"strconv"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model/particle"
)

// migrate1 gives a header of version 1 its course. Such a run has the paper's
// scheme, and the sound speed and seed of its settings.
func (h *Header) migrate1() {
	h.Course.Scheme, h.Moving, h.Shifting = casefile.PaperScheme, true, false
	for _, s := range h.Physics {
		value, _ := strconv.ParseFloat(s.Value, 64) // check refuses a sound speed of 0
		switch s.Key {
		case "fluid.sound_speed":
			h.Course.SoundSpeed = value
		case "time.seed":
			h.Course.Seed = uint64(value)
		}
	}
}

// readChunk1 reads version 1, which has a record for each particle: its columns as
// float64, but for the laps, which come last as int32.
func (r *reader) readChunk1(chunk *particle.State) error {
	columns := r.columns(chunk)
	floats := len(columns) - r.Dim
	record := make([]byte, 8*floats+4*r.Dim)
	for i := range chunk.Count {
		if _, err := io.ReadFull(r.summed, record); err != nil {
			return err
		}
		for k, values := range columns {
			if k < floats {
				values.set(i, math.Float64frombits(le.Uint64(record[8*k:])))
			} else {
				values.set(i, float64(int32(le.Uint32(record[4*(floats+k):]))))
			}
		}
	}
	return nil
}
