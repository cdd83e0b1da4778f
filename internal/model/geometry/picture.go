package geometry

import (
	"math"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/picture"
	"sdpd/internal/model/particle"
)

// A stretched picture fills the box: its top row at the top, and its first slice at the lowest z.
type stretched struct {
	box    *Model
	keys   *casefile.Picture
	pixels *picture.Stack
}

func (m *Model) decode(keys *casefile.Picture) (*stretched, error) {
	files := make([]picture.File, len(keys.Files))
	for i, file := range keys.Files {
		files[i] = picture.File{Name: file.Source, Data: file.Data}
	}
	pixels, err := picture.Read(files)
	if err != nil {
		return nil, m.Problem(keys.Table+".image", "%v", err)
	}
	if m.Dim == 2 && pixels.Size[2] > 1 {
		return nil, m.Problem(keys.Table+".image", "has %d slices or pages, and a 2D case takes one", pixels.Size[2])
	}
	if keys.Threshold != nil {
		if err := pixels.Cut(*keys.Threshold); err != nil {
			return nil, m.Problem(keys.Table+".threshold", "%v", err)
		}
	}
	if keys.Invert {
		pixels.Invert()
	}
	p := &stretched{m, keys, pixels}
	for _, warning := range pixels.Warnings {
		p.caution("format", "%s", warning)
	}
	p.cautionOfStretch()
	return p, nil
}

func (p *stretched) caution(kind, format string, args ...any) {
	key := p.keys.Table + ".image"
	p.box.Caution(key+" "+kind, "%s: "+format, append([]any{key}, args...)...)
}

// cautionOfStretch allows for a pixel of rounding. No file tells how far apart its slices are.
func (p *stretched) cautionOfStretch() {
	width, height, d := float64(p.pixels.Size[0]), float64(p.pixels.Size[1]), p.box.Domain
	stretch, axis := d.Size[0]/width/(d.Size[1]/height), "x"
	if stretch < 1 {
		stretch, axis = 1/stretch, "y"
	}
	if shorter := min(width, height); shorter > 1 && stretch > 1+max(0.02, min(0.05, 1/shorter)) {
		p.caution("stretch", "the picture of %g by %g pixels is stretched %.3g times along %s to fill the box; a box of %.10g by %.10g would keep its aspect",
			width, height, stretch, axis, d.Size[0], math.Round(float64(d.Sites[0])*height/width)*d.Spacing)
	}
}

func (p *stretched) pixelAt(along float64, axis int) int {
	pixels := p.pixels.Size[axis]
	if pixels == 1 {
		return 0
	}
	share := along / p.box.Domain.Size[axis]
	if !p.box.Walled(axis) {
		share -= math.Floor(share)
	}
	return max(0, min(int(share*float64(pixels)), pixels-1))
}

const samples = 6 // along each side of a particle's square or cube

// A tap is a pixel along one axis, and how many samples fall in it.
type tap struct{ pixel, samples int }

func (p *stretched) taps(taps []tap, along float64, axis int) []tap {
	for i := range samples {
		pixel := p.pixelAt(along+((float64(i)+0.5)/samples-0.5)*p.box.Domain.Spacing, axis)
		if i == 0 || taps[len(taps)-1].pixel != pixel {
			taps = append(taps, tap{pixel, 0})
		}
		taps[len(taps)-1].samples++
	}
	return taps
}

// sampleAt estimates the mean shade over a spacing round a position. The sites of stored runs rely on its samples.
func (p *stretched) sampleAt(x particle.Vector) float64 {
	var room [3][samples]tap
	columns, rows, sum := p.taps(room[0][:0], x[0], 0), p.taps(room[1][:0], x[1], 1), 0.0
	for _, slice := range p.taps(room[2][:0], x[2], 2) {
		for _, row := range rows {
			for _, column := range columns {
				sum += float64(slice.samples*row.samples*column.samples) * p.pixels.Shade(column.pixel, row.pixel, slice.pixel)
			}
		}
	}
	return sum / (samples * samples * samples)
}
