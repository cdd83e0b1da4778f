package host

import (
	"cmp"
	"context"
	"errors"
	"image"
	"slices"

	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/results/output"
	"sdpd/internal/results/replay"
)

// Folder is a saved run. It keeps no file or engine open, and serves one goroutine at a time.
type Folder struct {
	dir      string
	options  Options
	settings *casefile.Case
	entries  []output.Entry
	model    *model.Model // once a frame has been read
}

// Open reads the folder of a run, which may still be going on. The options choose
// the engine that draws, and may override the title, [render] and [units].
func Open(dir string, o Options) (f *Folder, err error) {
	o.Set = slices.Clone(o.Set)
	f = &Folder{dir: dir, options: o}
	if err = checkDrawing(o.Set); err == nil {
		f.settings, err = replay.ReadCase(dir, o.Set)
	}
	if err == nil {
		f.entries, err = output.ListFrames(dir)
	}
	if err != nil {
		return nil, mark(err)
	}
	return f, nil
}

// Summary reads run.json.
func (f *Folder) Summary() (Summary, error) {
	summary, err := output.ReadSummary(f.dir)
	if err != nil {
		return Summary{}, mark(err)
	}
	return summaryOf(f.dir, *summary), nil
}

// Series reads series.csv.
func (f *Folder) Series() (*Series, error) {
	table, err := output.ReadSeries(f.dir)
	if err != nil {
		return nil, mark(err)
	}
	return &Series{*table}, nil
}

// Times lists those of the frames whose particles had been saved, as vtk or csv, at Open.
func (f *Folder) Times() []float64 {
	times := make([]float64, len(f.entries))
	for i, e := range f.entries {
		times[i] = e.Time
	}
	return times
}

func (f *Folder) checkIndex(i int) error {
	if len(f.entries) == 0 {
		return mark(output.NoFrames(f.dir))
	}
	if i < 0 || i >= len(f.entries) {
		return refuse("%s has no frame %d; they count from 0 to %d", f.dir, i, len(f.entries)-1)
	}
	return nil
}

// Frame reads the frame at an index of Times.
func (f *Folder) Frame(i int) (*Frame, error) {
	err := f.checkIndex(i)
	if err == nil && f.model == nil {
		f.model, _, err = sim.Target{Backend: sim.CPU}.Prepare(f.settings)
	}
	if err != nil {
		return nil, mark(err)
	}
	particles, err := output.ReadFrame(f.dir, f.model, f.entries[i])
	if err != nil {
		return nil, mark(err)
	}
	return newFrame(f.model, particles), nil
}

// onEngine lends an engine with the run on it.
func (f *Folder) onEngine(overrides []string, use func(*replay.Run) error) error {
	target, err := f.options.target()
	if err != nil {
		return err
	}
	run, err := replay.Open(f.dir, slices.Concat(f.options.Set, overrides), target)
	if err != nil {
		return err
	}
	return errors.Join(use(run), run.Close())
}

// Draw is [Simulation.Draw] for the frame at an index of Times. Each call starts
// an engine, so Render is faster for many.
func (f *Folder) Draw(i int, overrides ...string) (picture image.Image, err error) {
	if err := cmp.Or(f.checkIndex(i), checkDrawing(overrides)); err != nil {
		return nil, err
	}
	err = f.onEngine(overrides, func(run *replay.Run) (err error) {
		picture, err = run.Picture(f.entries[i])
		return err
	})
	if err != nil {
		return nil, mark(err)
	}
	return picture, nil
}

// RenderOptions say what to make of a saved run.
type RenderOptions struct {
	// With has the folders of more runs, to be drawn with this one's fields and one range of colours.
	With []string
	// Out is the folder, by default "render" within each run's. Several runs get a folder each within it.
	Out string
	// Make has any of "pictures", "gif", "mp4", "sheet", "series" and "pattern"; by default pictures,
	// sheet and series. "png", "svg" and "pdf" stand for the pictures in that format.
	Make    []string
	Formats []string  // any of "png", "svg" and "pdf"; by default png
	Times   []float64 // of the pictures and the contact sheet; by default all, and four
	// Species is the one whose pattern is measured; by default the first.
	Species string
	// Threshold is the value above which a spot lies; by default a third of the way up each frame's range.
	Threshold *float64
	Made      func(path string) // unless nil, called as each product is written
	Warn      func(text string) // unless nil, told of text that no font can draw
}

// Render writes pictures, movies, plots and pattern measures, as `sdpd render` does.
func (f *Folder) Render(ctx context.Context, o RenderOptions) error {
	if len(o.Make) == 0 {
		o.Make = []string{"pictures", "sheet", "series"}
	}
	runs, err := replay.Sources(append([]string{f.dir}, o.With...)...)
	if err != nil {
		return mark(err)
	}
	target, err := f.options.target()
	if err != nil {
		return mark(err)
	}
	return markUnder(ctx, replay.Make(ctx, replay.Order{
		Runs: runs, Overrides: f.options.Set, Target: target, Out: o.Out, Products: o.Make, Times: o.Times,
		Species: o.Species, Threshold: o.Threshold, Saver: replay.Saver{Formats: o.Formats, Made: o.Made}, Warn: o.Warn,
	}))
}
