package render

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/moreland"
)

var (
	paper     = color.RGBA{255, 255, 255, 255}
	ink       = color.RGBA{32, 32, 32, 255}
	faint     = color.RGBA{150, 150, 150, 255}
	solidGray = color.RGBA{176, 176, 176, 255}
)

// Samples of Matplotlib's maps (CC0), through which the lightness runs straight.
var stops = map[string][]uint32{
	"viridis": {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725},
	"magma":   {0x000004, 0x1c1044, 0x4f127b, 0x812581, 0xb5367a, 0xe55064, 0xfb8761, 0xfec287, 0xfcfdbf},
	"inferno": {0x000004, 0x1f0c48, 0x550f6d, 0x88226a, 0xba3655, 0xe35933, 0xf98e09, 0xf9cb35, 0xfcffa4},
	"plasma":  {0x0d0887, 0x4c02a1, 0x7e03a8, 0xaa2395, 0xcc4778, 0xe66c5c, 0xf89540, 0xfdc527, 0xf0f921},
	"gray":    {0x000000, 0xffffff},
}

const diverging = "coolwarm"

// A colormap has its colours from the least value to the largest.
type colormap [256]color.RGBA

func newColormap(name string) (*colormap, error) {
	var scale palette.ColorMap = moreland.SmoothBlueRed()
	if name != diverging {
		var controls []color.Color
		for _, rgb := range stops[name] {
			controls = append(controls, color.RGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 255})
		}
		var err error
		if scale, err = moreland.NewLuminance(controls); err != nil {
			return nil, err
		}
	}
	scale.SetMin(0)
	scale.SetMax(255)
	var m colormap
	for i := range m {
		c, err := scale.At(float64(i))
		if err != nil {
			return nil, err
		}
		m[i] = color.RGBAModel.Convert(c).(color.RGBA)
	}
	return &m, nil
}

// Range is the values at the two ends of a colour bar.
type Range struct{ Least, Most float64 }

// Union covers both ranges.
func (r Range) Union(other Range) Range {
	return Range{min(r.Least, other.Least), max(r.Most, other.Most)}
}

// widened keeps rounding in a flat field from showing as a pattern.
func (r Range) widened() Range {
	size := max(math.Abs(r.Least), math.Abs(r.Most))
	switch {
	case size == 0:
		return Range{0, 1}
	case r.Most-r.Least < 1e-5*size:
		return Range{r.Least - size/100, r.Most + size/100}
	}
	return r
}

func (m *colormap) at(value float64, r Range) color.RGBA {
	index := (value-r.Least)/(r.Most-r.Least)*255 + 0.5
	switch {
	case index >= 255:
		return m[255]
	case index > 0:
		return m[int(index)]
	}
	return m[0]
}

// blend takes a share of b.
func blend(a, b color.RGBA, share float64) color.RGBA {
	mix := func(x, y uint8) uint8 { return uint8(float64(x) + share*(float64(y)-float64(x)) + 0.5) }
	return color.RGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 255}
}
