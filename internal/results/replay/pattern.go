package replay

import (
	"fmt"

	"sdpd/internal/base/safefile"
	"sdpd/internal/input/casefile"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/pattern"
)

type patternTable struct {
	species                               string
	times, spots, wavelengths, thresholds []float64
}

func (t *patternTable) add(time float64, g *pattern.Grid, given *float64) {
	threshold := g.Threshold()
	if given != nil {
		threshold = *given
	}
	t.times, t.thresholds = append(t.times, time), append(t.thresholds, threshold)
	t.spots, t.wavelengths = append(t.spots, float64(g.Spots(threshold))), append(t.wavelengths, g.Wavelength())
}

// write saves the table and its plot.
func (t *patternTable) write(s Saver, stem string, c *casefile.Case) error {
	text := []byte("time,spots,wavelength,threshold\n")
	for i, time := range t.times {
		text = fmt.Appendf(text, "%v,%.0f,%.6g,%.6g\n", time, t.spots[i], t.wavelengths[i], t.thresholds[i])
	}
	if err := safefile.WriteBytes(stem+".csv", text); err != nil {
		return err
	}
	time := Label(c, "time")
	charts := []chart.Chart{{X: time, Y: "spots of " + t.species}, {X: time, Y: chart.WithUnit("wavelength of "+t.species, c.Render.Units["length"])}}
	for i, values := range [][]float64{t.spots, t.wavelengths} {
		charts[i].Add("", chart.Joined, 0, t.times, values)
	}
	return s.Save(chart.Figure(c.Title, charts...), stem)
}
