package chart

import (
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/results/page"
)

func TestTicksAreRound(t *testing.T) {
	for scale, want := range map[Scale]string{
		{0, 1, false}: "0 0.2 0.4 0.6 0.8 1.0", {-1.6e-6, 0, false}: "−1.5×10⁻⁶ −1.0×10⁻⁶ −0.5×10⁻⁶ 0",
		{1e-3, 20, true}: "10⁻³ 10⁻² 10⁻¹ 10⁰ 10¹", {0.3, 6, true}: "0.5 1 2 5",
	} {
		var labels []string
		for _, tick := range scale.Ticks(6) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(strings.Fields(strings.Join(labels, " ")), " "); got != want {
			t.Errorf("%v has the ticks %s, want %s", scale, got, want)
		}
	}
}

func TestABarsLabelsAreWholeAndInItsRoom(t *testing.T) {
	for _, most := range []float64{1.6e-6, 3e-21, 7e12, 1e5, 0.002} {
		for _, share := range []float64{-1, 0, 0.99, 0.99998} {
			ticks, _ := Bar{Scale: Scale{Least: share * most, Most: most}}.labels(600, em)
			for _, tick := range ticks {
				if got := (page.Text{Words: tick.Label, Size: tickText * em}).Within(barLabelRoom * em); got.Words != tick.Label {
					t.Errorf("%s is cut to %s", tick.Label, got.Words)
				}
			}
		}
	}
	p := &page.Page{Size: image.Pt(100+int(BarRoom*em), 400)}
	NewMap(1, 1, Scale{Least: -1.6e-6, Most: 1.6e-6}).Bar.Draw(p, image.Rect(0, 20, 100, 380), em)
	for y, picture := 0, p.Picture(); y < p.Size.Y; y++ {
		if picture.RGBAAt(p.Size.X-1, y) != page.Paper {
			t.Fatal("a label reaches the edge")
		}
	}
}

func TestManyLinesHaveColoursOfTheirOwn(t *testing.T) {
	colours := lineColours(30)
	for i, a := range colours {
		for j, b := range colours[:i] {
			if gap := r3.Norm(r3.Sub(oklab(a), oklab(b))); gap < 0.08 {
				t.Errorf("the colours %d and %d are only %.3f apart", j, i, gap)
			}
		}
	}
}

func TestAMissingValueLeavesAGap(t *testing.T) {
	var c Chart
	c.Add("", Line, 0, []float64{0, 1, 2, 3, 4}, []float64{1, 1, math.NaN(), 1, 1})
	f, p := Frame{Rectangle: image.Rect(0, 0, 400, 100), Em: em}, &page.Page{Size: image.Pt(400, 100)}
	f.X, f.Y = c.axes()
	c.draw(p, f)
	picture := p.Picture()
	if got := []bool{picture.RGBAAt(50, 50) == page.Paper, picture.RGBAAt(200, 50) == page.Paper, picture.RGBAAt(350, 50) == page.Paper}; !slices.Equal(got, []bool{false, true, false}) {
		t.Errorf("the line is missing at %v", got)
	}
}
