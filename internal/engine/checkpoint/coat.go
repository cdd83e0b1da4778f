package checkpoint

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"sdpd/internal/model/particle"
)

// The surface species follow the header: their values, then their residuals, as float64.

func (h *Header) writeCoat(w io.Writer) error {
	if h.Coat == nil {
		return nil
	}
	return binary.Write(w, le, slices.Concat(h.Coat.Values, h.Coat.Residual))
}

func (r *reader) readCoat() error {
	const mostLanes = 1024
	c := r.Coat
	if c == nil {
		return nil
	}
	if c.Patches < 1 || c.Patches/6 > r.Count() || len(c.Lanes) == 0 || len(c.Lanes) > mostLanes {
		return damaged("its surface species make no sense")
	}
	count := c.Patches * len(c.Lanes)
	var data bytes.Buffer // which grows only as far as the file goes
	if _, err := io.CopyN(&data, r.summed, 16*int64(count)); err != nil {
		return damagedBy(err)
	}
	numbers := make([]float64, 2*count)
	if binary.Read(&data, le, numbers) != nil || slices.ContainsFunc(numbers, func(v float64) bool { return !particle.Finite(v) }) {
		return damaged("it holds a value that is not a finite number")
	}
	c.Values, c.Residual = numbers[:count:count], numbers[count:]
	return nil
}
