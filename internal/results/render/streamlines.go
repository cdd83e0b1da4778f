package render

import (
	"image"
	"math"
	"slices"

	"sdpd/internal/results/page"
)

// A tracer spaces streamlines evenly, after Jobard and Lefer: each starts a gap
// away from those before it, and ends where it comes within half a gap of one.
type tracer struct {
	current
	gap, slowest float64
	marks        map[image.Point][]mark // by cell, a gap wide
}

// A mark is a point of a line, and its number of steps from the seed.
type mark struct {
	page.Point
	line, step int
}

const stepsInGap = 8

func (cur current) streamlines(gap, slowest float64) (lines []page.Path) {
	t := tracer{cur, gap, slowest, map[image.Point][]mark{}}
	try := func(seed page.Point) {
		if _, speed := t.at(seed); speed > slowest && !t.crowded(mark{seed, -1, 0}, 0.95*gap) {
			if line := t.trace(seed, len(lines)); len(line) > stepsInGap {
				lines = append(lines, line)
			}
		}
	}
	// The seeds beside the lines come first. Those of a grid find the parts that they do not reach.
	columns, rows, done := 1+int(float64(cur.Dx())/gap), 1+int(float64(cur.Dy())/gap), 0
	for n := range columns * rows {
		column, row := (n+columns/2)%columns, (n/columns+rows/2)%rows
		try(page.At(cur.Min.X, cur.Min.Y).Plus((float64(column)+0.5)*float64(cur.Dx())/float64(columns), (float64(row)+0.5)*float64(cur.Dy())/float64(rows)))
		for ; done < len(lines); done++ {
			for i := 0; i < len(lines[done]); i += stepsInGap / 2 {
				way, _ := t.at(lines[done][i])
				try(lines[done][i].Plus(gap*way.Y, -gap*way.X))
				try(lines[done][i].Plus(-gap*way.Y, gap*way.X))
			}
		}
	}
	return lines
}

func (t tracer) cell(at page.Point) image.Point { return image.Pt(int(at.X/t.gap), int(at.Y/t.gap)) }

// crowded reports whether another line, or an earlier turn of the same one, is within a distance.
// A line may come nearer to itself, so that a loop closes.
func (t tracer) crowded(m mark, distance float64) bool {
	for n := range 9 {
		for _, other := range t.marks[t.cell(m.Point).Add(image.Pt(n%3-1, n/3-1))] {
			apart := math.Hypot(other.X-m.X, other.Y-m.Y)
			if other.line != m.line && apart < distance || max(other.step-m.step, m.step-other.step) > 3 && apart < 1.5*t.gap/stepsInGap {
				return true
			}
		}
	}
	return false
}

// trace follows the current both ways from a seed, by the midpoint rule.
func (t tracer) trace(seed page.Point, number int) (line page.Path) {
	for _, sign := range []int{-1, 1} {
		stride := float64(sign) * t.gap / stepsInGap
		for m := (mark{seed, number, 0}); ; m.step += sign {
			way, speed := t.at(m.Point)
			if !(speed > t.slowest) || m.step != 0 && t.crowded(m, t.gap/2) {
				break
			}
			if m.step != 0 || sign < 0 {
				line, t.marks[t.cell(m.Point)] = append(line, m.Point), append(t.marks[t.cell(m.Point)], m)
			}
			ahead, _ := t.at(m.Plus(stride/2*way.X, stride/2*way.Y))
			if !(ahead.X*way.X+ahead.Y*way.Y > 0) { // past the fluid's edge, or a point where it stands still
				break
			}
			m.Point = m.Plus(stride*ahead.X, stride*ahead.Y)
		}
		if sign < 0 {
			slices.Reverse(line)
		}
	}
	return line
}

// headsAlong shows the way that each line runs.
func headsAlong(lines []page.Path, em float64) (heads []page.Path) {
	const apart = 14 // ems
	for _, line := range lines {
		stride := math.Hypot(line[1].X-line[0].X, line[1].Y-line[0].Y)
		length := stride * float64(len(line))
		for n, count := 0, 1+int(length/(apart*em)); n < count && length > 2*em; n++ {
			i := (2*n + 1) * len(line) / (2 * count)
			heads = append(heads, arrowhead(line[i], page.Point{X: (line[i].X - line[i-1].X) / stride, Y: (line[i].Y - line[i-1].Y) / stride}, 0.34*em))
		}
	}
	return heads
}
