package validate

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"gonum.org/v1/gonum/stat"

	"sdpd/internal/base/version"
	"sdpd/internal/engine/sim"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
	"sdpd/internal/results/job"
	"sdpd/internal/results/output"
	"sdpd/internal/results/replay"
)

// paperDStoch is the paper's D_stoch for each unit of kT, which an athermal twin adds to its diffusivities.
const paperDStoch = 0.25

type turingBox struct {
	size, end, spacing float64
	resumed            bool // its runs take hours, so they go on from their checkpoints
}

var paperBox = turingBox{75, 1500, 0.2, true}

// A turingRun is a finished run, in its folder.
type turingRun struct {
	replay.Source
	series *output.Table
	model  *model.Model
	tenths []*particle.Frame // the start, and the end of each tenth of the run
}

func (r *turingRun) read(target sim.Target) (err error) {
	saved, err := replay.Open(r.Dir, nil, target)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, saved.Close()) }()
	r.model = saved.Model
	for _, entry := range saved.Frames {
		if entry.Time > (float64(len(r.tenths))-0.01)*r.model.Time.End/10 {
			frame, err := output.ReadFrame(r.Dir, r.model, entry)
			if err != nil {
				return err
			}
			r.tenths = append(r.tenths, frame)
		}
	}
	r.series, err = output.ReadSeries(r.Dir)
	return err
}

// late is a column's mean over the last tenth of the run.
func (r turingRun) late(column string) float64 {
	values := r.series.Column(column)
	return stat.Mean(values[9*len(values)/10:], nil)
}

// A turingSeries makes the runs of the paper's figure, and draws it.
type turingSeries struct {
	*study
	turingBox
	means, variances chart.Chart
}

func newTuringSeries(s *study, box turingBox) *turingSeries {
	if box.resumed {
		s.note("The runs are kept in %s, and go on from their checkpoints; remove that folder to start again.", filepath.Join(s.out, s.Name))
	}
	return &turingSeries{s, box, chart.Chart{X: "t", Y: "mean of Ac"}, chart.Chart{X: "t", Y: "variance of Ac"}}
}

func (t *turingSeries) thermal(kT float64, colour int) (turingRun, error) {
	r, err := t.run(fmt.Sprint("kT-", kT), fmt.Sprint("kT = ", kT), kT, 0)
	if err == nil {
		t.plot(r, r.Label, chart.Line, colour)
	}
	return r, err
}

func (t *turingSeries) twin(kT float64, colour int) (turingRun, error) {
	added := paperDStoch * kT
	r, err := t.run(fmt.Sprint("twin-", kT), fmt.Sprintf("The twin: kT = 0, with %g added to D", added), 0, added)
	if err == nil {
		t.plot(r, "its twin", chart.Dashes, colour)
	}
	return r, err
}

func (t *turingSeries) plot(r turingRun, name string, style chart.Style, colour int) {
	t.means.Add(name, style, colour, r.series.Column("time"), r.series.Column("mean_Ac"))
	t.variances.Add(name, style, colour, r.series.Column("time"), r.series.Column("variance_Ac"))
}

func (t *turingSeries) run(folder, label string, kT, added float64) (r turingRun, err error) {
	r.Source = replay.Source{Dir: filepath.Join(t.out, t.Name, folder), Label: label}
	c, err := t.load("turing-thermal", []string{
		set("parameters.L", t.size), set("time.end", t.end), set("fluid.kT", kT),
		set("domain.spacing", t.spacing), set("fluid.sound_speed", 10/t.spacing), // the density then fluctuates as the paper's does
		set("species.Ac.diffusivity", 0.02+added), set("species.In.diffusivity", 0.6+added),
		set("output.every", t.end/10), set("output.series_every", min(5, t.end/by(t.study, 10.0, 50))), `output.formats=["vtk"]`,
	})
	if err != nil {
		return r, err
	}
	work := job.Options{Case: c, Target: t.target, Out: r.Dir, Resume: t.resumed, Overwrite: !t.resumed}
	if told := 0; t.resumed {
		work.Progress = func(s *sim.Simulation) {
			if share := int(100 * s.Clock.Time / t.end); share > told {
				told = share
				say(t.progress, "%s: %d%%\n", folder, share)
			}
		}
	}
	summary, err := job.Run(context.Background(), work)
	if err != nil && !errors.Is(err, job.ErrFinished) {
		return r, err
	}
	if summary.Version != version.String() || summary.Backend != t.target.Backend || summary.Device != t.target.Device.Name {
		t.note("The run %s was finished by sdpd %s, with the %s engine on %s.", folder, summary.Version, summary.Backend, summary.Device)
	}
	err = r.read(t.target)
	return r, err
}

// draw adds the charts, and a row of patterns for each of some runs.
func (t *turingSeries) draw(runs ...turingRun) error {
	order := replay.Order{Target: t.target, Overrides: []string{"title=Turing spots"}, Times: []float64{0.1 * t.end, 0.3 * t.end, 0.6 * t.end, t.end}}
	for _, r := range runs {
		order.Runs = append(order.Runs, r.Source)
	}
	stem := filepath.Join(t.out, t.Name+"-patterns")
	if err := replay.WriteSheet(context.Background(), order, stem); err != nil {
		return err
	}
	t.pictures, t.charts = append(t.pictures, stem+".png"), append(t.charts, t.means, t.variances)
	return nil
}
