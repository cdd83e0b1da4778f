package replay

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"sdpd/internal/base/safefile"
	"sdpd/internal/input"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/output"
	"sdpd/internal/results/pattern"
	"sdpd/internal/results/render"
)

// Products are the things that can be made of a saved run.
var Products = []string{"png", "gif", "mp4", "sheet", "series", "pattern"}

// SheetColumns is the number of times on a contact sheet, unless they are given.
const SheetColumns = 4

// Order says what to make, and where.
type Order struct {
	Out      string
	Products []string
	Times    []float64 // of the pictures and the sheet; by default all, and a few
	// Species is the one whose pattern is measured; by default the first.
	Species   string
	Threshold *float64
	// Made is told of each file, or folder of pictures.
	Made func(path string)
}

func (o Order) wants(products ...string) bool {
	return slices.ContainsFunc(products, func(p string) bool { return slices.Contains(o.Products, p) })
}

func (r *Run) check(o Order) (species int, err error) {
	for _, product := range o.Products {
		if !slices.Contains(Products, product) {
			return 0, input.Errorf("cannot make %s; the choices are %s", input.Quote(product), strings.Join(Products, ", "))
		}
	}
	last := r.Frames[len(r.Frames)-1].Time
	if slices.ContainsFunc(o.Times, func(t float64) bool { return !(t >= 0 && t <= 1.05*last) }) || len(o.Times) > 64 {
		return 0, input.Errorf("--times takes up to 64 times from 0 to %g, where the frames end", last)
	}
	if o.wants("pattern") && (o.Species != "" || len(r.Model.Species) == 0) {
		if species = slices.Index(r.Model.SpeciesNames(), o.Species); species < 0 {
			return 0, input.Errorf("there is no species %s to measure; the choices are: %s", input.Quote(o.Species), strings.Join(r.Model.SpeciesNames(), ", "))
		}
	}
	if o.wants("mp4") {
		err = render.CheckFFmpeg()
	}
	return species, err
}

// Make carries out an order. It reads every frame that it needs before it writes.
func (r *Run) Make(ctx context.Context, o Order) error {
	species, err := r.check(o)
	if err != nil {
		return err
	}
	pictured, surveyed, measures := r.Nearest(o.Times, len(r.Frames)), r.Nearest(o.Times, SheetColumns), &patternTable{}
	if o.wants("gif", "mp4", "pattern") || o.wants("png") && len(o.Times) == 0 {
		surveyed = r.Frames
	}
	var measure func(*particle.Frame)
	if o.wants("pattern") {
		measure = func(f *particle.Frame) { measures.add(f.Time, pattern.NewGrid(r.Model, f, species), o.Threshold) }
	}
	ranges, err := r.Survey(ctx, surveyed, measure)
	if err == nil {
		err = safefile.MakeDir(o.Out)
	}
	for _, product := range o.Products {
		if err != nil {
			return err
		}
		path := filepath.Join(o.Out, product+".png")
		switch product {
		case "png":
			path, err = r.writePictures(ctx, o.Out, pictured, ranges)
		case "gif", "mp4":
			path = filepath.Join(o.Out, output.MovieFile(product))
			err = r.Painter.WriteMovie(path, product, r.Pictures(ctx, r.Frames, ranges))
		case "sheet":
			err = r.writeSheet(path, r.Nearest(o.Times, SheetColumns), ranges[0])
		case "series":
			err = r.plotSeries(path)
		case "pattern":
			err = measures.write(path, r.Model.Species[species].Name)
		}
		if err == nil && o.Made != nil {
			o.Made(path)
		}
	}
	return err
}

func (r *Run) writePictures(ctx context.Context, dir string, entries []output.Entry, ranges []render.Range) (last string, err error) {
	n := 0
	for picture, err := range r.Pictures(ctx, entries, ranges) {
		if last = filepath.Join(dir, fmt.Sprintf("%06d.png", entries[n].Frame)); err == nil {
			err = output.WritePNG(last, picture)
		}
		if n++; err != nil {
			return "", err
		}
	}
	return last, nil
}

func (r *Run) writeSheet(path string, entries []output.Entry, values render.Range) error {
	sheet, err := r.Painter.NewSheet([]string{""}, len(entries), values)
	if err == nil {
		err = r.AddRow(sheet, 0, entries)
	}
	if err != nil {
		return err
	}
	return output.WritePNG(path, sheet.Picture())
}

// WriteCharts saves plots as one picture.
func WriteCharts(path string, charts ...chart.Chart) error {
	picture, err := chart.PNG(charts...)
	if err != nil {
		return err
	}
	return safefile.WriteBytes(path, picture)
}

func (r *Run) plotSeries(path string) error {
	series, err := output.ReadSeries(r.Dir)
	if err != nil {
		return err
	}
	groups := []string{"mean_", "variance_"}
	if r.Model.Moving || len(r.Model.Species) == 0 {
		groups = append(groups, "temperature", "momentum_", "density_mean", "msd")
	}
	var charts []chart.Chart
	for _, group := range groups {
		c := chart.Chart{X: "t", Y: strings.TrimSuffix(group, "_")}
		for i, name := range series.Names {
			if member, found := strings.CutPrefix(name, group); found {
				c.Add(member, chart.Line, len(c.Series), series.Column("time"), series.Columns[i])
			}
		}
		if len(c.Series) > 0 {
			charts = append(charts, c)
		}
	}
	return WriteCharts(path, charts...)
}

type patternTable struct{ times, spots, wavelengths, thresholds []float64 }

func (t *patternTable) add(time float64, g *pattern.Grid, given *float64) {
	threshold := g.Threshold()
	if given != nil {
		threshold = *given
	}
	t.times, t.thresholds = append(t.times, time), append(t.thresholds, threshold)
	t.spots, t.wavelengths = append(t.spots, float64(g.Spots(threshold))), append(t.wavelengths, g.Wavelength())
}

// write saves the plot at path, and the table beside it.
func (t *patternTable) write(path, species string) error {
	text := []byte("time,spots,wavelength,threshold\n")
	for i, time := range t.times {
		text = fmt.Appendf(text, "%v,%.0f,%.6g,%.6g\n", time, t.spots[i], t.wavelengths[i], t.thresholds[i])
	}
	if err := safefile.WriteBytes(strings.TrimSuffix(path, "png")+"csv", text); err != nil {
		return err
	}
	charts := []chart.Chart{{X: "t", Y: "spots of " + species}, {X: "t", Y: "wavelength of " + species}}
	for i, values := range [][]float64{t.spots, t.wavelengths} {
		charts[i].Add("", chart.Line, 0, t.times, values)
		charts[i].Add("", chart.Points, 0, t.times, values)
	}
	return WriteCharts(path, charts...)
}
