package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/moreland"
)

// Samples of Matplotlib's maps (CC0), through which the lightness runs straight.
var stops = map[string][]uint32{
	"viridis": {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725},
	"magma":   {0x000004, 0x1c1044, 0x4f127b, 0x812581, 0xb5367a, 0xe55064, 0xfb8761, 0xfec287, 0xfcfdbf},
	"inferno": {0x000004, 0x1f0c48, 0x550f6d, 0x88226a, 0xba3655, 0xe35933, 0xf98e09, 0xf9cb35, 0xfcffa4},
	"plasma":  {0x0d0887, 0x4c02a1, 0x7e03a8, 0xaa2395, 0xcc4778, 0xe66c5c, 0xf89540, 0xfdc527, 0xf0f921},
	"gray":    {0x000000, 0xffffff},
}

// Diverging is the colour map whose middle is neutral.
const Diverging = "coolwarm"

// Colormap has its colours from the least value to the largest.
type Colormap [256]color.RGBA

// NewColormap makes one of casefile.Colormaps.
func NewColormap(name string) (*Colormap, error) {
	var scale palette.ColorMap = moreland.SmoothBlueRed()
	if name != Diverging {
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
	var m Colormap
	for i := range m {
		c, err := scale.At(float64(i))
		if err != nil {
			return nil, err
		}
		m[i] = color.RGBAModel.Convert(c).(color.RGBA)
	}
	return &m, nil
}

// At gives the colour at a share of the way up.
func (m *Colormap) At(share float64) color.RGBA {
	switch index := share*255 + 0.5; {
	case index >= 255:
		return m[255]
	case index > 0:
		return m[int(index)]
	}
	return m[0]
}

// The palette of Okabe and Ito, which colour-blind readers can tell apart.
var firstColours = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255},
}

// lineColours goes on, as Glasbey does, with the colour that looks furthest from
// all before it, among those that show on white and are not garish.
func lineColours(count int) []color.RGBA {
	const levels = 16
	var choices []color.RGBA
	var looks []r3.Vec
	for n := 0; n < levels*levels*levels && count > len(firstColours); n++ {
		c := color.RGBA{uint8(n % levels * 17), uint8(n / levels % levels * 17), uint8(n / levels / levels * 17), 255}
		if look := oklab(c); look.X > 0.38 && look.X < 0.8 && math.Hypot(look.Y, look.Z) < 0.2 {
			choices, looks = append(choices, c), append(looks, look)
		}
	}
	colours, gaps := slices.Clone(firstColours), slices.Repeat([]float64{math.Inf(1)}, len(choices))
	for taken := 0; len(colours) < count; {
		for ; taken < len(colours); taken++ {
			last := oklab(colours[taken])
			for i, look := range looks {
				gaps[i] = min(gaps[i], r3.Norm2(r3.Sub(look, last)))
			}
		}
		colours = append(colours, choices[slices.Index(gaps, slices.Max(gaps))])
	}
	return colours
}

// oklab places a colour in Ottosson's space, where equal distances look about equal. X is the lightness.
func oklab(c color.RGBA) r3.Vec {
	linear := func(v uint8) float64 { return math.Pow(float64(v)/255, 2.2) }
	r, g, b := linear(c.R), linear(c.G), linear(c.B)
	l, m, s := math.Cbrt(0.4122*r+0.5363*g+0.0514*b), math.Cbrt(0.2119*r+0.6807*g+0.1074*b), math.Cbrt(0.0883*r+0.2817*g+0.63*b)
	return r3.Vec{X: 0.2105*l + 0.7936*m - 0.0041*s, Y: 1.978*l - 2.4286*m + 0.4506*s, Z: 0.0259*l + 0.7828*m - 0.8087*s}
}
