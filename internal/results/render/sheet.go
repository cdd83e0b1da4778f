package render

import (
	"fmt"
	"image"
	"math"

	"sdpd/internal/results/chart"
	"sdpd/internal/results/page"
)

// Row is one run on a sheet.
type Row struct {
	Label  string
	tiles  int
	extent [2]float64
	left   float64 // the margin that its axes need, in ems
}

// Row describes a number of pictures by this painter.
func (p *Painter) Row(label string, tiles int) Row {
	left, _ := p.margins()
	return Row{label, tiles, p.extent(), left}
}

// Sheet has small pictures of one field, with one colour bar and one scale of length.
type Sheet struct {
	canvas
	Page    *page.Page
	rows    []Row
	tiles   [][]viewport
	columns int
	cell    float64 // the width of a column
	left    float64
	ranges  Ranges
}

const sheetEm = 15

// tileScale gives the pixels in a unit of length along each side, and the number of tiles side by side.
// Long boxes lie one below another, and a side that would be too thin to read is stretched.
func tileScale(rows []Row) (scale [2]float64, columns int) {
	const widest, long, thinnest = 1100, 2.5, 40
	var largest [2]float64
	count := 0
	for _, r := range rows {
		largest, columns, count = [2]float64{max(largest[0], r.extent[0]), max(largest[1], r.extent[1])}, max(columns, r.tiles), count+r.tiles
	}
	area, aspect := min(280*280, 12e6/float64(count)), largest[0]/largest[1]
	if columns = min(columns, 8); aspect > long {
		area, columns = 1.5*area, max(1, min(columns, int(widest/math.Sqrt(1.5*area*aspect))))
	}
	even := min(math.Sqrt(area/(largest[0]*largest[1])), widest/largest[0], 600/largest[1])
	for a, length := range largest {
		if scale[a] = even; even*length < thinnest {
			scale[a] *= chart.RoundStep(2.4 * thinnest / (even * length))
		}
	}
	return scale, columns
}

// NewSheet lays out the rows, with the painter's settings and first field.
func (p *Painter) NewSheet(rows []Row, ranges Ranges) *Sheet {
	s := &Sheet{Page: &page.Page{Title: p.title}, rows: rows, ranges: ranges}
	s.canvas = canvas{s.Page, sheetEm}
	var scale [2]float64
	scale, s.columns = tileScale(rows)
	width := 0.0
	for _, r := range rows {
		width, s.left = max(width, r.extent[0]*scale[0]), max(s.left, r.left*sheetEm)
	}
	if s.cell = max(width, 7*sheetEm) + 1.2*sheetEm; p.hasFrame() {
		s.cell += 1.5 * sheetEm // for a label at the end of an axis
	}
	_, below := p.margins()
	right, y := int(s.left+float64(s.columns-1)*s.cell+max(width, 6*sheetEm)), s.ems(titleBand)
	for _, r := range rows {
		if r.Label != "" {
			y += s.ems(1.7)
		}
		size := image.Pt(max(1, int(r.extent[0]*scale[0]+0.5)), max(1, int(r.extent[1]*scale[1]+0.5)))
		tiles := make([]viewport, r.tiles)
		for n := range tiles {
			corner := image.Pt(int(s.left+float64(n%s.columns)*s.cell), y+s.ems(marginAbove)+n/s.columns*(size.Y+s.ems(2.4)))
			tiles[n] = viewport{image.Rectangle{corner, corner.Add(size)}, r.extent}
		}
		if s.tiles, y = append(s.tiles, tiles), tiles[r.tiles-1].Max.Y+s.ems(0.4); p.hasFrame() || len(s.tiles) == len(rows) {
			y += s.ems(below - 0.4)
		}
	}
	top := s.tiles[0][0].Min.Y
	beside := image.Rect(0, top, right, top+max(s.ems(shortestBar), min(y-s.ems(below)-top, s.ems(30))))
	s.Page.Size = image.Pt(max(right+s.ems(chart.BarRoom), s.ems(30)), max(y, beside.Max.Y+s.ems(1)))
	panel := s.panel(p)
	panel.bar().Draw(s.Page, beside, sheetEm)
	corner := page.Point{X: float64(s.Page.Size.X) - sheetEm, Y: 1.2 * sheetEm}
	room := corner.X - sheetEm - panel.drawArrowKey(s.canvas, corner, corner.X)
	s.text(p.title+": "+panel.name()+p.stretchNote(scale), page.Point{X: sheetEm, Y: corner.Y}, page.Left, room)
	return s
}

func (p *Painter) stretchNote(scale [2]float64) string {
	across, up := p.planeAxes()
	switch {
	case scale[0] > scale[1]:
		return fmt.Sprintf(", with %c stretched %.0f times", "xyz"[across], scale[0]/scale[1])
	case scale[1] > scale[0]:
		return fmt.Sprintf(", with %c stretched %.0f times", "xyz"[up], scale[1]/scale[0])
	}
	return ""
}

func (s *Sheet) panel(p *Painter) Panel {
	return Panel{Painter: p, Values: s.ranges.Fields[0], Speed: s.ranges.Speed}
}

// Add draws a painter's present state as the nth tile of a row.
func (s *Sheet) Add(p *Painter, row, n int, time float64) error {
	tiles := s.tiles[row]
	v, isLowest := tiles[n], n+s.columns >= len(tiles)
	if err := s.panel(p).paint(s.canvas, v, time); err != nil {
		return err
	}
	above := page.At(v.Min.X, v.Min.Y).Plus(0, -0.95*sheetEm)
	s.Write(page.Text{Words: p.timeLabel(time), At: above, Size: 0.9 * sheetEm}.Within(s.cell - sheetEm/2))
	if n == 0 {
		s.text(s.rows[row].Label, above.Plus(0, -1.35*sheetEm), page.Left, float64(s.Page.Size.X)-s.left-chart.BarRoom*sheetEm)
	}
	if p.hasFrame() {
		f := p.frame(s.canvas, v)
		f.X.Quiet, f.Y.Quiet = !isLowest, n%s.columns > 0
		f.Draw(s.Page, s.left)
	} else if row == len(s.rows)-1 && n == (len(tiles)-1)/s.columns*s.columns {
		p.scaleBar(s.canvas, v)
	}
	return nil
}
