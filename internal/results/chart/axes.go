package chart

import (
	"image"
	"math"
	"slices"

	"sdpd/internal/results/page"
)

// Axis is one side of a frame.
type Axis struct {
	Scale
	Label string
	Given []Tick // in place of round values
	Quiet bool   // it has ticks, and no text
}

// Frame is a rectangle with a scale along its lower and its left side.
type Frame struct {
	image.Rectangle
	X, Y Axis
	Em   float64 // the size of the labels
	Gap  int     // between the rectangle and the ticks
}

const (
	tickLength = 0.3  // ems
	tickText   = 0.88 // the size of its label
	// RoomBelow is what a frame's ticks and label take, in ems.
	RoomBelow = 3.2
)

// Place gives the point of a pair of values.
func (f Frame) Place(x, y float64) page.Point {
	return page.At(f.Min.X, f.Max.Y).Plus(f.X.Share(x)*float64(f.Dx()), -f.Y.Share(y)*float64(f.Dy()))
}

func widest(ticks []Tick, em float64) (width float64) {
	for _, tick := range ticks {
		width = max(width, page.Width(tick.Label, tickText*em))
	}
	return width
}

// ticks gives as many as have room, along a side of the given length.
func (a Axis) ticks(length, em float64, sideBySide bool) (ticks []Tick) {
	room := func(ticks []Tick) float64 {
		if sideBySide {
			return widest(ticks, em) + 0.8*em
		}
		return 1.3 * em
	}
	labelled := func(ticks []Tick) []Tick {
		return slices.DeleteFunc(slices.Clone(ticks), func(t Tick) bool { return t.Label == "" })
	}
	crowded := func(ticks []Tick) bool {
		ticks = labelled(ticks)
		for i := 1; i < len(ticks); i++ {
			if length*(a.Share(ticks[i].Value)-a.Share(ticks[i-1].Value)) < room(ticks) {
				return true
			}
		}
		return false
	}
	ticks = a.Given
	for labels := int(min(9, max(2, length/(2.2*em)))); a.Given == nil && labels >= 2 && (ticks == nil || crowded(ticks)); labels-- {
		ticks = a.Ticks(labels)
	}
	for every, all := 2, ticks; crowded(ticks); every++ {
		ticks = slices.Clone(all)
		for i, n := 0, 0; i < len(ticks); i++ {
			if ticks[i].Label != "" {
				if n++; n%every != 1 {
					ticks[i].Label = ""
				}
			}
		}
	}
	if a.Quiet {
		ticks = slices.Clone(ticks)
		for i := range ticks {
			ticks[i].Label = ""
		}
	}
	return ticks
}

// RoomLeft is what the ticks and the label of the upright axis take.
func (f Frame) RoomLeft() float64 {
	return float64(f.Gap) + min(widest(f.Y.ticks(float64(f.Dy()), f.Em, false), f.Em), 12*f.Em) + 2.2*f.Em
}

// hairline is the width of a frame and its ticks, in whole pixels so that they are sharp.
func hairline(em float64) int { return max(1, int(em/16+0.5)) }

// rule gives the first pixel of a line that marks a share of a span.
func rule(from, to int, share, em float64) int {
	thick := hairline(em)
	at := int(math.Round(float64(from) + share*float64(to-from) - float64(thick)/2))
	return max(min(from, to)-thick, min(at, max(from, to)))
}

func (t Tick) length(em float64) int {
	if t.Label == "" {
		return max(1, int(0.55*tickLength*em+0.5))
	}
	return max(2, int(tickLength*em+0.5))
}

func outline(p *page.Page, r image.Rectangle, thick int) {
	outer := r.Inset(-thick)
	for _, side := range []image.Rectangle{
		image.Rect(outer.Min.X, outer.Min.Y, outer.Max.X, r.Min.Y), image.Rect(outer.Min.X, r.Max.Y, outer.Max.X, outer.Max.Y),
		image.Rect(outer.Min.X, r.Min.Y, r.Min.X, r.Max.Y), image.Rect(r.Max.X, r.Min.Y, outer.Max.X, r.Max.Y),
	} {
		p.FillRect(page.Ink, side)
	}
}

// Draw draws the outline, the ticks and the labels, within the given room on the left.
func (f Frame) Draw(p *page.Page, roomLeft float64) {
	thick := hairline(f.Em)
	outline(p, f.Rectangle, thick)
	left, below := f.Min.X-max(thick, f.Gap), f.Max.Y+max(thick, f.Gap)
	for _, tick := range f.X.ticks(float64(f.Dx()), f.Em, true) {
		x := rule(f.Min.X, f.Max.X, f.X.Share(tick.Value), f.Em)
		p.FillRect(page.Ink, image.Rect(x, f.Max.Y, x+thick, below+tick.length(f.Em)))
		half := page.Width(tick.Label, tickText*f.Em)/2 + 2
		at := page.Point{X: max(half, min(float64(x)+float64(thick)/2, float64(p.Size.X)-half)), Y: float64(below) + 1.05*f.Em}
		p.Write(page.Text{Words: tick.Label, At: at, Size: tickText * f.Em, Anchor: page.Middle})
	}
	for _, tick := range f.Y.ticks(float64(f.Dy()), f.Em, false) {
		y := rule(f.Max.Y, f.Min.Y, f.Y.Share(tick.Value), f.Em)
		p.FillRect(page.Ink, image.Rect(left-tick.length(f.Em), y, f.Min.X, y+thick))
		at := page.At(left, y).Plus(-0.55*f.Em, float64(thick)/2)
		p.Write(page.Text{Words: tick.Label, At: at, Size: tickText * f.Em, Anchor: page.Right}.Within(roomLeft - float64(f.Gap) - 2*f.Em))
	}
	centre := page.Point{X: float64(f.Min.X+f.Max.X) / 2, Y: float64(f.Min.Y+f.Max.Y) / 2}
	if at := (page.Point{X: centre.X, Y: float64(below) + 2.35*f.Em}); !f.X.Quiet {
		p.Write(page.Text{Words: f.X.Label, At: at, Size: f.Em, Anchor: page.Middle}.Within(float64(f.Dx()) + 4*f.Em))
	}
	if at := (page.Point{X: float64(f.Min.X) - min(roomLeft, f.RoomLeft()) + 0.65*f.Em, Y: centre.Y}); !f.Y.Quiet {
		p.Write(page.Text{Words: f.Y.Label, At: at, Size: f.Em, Anchor: page.Middle, Upright: true}.Within(float64(f.Dy()) + 4*f.Em))
	}
}
