package compare

import (
	"bufio"
	"bytes"
	"cmp"
	_ "embed"
	"encoding/base64"
	"encoding/csv"
	"errors"
	"fmt"
	"html/template"
	"image/png"
	"path/filepath"
	"slices"

	"sdpd/internal/base/safefile"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/page"
	"sdpd/internal/results/replay"
)

//go:embed report.html
var reportText string

var reportPage = template.Must(template.New("report").Parse(reportText))

// A report has its figures within it, so that it can be sent as one file.
type report struct {
	*Comparison
	Title                    string
	StandardErrors           int
	Errors, Pictures, Series []template.URL
}

// Write saves the report in a folder, with its figures and tables, and returns its path.
func (c *Comparison) Write(dir string, saver replay.Saver) (path string, err error) {
	const mostPictures = 16
	r := report{Comparison: c, Title: c.Runs[0].model.Title, StandardErrors: StandardErrors}
	keep := func(list *[]template.URL, figure *page.Page, name string) {
		var file bytes.Buffer
		err = cmp.Or(err, saver.Save(figure, filepath.Join(dir, name)), png.Encode(&file, figure.Picture()))
		*list = append(*list, template.URL("data:image/png;base64,"+base64.StdEncoding.EncodeToString(file.Bytes())))
	}
	keepCharts := func(list *[]template.URL, charts []chart.Chart, name string) {
		for name, figure := range chart.Figures(r.Title, name, charts) {
			keep(list, figure, name)
		}
	}
	if err := safefile.MakeDir(dir); err != nil {
		return "", err
	}
	keepCharts(&r.Errors, c.errorCharts(), "errors")
	keepCharts(&r.Series, c.seriesCharts(), "series")
	for n, p := range c.worstPictures(mostPictures) {
		figure, err := c.figure(p, saver.ForPrint())
		if err != nil {
			return "", err
		}
		keep(&r.Pictures, figure, fmt.Sprintf("field-%d-%s", n+1, p.name)) // numbered, since some systems take A and a for one file
	}
	path = filepath.Join(dir, "report.html")
	return path, errors.Join(err, c.writeTables(dir), safefile.Write(path, func(w *bufio.Writer) error { return reportPage.Execute(w, r) }))
}

// worstPictures keeps their order, unless there are too many.
func (c *Comparison) worstPictures(most int) []picture {
	if len(c.latest) <= most {
		return c.latest
	}
	errorOf := func(p picture) float64 {
		return c.errors[len(c.errors)-1][slices.IndexFunc(c.quantities, func(q quantity) bool { return slices.Contains(q.components, p.name) })].Error
	}
	return slices.SortedStableFunc(slices.Values(c.latest), func(a, b picture) int { return cmp.Compare(errorOf(b), errorOf(a)) })[:most]
}

func (c *Comparison) writeTables(dir string) error {
	cells := func(name string, values ...float64) []string {
		row := []string{name}
		for _, value := range values {
			row = append(row, fmt.Sprint(value))
		}
		return row
	}
	write := func(name string, rows [][]string) error {
		return safefile.Write(filepath.Join(dir, name), func(w *bufio.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
	}
	fields := [][]string{{"field", "time", "error", "largest", "limit", "scale"}}
	for _, r := range slices.Concat(c.errors...) {
		fields = append(fields, cells(r.Field, r.Time, r.Error, r.Largest, r.Limit, r.Scale))
	}
	statistics := [][]string{{"statistic", "first", "second", "standard_error", "allowed"}}
	for _, r := range c.Statistics {
		statistics = append(statistics, cells(r.Name, r.Values[0], r.Values[1], r.StandardError, r.Allowed))
	}
	return errors.Join(write("errors.csv", fields), write("statistics.csv", statistics))
}
