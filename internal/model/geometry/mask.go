package geometry

import (
	"bytes"
	"fmt"
	"image/png"
	"math"

	"sdpd/internal/model/particle"
)

const maxMaskPixels = 64 << 20

// maskShape stretches a PNG over the box's x and y, top row at the top; in 3D it
// extends along z. The shape is the lightness around a point, less a half, so
// its zero follows the picture's edges and smooths their steps.
func (m *Model) maskShape(data []byte) (shape, error) {
	config, err := png.DecodeConfig(bytes.NewReader(data))
	if err == nil && int64(config.Width)*int64(config.Height) > maxMaskPixels {
		return nil, fmt.Errorf("has %d by %d pixels, and the limit is %d in all", config.Width, config.Height, maxMaskPixels)
	}
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("is not a readable PNG: %w", err)
	}
	pixel := func(along float64, axis, pixels int) int {
		share := along / m.Domain.Size[axis]
		if !m.Walled(axis) {
			share -= math.Floor(share)
		}
		return max(0, min(int(share*float64(pixels)), pixels-1))
	}
	lightness := func(x, y float64) float64 {
		r, g, b, alpha := picture.At(pixel(x, 0, config.Width), config.Height-1-pixel(y, 1, config.Height)).RGBA()
		// What is transparent shows white, and so is fluid.
		return (0.299*float64(r) + 0.587*float64(g) + 0.114*float64(b) + float64(0xffff-alpha)) / 0xffff
	}
	return func(x particle.Vector) float64 {
		const samples = 6 // along each side of a square of one spacing
		sum := 0.0
		for i := range samples * samples {
			dx, dy := (float64(i%samples)+0.5)/samples-0.5, (float64(i/samples)+0.5)/samples-0.5
			sum += lightness(x[0]+dx*m.Domain.Spacing, x[1]+dy*m.Domain.Spacing)
		}
		// The middle sample breaks the tie on a straight edge.
		return (sum+lightness(x[0], x[1]))/(samples*samples+1) - 0.5
	}, nil
}
