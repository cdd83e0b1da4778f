package validate

import (
	"bufio"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"html/template"
	"os"
	"path/filepath"

	"sdpd/internal/base/safefile"
	"sdpd/internal/base/version"
	"sdpd/internal/engine/sim"
	"sdpd/internal/results/chart"
)

//go:embed report.html
var pageText string

var page = template.Must(template.New("report").Funcs(template.FuncMap{"percent": percent}).Parse(pageText))

type report struct {
	Version    string   `json:"version"`
	Backend    string   `json:"backend"`
	Device     string   `json:"device"`
	Full       bool     `json:"full"`
	Passed     int      `json:"passed"`
	Failed     int      `json:"failed"`
	Benchmarks []*study `json:"benchmarks"`

	Plots map[string][]template.URL `json:"-"` // by benchmark
}

func newReport(target sim.Target, full bool) *report {
	return &report{Version: version.String(), Backend: target.Backend, Device: target.Device.Name, Full: full, Plots: map[string][]template.URL{}}
}

// add takes in a study, and writes the report so far.
func (r *report) add(s *study) error {
	r.Benchmarks = append(r.Benchmarks, s)
	for _, row := range s.Rows {
		switch row.Verdict {
		case pass:
			r.Passed++
		case fail:
			r.Failed++
		}
	}
	if len(s.charts) > 0 {
		path := filepath.Join(s.out, s.Name+".png")
		if err := chart.Figure("", s.charts...).Save(path); err != nil {
			return err
		}
		s.pictures = append(s.pictures, path)
	}
	for _, path := range s.pictures {
		picture, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		r.Plots[s.Name] = append(r.Plots[s.Name], template.URL("data:image/png;base64,"+base64.StdEncoding.EncodeToString(picture)))
	}
	return errors.Join(
		safefile.Write(filepath.Join(s.out, "report.html"), func(w *bufio.Writer) error { return page.Execute(w, r) }),
		safefile.Write(filepath.Join(s.out, "report.json"), func(w *bufio.Writer) error {
			encoder := json.NewEncoder(w)
			encoder.SetIndent("", "  ")
			return encoder.Encode(r)
		}))
}
