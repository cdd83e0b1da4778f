package checkpoint

import (
	"strconv"

	"sdpd/internal/input/casefile"
)

// migrate1 gives a header of version 1 its course. Such a run has the paper's
// scheme, and the sound speed and seed of its settings.
func (h *Header) migrate1() {
	h.Course.Scheme = casefile.PaperScheme
	for _, s := range h.Physics {
		value, _ := strconv.ParseFloat(s.Value, 64) // checkValues refuses a sound speed of 0
		switch s.Key {
		case "fluid.sound_speed":
			h.Course.SoundSpeed = value
		case "time.seed":
			h.Course.Seed = uint64(value)
		}
	}
}
