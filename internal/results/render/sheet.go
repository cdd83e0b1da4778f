package render

import (
	"image"
	"math"
)

// Sheet is a grid of small pictures of one field, with one colour bar.
type Sheet struct {
	canvas *canvas
	tile   image.Point
	first  image.Point
	shown  Range
}

// NewSheet lays out a row for each label, with the painter's settings and first field.
func (p *Painter) NewSheet(rowLabels []string, columns int, values Range) (*Sheet, error) {
	const em = 15
	area := min(280*280, 12e6/float64(len(rowLabels)*columns))
	height := min(math.Sqrt(area/p.aspect()), 600/p.aspect(), 500)
	s := &Sheet{tile: image.Pt(max(1, int(height*p.aspect())), max(1, int(height))), shown: p.shown(values)}
	measure, err := blankCanvas(image.Pt(1, 1), em)
	if err != nil {
		return nil, err
	}
	s.canvas, s.first = measure, image.Pt(em, measure.ems(3.8))
	for _, label := range rowLabels {
		if label != "" {
			s.first.X = max(s.first.X, min(measure.width(label), 24*em)+2*em)
		}
	}
	all := image.Rectangle{s.first, s.place(len(rowLabels)-1, columns-1).Max}
	size := image.Pt(all.Max.X+measure.ems(barRoom), max(all.Max.Y+measure.ems(marginBelow), s.first.Y+measure.ems(minBar)))
	if s.canvas, err = blankCanvas(size, em); err != nil {
		return nil, err
	}
	s.canvas.text(p.title+": "+p.Settings.Fields[0]+p.slicePlace(), em, s.canvas.ems(1.2), leftEnd, size.X-em)
	for row, label := range rowLabels {
		s.canvas.text(label, em, s.place(row, 0).Min.Y+s.tile.Y/2, leftEnd, s.first.X-em)
	}
	all.Max.Y = min(all.Max.Y, all.Min.Y+30*em)
	s.canvas.colourBar(all, p.colours, s.shown)
	return s, nil
}

func (s *Sheet) place(row, column int) image.Rectangle {
	corner := s.first.Add(image.Pt(column*(s.tile.X+s.canvas.ems(0.9)), row*(s.tile.Y+s.canvas.ems(1.9))))
	return image.Rectangle{corner, corner.Add(s.tile)}
}

// Add draws a painter's present state as one tile.
func (s *Sheet) Add(p *Painter, row, column int, time float64) error {
	tile := s.place(row, column)
	pixel, err := p.paint(s.canvas, tile, p.Settings.Fields[0], s.shown)
	s.canvas.text(timeLabel(time), tile.Min.X+s.tile.X/2, tile.Min.Y-s.canvas.ems(0.9), middle, s.tile.X+s.canvas.ems(0.8))
	if isLast := s.place(row+1, 0).Max.Y > s.canvas.Rect.Max.Y; err == nil && isLast && column == 0 {
		s.canvas.scaleBar(tile, pixel)
	}
	return err
}

// Picture is the sheet so far.
func (s *Sheet) Picture() *image.RGBA { return s.canvas.RGBA }
