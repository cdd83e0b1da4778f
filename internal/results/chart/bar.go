package chart

import (
	"image"
	"strings"

	"sdpd/internal/results/page"
)

// Bar is a colour bar.
type Bar struct {
	Scale
	Colours *Colormap
	// Below and Above tell that some values lie beyond an end, which is then pointed.
	Below, Above bool
	Level        *float64 // a value to mark
}

// BarRoom is the width that a bar takes with its labels, in ems.
const BarRoom = 7.2

const barLabelRoom = BarRoom - 2.4

// Draw sets the bar to the right of a rectangle, and as high.
func (b Bar) Draw(p *page.Page, beside image.Rectangle, em float64) {
	ems := func(n float64) int { return max(1, int(n*em+0.5)) }
	bar, tip := image.Rect(beside.Max.X+ems(0.8), beside.Min.Y, beside.Max.X+ems(1.7), beside.Max.Y), min(ems(0.8), beside.Dy()/4)
	centre := float64(bar.Min.X+bar.Max.X) / 2
	if b.Above {
		bar.Min.Y += tip
		p.Fill(b.Colours.At(1), page.Path{page.At(bar.Min.X, bar.Min.Y), {X: centre, Y: float64(beside.Min.Y)}, page.At(bar.Max.X, bar.Min.Y)})
	}
	if b.Below {
		bar.Max.Y -= tip
		p.Fill(b.Colours.At(0), page.Path{page.At(bar.Min.X, bar.Max.Y), {X: centre, Y: float64(beside.Max.Y)}, page.At(bar.Max.X, bar.Max.Y)})
	}
	strip := image.NewRGBA(bar)
	for y := bar.Min.Y; y < bar.Max.Y; y++ {
		for x := bar.Min.X; x < bar.Max.X; x++ {
			strip.SetRGBA(x, y, b.Colours.At((float64(bar.Max.Y-y)-0.5)/float64(bar.Dy())))
		}
	}
	p.Paste(bar, strip)
	b.drawOutline(p, bar, beside, em)
	thick := hairline(em)
	ticks, power := b.labels(float64(bar.Dy()), em)
	p.Write(page.Text{Words: power, At: page.At(bar.Max.X, beside.Max.Y).Plus(0.55*em, 1.1*em), Size: tickText * em})
	for _, tick := range ticks {
		y := rule(bar.Max.Y, bar.Min.Y, b.Share(tick.Value), em)
		p.FillRect(page.Ink, image.Rect(bar.Max.X, y, bar.Max.X+thick+tick.length(em), y+thick))
		p.Write(page.Text{Words: tick.Label, At: page.At(bar.Max.X, y).Plus(0.55*em, float64(thick)/2), Size: tickText * em}.Within(barLabelRoom * em))
	}
	if b.Level != nil && *b.Level >= b.Least && *b.Level <= b.Most {
		at := page.At(bar.Min.X, bar.Max.Y).Plus(0, -b.Share(*b.Level)*float64(bar.Dy()))
		p.Fill(page.Ink, page.Path{at, at.Plus(-0.6*em, -0.35*em), at.Plus(-0.6*em, 0.35*em)})
		p.Stroke(page.Pen{Colour: page.Ink, Width: float64(thick)}, page.Path{at, at.Plus(float64(bar.Dx()), 0)})
	}
}

// labels gives up the ticks' common power of ten, where they would not fit with it.
func (b Bar) labels(height, em float64) (ticks []Tick, power string) {
	ticks = Axis{Scale: b.Scale}.ticks(height, em, false)
	if widest(ticks, em) <= barLabelRoom*em || b.Log && b.Most > 5*b.Least {
		return ticks, ""
	}
	for i, tick := range ticks {
		if at := strings.Index(tick.Label, "×"); at >= 0 {
			ticks[i].Label, power = tick.Label[:at], tick.Label[at:]
		}
	}
	return ticks, power
}

func (b Bar) drawOutline(p *page.Page, bar, beside image.Rectangle, em float64) {
	half := float64(hairline(em)) / 2
	left, right, top, bottom := float64(bar.Min.X)-half, float64(bar.Max.X)+half, float64(bar.Min.Y)-half, float64(bar.Max.Y)+half
	p.Stroke(page.Pen{Colour: page.Ink, Width: 2 * half}, page.Path{
		{X: left, Y: top},
		{X: (left + right) / 2, Y: float64(beside.Min.Y) - half},
		{X: right, Y: top},
		{X: right, Y: bottom},
		{X: (left + right) / 2, Y: float64(beside.Max.Y) + half},
		{X: left, Y: bottom},
		{X: left, Y: top},
	})
}
