package render

import (
	"image"
	"math"

	"sdpd/internal/results/chart"
)

// A layout places the panels of a picture.
type layout struct {
	size    image.Point
	em      float64
	panels  []image.Rectangle
	barRise int     // how far the bar reaches above a low panel. Below, it would meet the axis's labels
	left    float64 // the margin, in ems
}

// Margins, in ems.
const (
	marginAbove, titleBand = 1.8, 2.0
	shortestBar            = 8
)

// aspect is a panel's width over its height. A very slender box gets a margin.
func (p *Painter) aspect() float64 {
	extent := p.extent()
	return max(1.0/200, min(200, extent[0]/extent[1]))
}

// margins, in ems, hold the axes or the scale bar.
func (p *Painter) margins() (left, below float64) {
	const em, height = 16, 600
	if !p.hasFrame() {
		return 1, 2.2
	}
	v := viewport{image.Rect(0, 0, height, height), p.extent()}
	return p.frame(canvas{em: em}, v).RoomLeft()/em + 0.4, chart.RoomBelow + 0.5
}

func (p *Painter) layout(n int) layout {
	aspect := p.aspect()
	l := layout{em: 16}
	if s := p.Settings.Size; s != nil {
		l.size = image.Pt(s[0], s[1])
		const readable = 12
		l.em = max(6, min(max(readable, math.Sqrt(float64(s[0]*s[1]))/56), float64(min(s[0], s[1]))/16, float64(s[0])/24))
	}
	margin := l.em
	if p.Settings.Bare {
		margin = 0
	}
	left, below := p.margins()
	extraX, extraY, top := (left+chart.BarRoom)*margin, (marginAbove+below)*margin, titleBand*margin
	if p.Settings.Size == nil {
		l.size = naturalSize(n, aspect, extraX, extraY, top, shortestBar*margin)
		l.size.X = max(l.size.X, int(26*margin)) // for the title
	}
	var columns int
	var height float64
	for try := 1; try <= n; try++ {
		rows := (n + try - 1) / try
		fit := min((float64(l.size.X)/float64(try)-extraX)/aspect, (float64(l.size.Y)-top)/float64(rows)-extraY)
		if try == 1 || fit > height {
			columns, height = try, fit
		}
	}
	cellX, cellY := float64(l.size.X)/float64(columns), (float64(l.size.Y)-top)/float64((n+columns-1)/columns)
	size := image.Pt(max(1, int(height*aspect+0.5)), max(1, int(height+0.5)))
	l.left, l.barRise = left, max(0, int(min(shortestBar*margin, cellY-extraY+marginAbove*margin/2))-size.Y)
	for i := range n {
		x := float64(i%columns)*cellX + left*margin + (cellX-extraX-float64(size.X))/2
		y := top + float64(i/columns)*cellY + marginAbove*margin + (cellY-extraY-float64(size.Y-l.barRise))/2
		corner := image.Pt(int(x+0.5), int(y+0.5))
		l.panels = append(l.panels, image.Rectangle{corner, corner.Add(size)}.Intersect(image.Rectangle{Max: l.size}))
	}
	return l
}

// naturalSize gives wide boxes one column, and the rest about a square of panels, or a row of three.
func naturalSize(n int, aspect, extraX, extraY, top, leastHeight float64) image.Point {
	height := min(640/math.Sqrt(aspect), 1200/aspect, 900)
	columns := min(n, int(math.Ceil(math.Sqrt(float64(n)/aspect)-0.01)))
	if n == 3 && columns == 2 {
		columns, height = 3, 0.7*height
	}
	rows := (n + columns - 1) / columns
	width := math.Round(height*aspect) + extraX
	return image.Pt(int(float64(columns)*width), int(top+float64(rows)*(max(math.Round(height), leastHeight)+extraY)))
}
